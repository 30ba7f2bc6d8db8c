// The one seam between a single process and many: each pass ends in one all_reduce of a message.
#pragma once

#include <skinnyqr/impl/matrix_ref.hpp>

#include <array>
#include <cstddef>

namespace skinnyqr::impl {

class Ranks {
 public:
  virtual ~Ranks() = default;
  virtual int rank() const = 0;
  virtual int size() const = 0;
  /// Replaces each rank's message by all of them, joined by join_messages in the order of the
  /// ranks.
  virtual void all_reduce(void* message, std::size_t bytes) = 0;
};

enum class Join : int { agree, sum, maximum, triangles };

/// Starts each message, so that join_messages needs nothing else.
struct alignas(16) MessageHeader {
  Join join;
  int real_bytes;
  int parts;
  int rows;
  int cols;
};

/// What the ranks settle before a call's first pass, whose size depends on it.
struct Agreement {
  MessageHeader header{Join::agree, 0, 0, 0, 0};
  Index rows = 0;
  int rank = 0;
  std::array<char, 192> call{};   // all that must be the same on every rank
  std::array<char, 512> error{};  // of the lowest rank that has one
};

/// later <- earlier joined with later.
void join_messages(const void* earlier, void* later);

}  // namespace skinnyqr::impl
