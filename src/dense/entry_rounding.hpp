// Finds centred columns that are linearly dependent except for the rounding of the input's entries,
// such as one temperature in Celsius and in kelvin. Used by methods/factorization.hpp for the rank
// of centred data.
//
// An entry's rounding error is relative to the entry, and subtracting the mean does not reduce it.
// If a column's mean is much larger than its spread, that error is far above eps times the centred
// column's norm, and the usual rank test misses the dependence.
#pragma once

#include "dense/means.hpp"
#include "dense/pivoting.hpp"

namespace skinnyqr::impl {

/// Divides each centred column by max(norm, sqrt(weight) |mean| share / tolerance), so that the
/// larger of its two errors, from the factorization and from the entries, equals the rank
/// tolerance. Any further rank deficiency at that scaling is due to the entries' rounding. The
/// object's arrays are valid until the caller's Arena::Scope ends.
template <class Scalar>
class EntryRounding {
 public:
  using RealType = Real<Scalar>;
  using Matrix = MatrixRef<Scalar>;

  /// The relative error assumed in each entry. It covers a conversion of units or a short sum, yet
  /// in double it is 1/100 of the spread of timestamps whose mean is 1e13 times their spread.
  static constexpr RealType share = 4 * eps<Scalar>;

  /// The stored columns of `centred` must have norms near 1. A rank tolerance below `share` is used
  /// in place of `share`.
  EntryRounding(Arena& arena, const ScaledFactor<Scalar>& centred, const Means<Scalar>& means,
                const Options& options)
      : arena_(arena),
        n_(centred.r.cols),
        kept_(n_),
        tolerance_(std::min(rank_tolerance<Scalar>(options, n_), rank_tolerance<Scalar>({}, n_))),
        scales_(arena.take<WideReal>(n_)),
        order_(arena.take<int>(n_)) {
    if (tolerance_ == 0) return;
    const WideReal root = std::sqrt(means.weight) * (std::min(share, tolerance_) / tolerance_);
    bool any_large_mean = false;
    for (Index j = 0; j < n_; ++j) {
      const WideReal norm = norm_of(centred.r.columns(j, 1));
      const WideReal by_mean =
          std::ldexp(root * std::abs(means.columns[j].value()), -centred.exponents[j]);
      scales_[j] = norm > 0 ? std::max(norm, by_mean) : 1;
      any_large_mean |= norm > 0 && by_mean > norm;
    }
    if (!any_large_mean) return;
    scaled_ = copy_of(arena, centred.r);
    for_entries(scaled_, [&](Index i, Index j) {
      scaled_(i, j) = Scalar(Wide<Scalar>(scaled_(i, j)) / scales_[j]);
    });
    if (is_far_from_singular(arena, scaled_, tolerance_)) return;
    const Index rank = count_above_tolerance(scaled_);
    if (rank >=
        count_above_tolerance(with_unit_columns(arena, centred.r, arena.take<RealType>(n_))))
      return;
    // At this scaling, the column that is left out of a dependence is its least accurate one.
    kept_ = rank;
    choose_among_scaled_columns(arena, scaled_, int(rank), order_);
  }

  bool found_any() const { return kept_ < n_; }

  /// Sets the dependent columns of r to zero. Here and in make_dependences_exact, r is a copy of
  /// the centred factor, and may have further columns.
  void clear_dependent_columns(const Matrix& r) const {
    for (Index d = kept_; d < n_; ++d) set_zero(r.columns(order_[d], 1));
  }

  /// Replaces each dependent column of r by its least-squares fit on the independent ones, which
  /// changes it by no more than its rounding error. Afterwards r need not be triangular.
  void make_dependences_exact(const Matrix& r) const {
    clear_dependent_columns(r);
    const Arena::Scope scope(arena_);
    const Fit all = fit(order_, kept_, order_ + kept_, n_ - kept_);
    const Matrix inverse = copy_of(arena_, all.triangle);
    if (kept_ == 0 || !Lapack<Scalar>::invert(inverse)) return;
    RealType* const sensitivities = arena_.take<RealType>(kept_);
    for (Index i = 0; i < kept_; ++i) sensitivities[i] = norm_of(inverse.block(i, 0, 1, kept_));

    int* const needed = arena_.take<int>(kept_);
    for (Index d = 0; d < n_ - kept_; ++d) {
      // Rounding errors give the fit a small coefficient on every column. In the user's units such
      // a coefficient may be huge, and the minimum-norm solution would treat it as real.
      // Coefficients that rounding alone could explain are therefore dropped, unless the fit
      // without them leaves a residual above rounding level.
      const Arena::Scope column(arena_);
      const int* const dependent = order_ + kept_ + d;
      const Matrix terms = all.coefficients.columns(d, 1);
      const RealType rounding = tolerance_ * std::hypot(RealType(1), norm_of(terms));
      Index count = 0;
      for (Index i = 0; i < kept_; ++i) {
        if (std::abs(terms(i, 0)) > rounding * sensitivities[i]) needed[count++] = order_[i];
      }
      const Fit few = count < kept_ ? fit(needed, count, dependent, 1) : all;
      const bool prunes = count < kept_ && few.first_residual <= 2 * rounding;
      combine(prunes ? needed : order_, prunes ? few.coefficients : terms, *dependent, r);
    }
  }

 private:
  struct Fit {
    Matrix triangle, coefficients;
    RealType first_residual;
  };

  Index count_above_tolerance(const Matrix& a) const {
    const RealType* const sigma = singular_values(arena_, a);
    return std::count_if(sigma, sigma + n_, [&](RealType value) { return value > tolerance_; });
  }

  /// The least-squares fit of the columns `targets` of scaled_ on its `count` columns `by`.
  Fit fit(const int* by, Index count, const int* targets, Index target_count) const {
    const Matrix rows = arena_.zeros<Scalar>(n_, count + target_count);
    for (Index j = 0; j < rows.cols; ++j)
      assign(rows.columns(j, 1), scaled_.columns(j < count ? by[j] : targets[j - count], 1));
    const Matrix both = arena_.zeros<Scalar>(rows.cols, rows.cols);
    Lapack<Scalar>::factor_graded_rows(arena_, rows, 0, both);
    const Fit result{both.block(0, 0, count, count), both.block(0, count, count, target_count),
                     std::real(both(count, count))};
    Lapack<Scalar>::solve(result.triangle, result.coefficients);
    return result;
  }

  /// r(:, target) <- scaled_(:, columns) coefficients, scaled back to the units of r.
  void combine(const int* columns, const Matrix& coefficients, Index target,
               const Matrix& r) const {
    for (Index i = 0; i < n_; ++i) {
      Wide<Scalar> sum = 0;
      for (Index k = 0; k < coefficients.rows; ++k)
        sum += Wide<Scalar>(scaled_(i, columns[k])) * Wide<Scalar>(coefficients(k, 0));
      r(i, target) = Scalar(sum * scales_[target]);
    }
  }

  Arena& arena_;
  Index n_;
  Index kept_;  // the number of independent columns, which come first in order_
  RealType tolerance_;
  WideReal* scales_;
  int* order_;
  Matrix scaled_;
};

}  // namespace skinnyqr::impl
