// Workspace that is reserved once and handed out like a stack, so that a reused plan allocates
// nothing.
#pragma once

#include <skinnyqr/impl/matrix_ref.hpp>

#include <algorithm>
#include <memory>
#include <stdexcept>

#include "tuning/device.hpp"

namespace skinnyqr::impl {

class Arena {
 public:
  /// Gives back, when it ends, all that was taken since it began.
  class Scope {
   public:
    explicit Scope(Arena& arena) : arena_(arena), used_(arena.used_) {}
    Scope(const Scope&) = delete;
    Scope& operator=(const Scope&) = delete;
    ~Scope() { arena_.used_ = used_; }

   private:
    Arena& arena_;
    std::size_t used_;
  };

  void reserve(Device& device, std::size_t bytes, bool on_host) {
    if (bytes <= capacity_) return;
    memory_.reset();
    capacity_ = 0;
    memory_ = device.allocate(bytes, on_host);
    capacity_ = bytes;
  }

  /// Uninitialized.
  template <class T>
  T* take(Index count) {
    const std::size_t start =
        (used_ + scratch_alignment - 1) / scratch_alignment * scratch_alignment;
    if (start + count * sizeof(T) > capacity_) {
      throw std::logic_error("skinnyqr: internal error: too little workspace was reserved");
    }
    used_ = start + count * sizeof(T);
    return reinterpret_cast<T*>(static_cast<char*>(memory_.get()) + start);
  }

  /// A column-major matrix of zeros. Only for an arena on the host.
  template <class T>
  MatrixRef<T> zeros(Index rows, Index cols) {
    T* data = take<T>(rows * cols);
    std::fill_n(data, rows * cols, T{});
    return {data, rows, cols, 1, std::max<Index>(rows, 1), true};
  }

 private:
  std::shared_ptr<void> memory_;
  std::size_t capacity_ = 0;
  std::size_t used_ = 0;
};

}  // namespace skinnyqr::impl
