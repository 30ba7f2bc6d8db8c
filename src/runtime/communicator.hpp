// The interface that hides MPI from the library. adaptors/mpi_communicator.cpp implements it, and
// Collectives uses it. Each pass ends in one add_up or all_reduce, and rank 0 sends what LAPACK
// computes from the result in one broadcast.
#pragma once

#include <skinnyqr/impl/matrix_ref.hpp>

#include <cstddef>
#include <cstdint>

#include "runtime/messages.hpp"

namespace skinnyqr::impl {

/// State that one call leaves for the next call's roll call (roll_call.hpp). It is kept with the
/// MPI communicator, since the next call may use another plan.
struct Handover {
  /// The upper limit keeps the message below 128 KiB, where MPI libraries tend to change their
  /// order of summation.
  static constexpr int least_room = 64, most_room = 16000;
  int room = least_room;      // how many sums fit in the roll call; equal on all ranks
  bool owes_failure = false;  // whether this rank failed after the last collective
};

class Communicator {
 public:
  static constexpr int message_capacity = Handover::most_room + 16;

  virtual ~Communicator() = default;
  virtual int rank() const = 0;
  virtual int size() const = 0;
  virtual Handover handover() const = 0;
  virtual void hand_over(const Handover& handover) = 0;
  /// A buffer of message_capacity numbers. It is allocated in advance, so a rank that is out of
  /// memory can still take part.
  virtual double* message() = 0;
  /// Replaces each number by its sum over the ranks, in rank order. It costs less than all_reduce.
  virtual void add_up(float* numbers, int count) = 0;
  virtual void add_up(double* numbers, int count) = 0;
  /// Returns the sum of the lower ranks' numbers: an exclusive scan.
  virtual std::uint64_t add_up_earlier(std::uint64_t number) = 0;
  /// Replaces each rank's message by the reduction of all messages with join_messages, in rank
  /// order.
  virtual void all_reduce(void* message, std::size_t bytes) = 0;
  /// Replaces each rank's message by that of rank 0.
  virtual void broadcast(void* message, std::size_t bytes) = 0;
};

}  // namespace skinnyqr::impl
