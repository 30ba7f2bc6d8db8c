// MatrixRef, the one form in which every matrix and vector is passed to the compiled library.
#pragma once

#include <complex>
#include <cstdint>

namespace skinnyqr::impl {

using Index = std::int64_t;

template <class Scalar>
struct RealOf {
  using type = Scalar;
};
template <class T>
struct RealOf<std::complex<T>> {
  using type = T;
};
template <class Scalar>
using Real = typename RealOf<Scalar>::type;

template <class Scalar>
inline constexpr bool is_complex = sizeof(Scalar) != sizeof(Real<Scalar>);

/// A strided matrix that does not own its entries. Strides count entries, and a vector is a matrix
/// with one column. `on_host` says whether the host can access the entries.
template <class T>
struct MatrixRef {
  T* data = nullptr;
  Index rows = 0;
  Index cols = 0;
  Index row_stride = 0;
  Index col_stride = 0;
  bool on_host = true;

  T& operator()(Index row, Index col) const { return data[row * row_stride + col * col_stride]; }
  bool empty() const { return rows == 0 || cols == 0; }

  MatrixRef block(Index row, Index col, Index height, Index width) const {
    T* corner = data == nullptr ? nullptr : data + row * row_stride + col * col_stride;
    return {corner, height, width, row_stride, col_stride, on_host};
  }
  MatrixRef columns(Index first, Index count) const { return block(0, first, rows, count); }
  MatrixRef<const T> as_const() const {
    return {data, rows, cols, row_stride, col_stride, on_host};
  }
};

}  // namespace skinnyqr::impl
