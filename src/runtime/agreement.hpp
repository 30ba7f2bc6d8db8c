// What the ranks settle before a call's first pass, and how one rank's exception reaches all.
#pragma once

#include <array>
#include <exception>
#include <optional>
#include <string_view>
#include <type_traits>

#include "runtime/ranks.hpp"

namespace skinnyqr::impl {

/// Fowler, Noll and Vo's hash, of all that must be the same on every rank.
struct Digest {
  std::uint64_t value = 0xcbf29ce484222325U;

  void add(std::string_view bytes) {
    for (const char byte : bytes) value = (value ^ std::uint8_t(byte)) * 0x100000001b3U;
  }
  template <class T, std::enable_if_t<std::is_arithmetic_v<T>, int> = 0>
  void add(const T& number) {
    add({reinterpret_cast<const char*>(&number), sizeof(T)});
  }
};

/// Collective, and quick. Returns the rows of all ranks; or, on all of them, nothing if one has
/// failed or their digests differ. Then agree() says why.
std::optional<Index> roll_call(Ranks& ranks, Index rows, Digest digest, bool failed);

struct Agreement {
  enum class Error : int { none, misuse, memory, other };

  MessageHeader header;
  Index rows = 0;
  int rank = 0;
  Error error = Error::none;       // of the lowest rank that has one
  std::array<char, 640> reason{};  // for that error
  std::array<char, 256> call{};    // all that must be the same on every rank

  Agreement joined_with(const Agreement& later) const noexcept;
};

/// Collective. Returns the rows of all ranks. If their calls differ, or any of them has a failure,
/// all throw the same exception.
Index agree(Ranks& ranks, const char* routine, Agreement own, const std::exception_ptr& failure);

/// What body() threw, if anything.
template <class Body>
std::exception_ptr failure_of(const Body& body) {
  try {
    body();
    return nullptr;
  } catch (...) {
    return std::current_exception();
  }
}

}  // namespace skinnyqr::impl
