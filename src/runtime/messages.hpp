// The messages that Communicator::all_reduce carries, and how two of them are joined into one.
#pragma once

namespace skinnyqr::impl {

enum class Join : int { agree, sum, maximum, triangles, means };

/// Starts each message, so that join_messages needs nothing else. A matrix follows it, or else
/// Means: one Mean whose base is the weight, and then one for each of `cols` columns.
struct alignas(16) MessageHeader {
  Join join = Join::agree;
  int real_bytes = 0;
  int parts = 0;
  int rows = 0;
  int cols = 0;
  bool failed = false;  // some rank could not make its part, and has an exception to tell of
  bool marked = false;  // by some rank, for the caller's own purpose
};

/// later <- earlier joined with later. Several ranks may compute the same join, so it uses no
/// LAPACK, whose bits depend on the CPU; and MPI calls it, so it cannot fail.
void join_messages(const void* earlier, void* later) noexcept;

}  // namespace skinnyqr::impl
