// Turns an exception on one MPI rank, or a mismatch between the ranks' calls, into the same
// exception on all ranks. RollCall and Collectives use it once a message has shown that something
// is wrong.
#pragma once

#include <array>
#include <exception>

#include "runtime/communicator.hpp"

namespace skinnyqr::impl {

/// One MPI rank's report, which an all-reduce joins with the others.
struct Agreement {
  enum class Error : int { none, misuse, memory, other };

  MessageHeader header;
  int rank = 0;
  Error error = Error::none;       // of the lowest rank that has one
  std::array<char, 704> reason{};  // that error's message
  std::array<char, 304> call{};    // the CallTerms as text, which must be equal on all ranks

  /// Keeps the lower rank's error. If neither has one but their calls differ, that is the error.
  Agreement joined_with(const Agreement& later) const noexcept;
};

/// Collective. If the ranks' calls differ, or any rank passes a `failure`, all ranks throw the same
/// exception.
void agree(Communicator& communicator, const char* routine, Agreement own,
           const std::exception_ptr& failure);

/// Runs body(), and returns the exception that it threw, or null.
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
