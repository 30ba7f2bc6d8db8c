// A stack allocator for workspace in host, pinned or device memory. A Context has several. An arena
// grows on demand and never shrinks, so a reused plan allocates nothing.
#pragma once

#include <skinnyqr/impl/matrix_ref.hpp>

#include <algorithm>
#include <memory>
#include <vector>

#include "memory/device.hpp"

namespace skinnyqr::impl {

class Arena {
  /// Where the free memory starts.
  struct Top {
    std::size_t block = 0;
    std::size_t offset = 0;
  };

 public:
  /// On destruction, releases all that was taken from the arena since construction.
  class Scope {
   public:
    explicit Scope(Arena& arena) : arena_(arena), top_(arena.top_) {}
    Scope(const Scope&) = delete;
    Scope& operator=(const Scope&) = delete;
    ~Scope() { arena_.top_ = top_; }

   private:
    Arena& arena_;
    Top top_;
  };

  /// The arena allocates at least `least_block` bytes at a time.
  Arena(Device& device, Memory memory, std::size_t least_block)
      : device_(&device), memory_(memory), least_block_(least_block) {}

  /// Returns uninitialized memory for `count` objects, valid until the enclosing Scope ends.
  template <class T>
  T* take(Index count) {
    return static_cast<T*>(take_bytes(count * sizeof(T)));
  }

  /// A column-major matrix of zeros. Only for an arena on the host.
  template <class T>
  MatrixRef<T> zeros(Index rows, Index cols) {
    T* data = take<T>(rows * cols);
    std::fill_n(data, rows * cols, T{});
    return {data, rows, cols, 1, std::max<Index>(rows, 1), true};
  }

  /// Grows now, so that this much can be taken later without an allocation, which could fail.
  void reserve(std::size_t bytes) {
    const Scope scope(*this);
    take_bytes(bytes);
  }

  /// Whether the bytes from `begin` to `end` are all within one allocation.
  bool is_one_block(const void* begin, const void* end) const;

 private:
  struct Block {
    std::shared_ptr<void> memory;
    std::size_t bytes;
  };

  void* take_bytes(std::size_t bytes);
  void grow(std::size_t bytes);

  Device* device_;
  Memory memory_;
  std::size_t least_block_;
  std::vector<Block> blocks_;  // a block in use never moves
  Top top_;
};

}  // namespace skinnyqr::impl
