// A Krylov step on one real, contiguous column. Each entry meets one multiply-add a sweep, so any
// copy would cost as much as the work: on the host, a tile is just a range of rows in the cache.
#pragma once

#include "kernels/block_dots.hpp"

namespace skinnyqr::impl {

/// A kernel's Home, for a TileShape that is in_place.
struct InPlace {
  static constexpr int launch_bound(Hardware /*hardware*/) { return 1; }
};

/// The columns that one sweep reads. So few streams need no prefetching.
inline constexpr int column_group = 8;

/// y <- (x - V c) * scale, for Count columns of V.
template <class P, int Count, class Real = typename P::Scalar>
SKINNYQR_SWEEP void subtract_from_column(const Real* x, const Real* v, Index v_stride,
                                         const Real* c, Real scale, Real* y, int rows) {
  typename P::Pack multiples[Count + 1];
  SKINNYQR_UNROLL
  for (int j = 0; j <= Count; ++j) multiples[j] = P::fill(j < Count ? c[j] : scale);
  Index i = 0;
  for (; i + P::width <= rows; i += P::width) {
    auto rest = P::load(x + i, 1);
    SKINNYQR_UNROLL
    for (int j = 0; j < Count; ++j)
      subtract_product(rest, P::load(v + j * v_stride + i, 1), multiples[j]);
    P::store(y + i, 1, rest * multiples[Count]);
  }
  for (; i < rows; ++i) {
    Real rest = x[i];
    for (int j = 0; j < Count; ++j) subtract_product(rest, v[j * v_stride + i], c[j]);
    y[i] = rest * scale;
  }
}

/// sums[j] += V(:, j)^T y, for Count columns of V. With Norm, sums[Count] += y^T y too.
template <class P, int Count, bool Norm, class Real = typename P::Scalar>
SKINNYQR_SWEEP void add_column_dots(const Real* v, Index v_stride, const Real* y, int rows,
                                    typename P::Pack* sums) {
  typename P::Pack dots[Count + 1] = {};
  Index i = 0;
  for (; i + P::width <= rows; i += P::width) {
    const auto entries = in_register(P::load(y + i, 1));
    SKINNYQR_UNROLL
    for (int j = 0; j < Count; ++j) add_dot(dots[j], P::load(v + j * v_stride + i, 1), entries);
    if constexpr (Norm) add_dot(dots[Count], entries, entries);
  }
  constexpr int results = Count + (Norm ? 1 : 0);
  SKINNYQR_UNROLL
  for (int j = 0; j < results; ++j) sums[j] = sums[j] + dots[j];
  for (int e = 0; i < rows; ++i, ++e) {
    for (int j = 0; j < results; ++j)
      P::set(sums[j], e, P::get(sums[j], e) + (j < Count ? v[j * v_stride + i] : y[i]) * y[i]);
  }
}

/// The running [V y]^T y of a team.
template <class P>
class ColumnGram {
 public:
  using Scalar = typename P::Scalar;

  template <class Team>
  SKINNYQR_INLINE ColumnGram(const Team& team, const Launch<Scalar>& launch,
                             const GramSteps<Scalar>& steps, const TileRows& /*first_rows*/)
      : operand_(launch.operand),
        steps_(steps),
        groups_(steps.basis),
        sums_(TeamWork<P>(team, launch).states) {}

  template <class Team>
  SKINNYQR_INLINE void load(const Team& /*team*/, const TileRows& rows) {
    rows_ = rows;
    y_ = operand_.right.data + rows.first;
  }

  /// Works where the result is to be stored.
  template <class Team>
  SKINNYQR_INLINE void transform(const Team& /*team*/) {
    Scalar* const to = steps_.store.data + rows_.first;
    const Scalar* const c = steps_.factor.data;
    for_groups([&](auto count, const Scalar* v, int first, bool last) {
      subtract_from_column<P, decltype(count)::value>(y_, v, operand_.left.col_stride, c + first,
                                                      last ? 1 / c[steps_.basis] : Scalar(1), to,
                                                      rows_.count);
      y_ = to;
    });
  }

  template <class Team>
  SKINNYQR_INLINE void store(const Team& /*team*/, const TileRows& /*rows*/) const {}

  template <class Team>
  SKINNYQR_INLINE void add_tile(const Team& /*team*/, int /*n*/, const TileRows& /*next*/) {
    if (!steps_.accumulate) return;
    for_groups([&](auto count, const Scalar* v, int first, bool last) {
      constexpr int columns = decltype(count)::value;
      const Index stride = operand_.left.col_stride;
      if (last) return add_column_dots<P, columns, true>(v, stride, y_, rows_.count, sums_ + first);
      add_column_dots<P, columns, false>(v, stride, y_, rows_.count, sums_ + first);
    });
  }

  template <class Team, class Write>
  SKINNYQR_INLINE void sum_up(const Team& /*team*/, int /*n*/, const Write& write) const {
    for (int row = 0; row <= steps_.basis; ++row) write(row, 0, P::get(P::summed(sums_[row]), 0));
  }

 private:
  /// Calls body(count, its rows of V, its first column, whether it is the last) at least once.
  template <class Body>
  SKINNYQR_INLINE void for_groups(const Body& body) const {
    if (steps_.basis == 0) return body(std::integral_constant<int, 0>{}, nullptr, 0, true);
    const auto& v = operand_.left;
    for (int g = 0; g < groups_.count; ++g) {
      const int first = groups_.start(g);
      with_constant<column_group>(groups_.size(g), [&](auto count) {
        body(count, v.data + first * v.col_stride + rows_.first, first, g + 1 == groups_.count);
      });
    }
  }

  const Operand<Scalar>& operand_;
  const GramSteps<Scalar>& steps_;
  Groups<column_group> groups_;
  typename P::Pack* sums_;
  TileRows rows_ = {};
  const Scalar* y_ = nullptr;
};

}  // namespace skinnyqr::impl
