// What the ranks settle before a call's first pass, and how one rank's exception reaches all.
#pragma once

#include <array>
#include <exception>

#include "algorithms/ranks.hpp"

namespace skinnyqr::impl {

struct Agreement {
  enum class Error : int { none, misuse, memory, other };

  MessageHeader header;
  Index rows = 0;
  int rank = 0;
  Error error = Error::none;       // of the lowest rank that has one
  std::array<char, 512> reason{};  // for that error
  std::array<char, 192> call{};    // all that must be the same on every rank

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
