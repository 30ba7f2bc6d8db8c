// A small, packed, row-major matrix that device code can use. The functors of this directory work
// on it, with Kokkos::complex in place of std::complex.
#pragma once

#include <limits>

#include "portability/kokkos.hpp"

namespace skinnyqr::impl::batched {

template <class Scalar>
struct Packed {
  using Value = std::conditional_t<is_complex<Scalar>, Kokkos::complex<Real<Scalar>>, Scalar>;
  static constexpr Real<Scalar> not_a_number = std::numeric_limits<Real<Scalar>>::quiet_NaN();
  Value* data;
  int rows, cols;

  SKINNYQR_INLINE Packed(const Scalar* start, Index height, Index width)
      : data(reinterpret_cast<Value*>(const_cast<Scalar*>(start))),
        rows(int(height)),
        cols(int(width)) {}
  SKINNYQR_INLINE explicit Packed(const MatrixRef<Scalar>& a) : Packed(a.data, a.rows, a.cols) {}

  SKINNYQR_INLINE Value& operator()(int i, int j) const { return data[i * cols + j]; }
  SKINNYQR_INLINE Packed some_rows(int first, int count) const {
    return {reinterpret_cast<Scalar*>(data + first * cols), count, cols};
  }
  /// The `count` rows that follow this matrix in memory, for dividing up a workspace.
  SKINNYQR_INLINE Packed next(int count) const { return some_rows(rows, count); }

  SKINNYQR_INLINE Real<Scalar> real(int i, int j) const {
    return *reinterpret_cast<const Real<Scalar>*>(&(*this)(i, j));
  }
  SKINNYQR_INLINE Value conjugate(int i, int j) const {
    if constexpr (is_complex<Scalar>) {
      return Kokkos::conj((*this)(i, j));
    } else {
      return (*this)(i, j);
    }
  }
  SKINNYQR_INLINE Real<Scalar> squared(int i, int j) const {
    const Value x = (*this)(i, j);
    if constexpr (is_complex<Scalar>) {
      return x.real() * x.real() + x.imag() * x.imag();
    } else {
      return x * x;
    }
  }
  /// The absolute value of an entry.
  SKINNYQR_INLINE Real<Scalar> size(int i, int j) const {
    return is_complex<Scalar> ? square_root(squared(i, j)) : magnitude(real(i, j));
  }
};

/// to(i, j) <- x. The real and imaginary parts are written separately, since a caller's array need
/// not have the alignment of Kokkos::complex.
template <class Scalar>
SKINNYQR_INLINE void write_entry(const MatrixRef<Scalar>& to, int i, int j,
                                 const typename Packed<Scalar>::Value& x) {
  auto* const parts =
      reinterpret_cast<Real<Scalar>*>(to.data + i * to.row_stride + j * to.col_stride);
  for (int k = 0; k < (is_complex<Scalar> ? 2 : 1); ++k)
    parts[k] = reinterpret_cast<const Real<Scalar>*>(&x)[k];
}

}  // namespace skinnyqr::impl::batched
