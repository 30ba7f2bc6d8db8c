// Staged, which copies a host Matrix to the default execution space's memory, in a chosen layout. A
// test passes view() or vector() to the library, and gets the result with read(). The padding
// between and after the entries is NaN, so that stray reads and writes there show.
#pragma once

#include <array>
#include <cstring>
#include <skinnyqr/skinnyqr.hpp>

#include "testing/matrix.hpp"

namespace skinnyqr::testing {

using Space = Kokkos::DefaultExecutionSpace;

/// `left` is column-major, and `padded` adds a gap after each column. `right` is row-major.
/// `strided` also leaves a gap after every entry of a padded column.
enum class Layout { left, padded, right, strided };
inline constexpr std::array all_layouts{Layout::left, Layout::padded, Layout::right,
                                        Layout::strided};

template <class S>
class Staged {
 public:
  using Value = std::conditional_t<is_complex<S>, Kokkos::complex<Real<S>>, S>;

  explicit Staged(const Matrix<S>& a, Layout layout = Layout::left)
      : rows_(a.rows),
        cols_(a.cols),
        row_stride_(layout == Layout::right     ? a.cols
                    : layout == Layout::strided ? 2
                                                : 1),
        col_stride_(
            layout == Layout::right ? 1 : row_stride_ * a.rows + (layout == Layout::left ? 0 : 3)),
        before_(rows_ * row_stride_ + cols_ * col_stride_ + 1, S(not_a_number<S>)),
        memory_(Kokkos::view_alloc(Kokkos::WithoutInitializing, "staged"), bytes()) {
    a.for_each([&](Index i, Index j) { before_[offset(i, j)] = a(i, j); });
    Kokkos::deep_copy(memory_, on_host(before_));
  }
  /// Makes an output, whose entries start as NaN.
  Staged(Index rows, Index cols, Layout layout = Layout::padded)
      : Staged(Matrix<S>(rows, cols, not_a_number<S>), layout) {}

  auto view() const {
    return Kokkos::View<Value**, Kokkos::LayoutStride, Space::memory_space>(
        data(), Kokkos::LayoutStride(rows_, row_stride_, cols_, col_stride_));
  }
  /// The first column, as a View of rank 1.
  auto vector() const {
    return Kokkos::View<Value*, Kokkos::LayoutStride, Space::memory_space>(
        data(), Kokkos::LayoutStride(rows_, row_stride_));
  }

  void write(const Matrix<S>& a) const {
    auto now = fetch();
    a.for_each([&](Index i, Index j) { now[offset(i, j)] = a(i, j); });
    Kokkos::deep_copy(memory_, on_host(now));
  }
  /// Copies the entries back to the host. Throws if the padding was written.
  Matrix<S> read() const {
    auto now = fetch();
    Matrix<S> a(rows_, cols_);
    a.for_each([&](Index i, Index j) {
      a(i, j) = std::exchange(now[offset(i, j)], before_[offset(i, j)]);
    });
    if (!is_as_before(now)) throw std::logic_error("the padding was written");
    return a;
  }
  /// Whether the entries and the padding have the bits that they had at construction.
  bool unchanged() const { return is_as_before(fetch()); }

 private:
  Index offset(Index i, Index j) const { return i * row_stride_ + j * col_stride_; }
  std::size_t bytes() const { return before_.size() * sizeof(S); }
  Value* data() const { return reinterpret_cast<Value*>(memory_.data()); }
  auto on_host(std::vector<S>& entries) const {
    return Kokkos::View<char*, Kokkos::HostSpace>(reinterpret_cast<char*>(entries.data()), bytes());
  }
  std::vector<S> fetch() const {
    std::vector<S> now(before_.size());
    Kokkos::deep_copy(on_host(now), memory_);
    return now;
  }
  bool is_as_before(const std::vector<S>& now) const {
    return std::memcmp(now.data(), before_.data(), bytes()) == 0;
  }

  Index rows_, cols_, row_stride_, col_stride_;
  std::vector<S> before_;
  Kokkos::View<char*, Space::memory_space> memory_;
};

}  // namespace skinnyqr::testing
