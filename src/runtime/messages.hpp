// The format of the messages that Communicator::all_reduce carries, and the MPI reduction operator
// that joins two of them. Collectives and agree() write the messages.
#pragma once

namespace skinnyqr::impl {

/// The reduction to apply. Sums go through Communicator::add_up, and need no header.
enum class Join : int { agree, sum, maximum, triangles, means };

/// Starts each message, and tells join_messages all that it needs. The rest is a column-major
/// matrix, or the other members of an Agreement, or for Join::means one Mean whose base is the
/// total weight and then one Mean for each of `cols` columns.
struct alignas(16) MessageHeader {
  Join join = Join::agree;
  int real_bytes = 0;
  int parts = 0;  // reals per entry: 1, or 2 if complex
  int rows = 0;
  int cols = 0;
  bool failed = false;  // some rank could not compute its part, and has an exception to report
  bool marked = false;  // a flag for the caller's own use, ORed over the ranks
};

/// Replaces `later` by its reduction with `earlier`, which comes from lower ranks. Several ranks
/// may compute the same join, so it avoids LAPACK, whose bits depend on the CPU. MPI calls it, so
/// it must not fail.
void join_messages(const void* earlier, void* later) noexcept;

}  // namespace skinnyqr::impl
