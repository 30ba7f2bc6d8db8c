// Weighted column means in extended precision, for centred factorizations (tasks/centring.cpp) and
// Accumulators. Merging two sets of rows needs the difference of their means to an accuracy
// relative to the spread of the data, which may be far below the rounding error of a mean.
#pragma once

#include "dense/scaled_factor.hpp"
#include "dense/weight.hpp"

namespace skinnyqr::impl {

template <class Scalar>
using Wide = std::conditional_t<is_complex<Scalar>, std::complex<WideReal>, WideReal>;

/// Returns held * 2^exponent in extended precision: the value of a ScaledFactor's stored entry.
template <class Scalar>
Wide<Scalar> widened(const Scalar& held, int exponent) {
  return times_power_of_two(Wide<Scalar>(held), exponent);
}

/// Stores the extended-precision matrix entry(i, j) in `a`, with an exponent for each column that
/// brings its largest entry near 1.
template <class Scalar, class Entry>
void hold(const ScaledFactor<Scalar>& a, const Entry& entry) {
  for (Index j = 0; j < a.r.cols; ++j) {
    WideReal largest = 0;
    for (Index i = 0; i < a.r.rows; ++i) {
      const Wide<Scalar> x = entry(i, j);
      largest = std::max({largest, std::abs(std::real(x)), std::abs(std::imag(x))});
    }
    a.exponents[j] = std::isnormal(largest) ? std::ilogb(largest) : 0;
    const WideReal scale = std::ldexp(WideReal(1), -a.exponents[j]);
    for (Index i = 0; i < a.r.rows; ++i) a.r(i, j) = Scalar(entry(i, j) * scale);
  }
}

/// A mean as the unevaluated sum base + offset, which keeps more digits than one WideReal.
template <class Scalar>
struct Mean {
  Wide<Scalar> base = 0;
  Wide<Scalar> offset = 0;

  Wide<Scalar> value() const { return base + offset; }
  /// The mean as a Scalar, clamped to the finite range, which only rounding errors can exceed.
  Scalar rounded() const {
    Scalar result(value());
    clamp_to_finite(MatrixRef<Scalar>{&result, 1, 1});
    return result;
  }
  Wide<Scalar> operator-(const Mean& other) const {
    return (base - other.base) + (offset - other.offset);
  }

  /// The weighted mean of a and b, as a correction to the one with the larger weight. Starting from
  /// the other, which may be far larger in magnitude, could lose the result to rounding.
  static Mean joined(const Mean& a, WideReal weight_a, const Mean& b, WideReal weight_b) {
    if (weight_a < weight_b) return joined(b, weight_b, a, weight_a);
    if (weight_b == 0) return a;
    const Wide<Scalar> offset = a.offset + (b - a) * (weight_b / (weight_a + weight_b));
    const Wide<Scalar> base = a.base + offset;
    return {base, offset - (base - a.base)};
  }
};

template <class Scalar>
struct Means {
  Mean<Scalar>* columns = nullptr;
  Index n = 0;
  WideReal weight = 0;  // the sum of the rows' weights

  static Means zeros(Arena& arena, Index n) { return {arena.zeros<Mean<Scalar>>(n, 1).data, n}; }
  void take_from(const Means& other) {
    std::copy_n(other.columns, n, columns);
    weight = other.weight;
  }
  Means copy(Arena& arena) const {
    Means result = zeros(arena, n);
    result.take_from(*this);
    return result;
  }

  /// Merges the other's rows into these means.
  void absorb(const Means& other) {
    for (Index j = 0; j < n; ++j)
      columns[j] = Mean<Scalar>::joined(columns[j], weight, other.columns[j], other.weight);
    weight += other.weight;
  }

  MatrixRef<Scalar> rounded(Arena& arena) const {
    const auto result = arena.zeros<Scalar>(n, 1);
    for (Index j = 0; j < n; ++j) result(j, 0) = columns[j].rounded();
    return result;
  }
};

/// Returns the 1 x n row sqrt(weight) (a - b).
template <class Scalar>
ScaledFactor<Scalar> difference_row(Arena& arena, const Means<Scalar>& a, const Means<Scalar>& b,
                                    WideReal weight) {
  const auto row = ScaledFactor<Scalar>::zeros(arena, 1, a.n);
  const WideReal root = std::sqrt(weight);
  hold(row, [&](Index /*i*/, Index j) { return (a.columns[j] - b.columns[j]) * root; });
  return row;
}

/// The factor of [1, X - origin] is bordered = [s, s (means - origin); 0, R], where
/// s = sqrt(weight) and R is the factor of X - means. Sets `means`, and returns R as a block of
/// `bordered`, not a copy.
template <class Scalar>
ScaledFactor<Scalar> without_border(const ScaledFactor<Scalar>& bordered, const Scalar* origin,
                                    Means<Scalar>& means) {
  const WideReal root = std::real(widened(bordered.r(0, 0), bordered.exponents[0]));
  means.weight = root * root;
  for (Index j = 0; j < means.n; ++j) {
    const Wide<Scalar> moment = widened(bordered.r(0, j + 1), bordered.exponents[j + 1]);
    means.columns[j] = root != 0 ? Mean<Scalar>{origin[j], moment / root} : Mean<Scalar>{};
  }
  return {bordered.r.block(1, 1, means.n, means.n), bordered.exponents + 1};
}

/// The inverse of without_border, for an r without column scales. A null origin means zero.
template <class Scalar>
void add_border(const MatrixRef<Scalar>& r, const Means<Scalar>& means, const Scalar* origin,
                const MatrixRef<Scalar>& bordered) {
  const WideReal root = std::sqrt(means.weight);
  set_zero(bordered);
  bordered(0, 0) = Real<Scalar>(root);
  for (Index j = 0; j < r.cols; ++j) {
    const Mean<Scalar> from{origin != nullptr ? origin[j] : Scalar(0)};
    bordered(0, j + 1) = Scalar((means.columns[j] - from) * root);
  }
  assign(bordered.block(1, 1, r.cols, r.cols), r);
}

}  // namespace skinnyqr::impl
