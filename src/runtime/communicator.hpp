// The one seam between a single process and many. Each pass ends in one add_up or all_reduce, and
// what LAPACK makes of it goes out from the first rank in one broadcast.
#pragma once

#include <skinnyqr/impl/matrix_ref.hpp>

#include <cstddef>
#include <cstdint>

#include "runtime/messages.hpp"

namespace skinnyqr::impl {

/// What one call leaves for the next on the same ranks, whichever plan that has.
struct Handover {
  /// From 128 KiB on, MPI libraries tend to add in another order.
  static constexpr int least_room = 64, most_room = 16000;
  int room = least_room;      // for numbers in the roll call; the same on all ranks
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
  /// Room for message_capacity numbers, which a rank has even if it is out of memory.
  virtual double* message() = 0;
  /// Replaces each number by its sum over the ranks, in their order. It costs less than all_reduce.
  virtual void add_up(float* numbers, int count) = 0;
  virtual void add_up(double* numbers, int count) = 0;
  /// The sum of the lower ranks' numbers.
  virtual std::uint64_t add_up_earlier(std::uint64_t number) = 0;
  /// Replaces each rank's message by all of them, joined by join_messages in the order of the
  /// ranks.
  virtual void all_reduce(void* message, std::size_t bytes) = 0;
  /// Replaces each rank's message by the first rank's.
  virtual void broadcast(void* message, std::size_t bytes) = 0;
};

}  // namespace skinnyqr::impl
