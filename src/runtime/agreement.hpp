// How one rank's exception, or a call that differs from the others', reaches all ranks.
#pragma once

#include <array>
#include <exception>

#include "runtime/communicator.hpp"

namespace skinnyqr::impl {

struct Agreement {
  enum class Error : int { none, misuse, memory, other };

  MessageHeader header;
  int rank = 0;
  Error error = Error::none;       // of the lowest rank that has one
  std::array<char, 704> reason{};  // for that error
  std::array<char, 304> call{};    // all that must be the same on every rank

  Agreement joined_with(const Agreement& later) const noexcept;
};

/// Collective. If the ranks' calls differ, or any of them has a failure, all throw the same
/// exception.
void agree(Communicator& communicator, const char* routine, Agreement own,
           const std::exception_ptr& failure);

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
