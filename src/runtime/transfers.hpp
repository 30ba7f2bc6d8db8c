// Copies small matrices between the caller's Views, the host and the device, in any layout. Tasks
// and methods reach it through call.transfers(). A host-device copy is packed, and staged in pinned
// memory.
#pragma once

#include <utility>

#include "dense/small_matrix.hpp"
#include "runtime/workspace.hpp"

namespace skinnyqr::impl {

template <class Scalar>
class Transfers {
 public:
  using Matrix = MatrixRef<Scalar>;

  explicit Transfers(const Workspace<Scalar>& workspace)
      : workspace_(workspace), context_(workspace.context()) {}

  /// Copies between any two small matrices, and waits for the copy.
  template <class T>
  void copy(const MatrixRef<T>& to, const MatrixRef<const T>& from) const {
    if (to.empty()) return;
    // Work that the caller launched earlier may still use its host Views. On a GPU one fence per
    // call is enough, since the library's own kernels touch no host memory.
    if (from.on_host && (workspace_.on_host() || !has_fenced_)) fence();
    if (to.on_host && from.on_host) return assign(to, from);

    const Step step(workspace_);
    const auto staged = row_major<T>(staging(), to.rows, to.cols, true);
    const auto packed = row_major<T>(context_.device_arena, to.rows, to.cols, false);
    if (from.on_host) {
      assign(staged, from);
      start_copy(is_packed(to) ? to : packed, staged.as_const());
      if (!is_packed(to)) copy_on_device(to, packed.as_const());
    } else if (to.on_host) {
      if (!is_packed(from)) copy_on_device(packed, from);
      start_copy(staged, is_packed(from) ? from : packed.as_const());
    } else {
      copy_on_device(to, from);
    }
    fence();
    if (to.on_host) assign(to, staged);
  }

  /// Copies from a packed, column-major array on the host.
  template <class T>
  void copy(const MatrixRef<T>& to, const T* from) const {
    copy(to, MatrixRef<const T>{from, to.rows, to.cols, 1, to.rows, true});
  }

  template <class T>
  MatrixRef<std::remove_const_t<T>> to_host(const MatrixRef<T>& from) const {
    using Entry = std::remove_const_t<T>;
    const auto to = workspace_.arena().template zeros<Entry>(from.rows, from.cols);
    copy<Entry>(to, from.as_const());
    return to;
  }

  /// Returns a device copy of a matrix in the host workspace. The copy is asynchronous, so the
  /// caller must fence before its Step ends and releases the staging buffer.
  Matrix to_device(const Matrix& from) const {
    const Matrix to = workspace_.device_matrix(from.rows, from.cols);
    if (workspace_.on_host() || to.empty()) {
      copy(to, from.as_const());
    } else {
      const Matrix staged = row_major<Scalar>(staging(), to.rows, to.cols, true);
      assign(staged, from);
      start_copy(to, staged.as_const());
    }
    return to;
  }

  /// Copies each pair's second matrix, from Workspace::device_matrix, to its first, on the host.
  /// One host-device copy brings them all, unless they are in different allocations of the arena.
  void fetch(std::initializer_list<std::pair<Matrix, Matrix>> pairs) const {
    const Step step(workspace_);
    const Scalar* begin = pairs.begin()->second.data;
    const Scalar* end = begin;
    for (const auto& [to, from] : pairs) {
      begin = std::min<const Scalar*>(begin, from.data);
      end = std::max<const Scalar*>(end, from.data + from.rows * from.cols);
    }
    if (pairs.size() > 1 && !context_.device_arena.is_one_block(begin, end)) {
      for (const auto& pair : pairs) fetch({pair});
      return;
    }
    const Scalar* staged = begin;
    if (!workspace_.on_host()) {
      const Matrix room = row_major<Scalar>(staging(), 1, end - begin, true);
      start_copy(room, MatrixRef<const Scalar>{begin, 1, room.cols, room.cols, 1, false});
      staged = room.data;
    }
    fence();
    for (const auto& [to, from] : pairs) {
      assign(to, MatrixRef<const Scalar>{staged + (from.data - begin), from.rows, from.cols,
                                         from.row_stride, from.col_stride});
    }
  }

  void fence() const {
    context_.device->fence();
    has_fenced_ = true;
  }

 private:
  Arena& staging() const {
    return workspace_.on_host() ? context_.host_arena : context_.pinned_arena;
  }

  template <class T>
  static bool is_packed(const MatrixRef<T>& a) {
    return (a.cols == 1 || a.col_stride == 1) && (a.rows == 1 || a.row_stride == a.cols);
  }
  /// Starts an asynchronous host-device copy of a packed matrix.
  template <class T>
  void start_copy(const MatrixRef<T>& to, const MatrixRef<const T>& from) const {
    context_.device->copy(to.data, to.on_host, from.data, from.on_host,
                          to.rows * to.cols * sizeof(T));
  }
  template <class T>
  void copy_on_device(const MatrixRef<T>& to, const MatrixRef<const T>& from) const {
    context_.device->copy(StridedCopy{reinterpret_cast<std::uint32_t*>(to.data),
                                      reinterpret_cast<const std::uint32_t*>(from.data), to.rows,
                                      to.cols, sizeof(T) / sizeof(std::uint32_t), to.row_stride,
                                      to.col_stride, from.row_stride, from.col_stride});
  }

  const Workspace<Scalar>& workspace_;
  Context<Scalar>& context_;
  mutable bool has_fenced_ = false;
};

}  // namespace skinnyqr::impl
