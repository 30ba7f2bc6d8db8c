// Computes the least-squares solution, residual norms and standard errors from the factor
// [R11 R12; 0 R22] of [A B], for tasks/least_squares.cpp. At full rank and with no ridge, the
// solution is R11^-1 R12.
#pragma once

#include "dense/means.hpp"
#include "dense/pivoting.hpp"
#include "dense/ridge_misfit.hpp"
#include "dense/small_least_squares.hpp"

namespace skinnyqr::impl {

template <class Scalar>
class Regression {
 public:
  using RealType = Real<Scalar>;
  using Matrix = MatrixRef<Scalar>;

  /// A has n columns and the given rank. `means` is null unless the factor is that of centred
  /// columns, in which case the results start with a row for the intercept.
  Regression(Arena& arena, const ScaledFactor<Scalar>& joint, const Means<Scalar>* means, Index n,
             int rank, const Options& options)
      : arena_(arena),
        joint_(joint),
        means_(means),
        n_(n),
        p_(joint.r.cols - n),
        used_(n),
        rank_(rank),
        ridge_(n > 0 ? options.ridge : 0),
        order_(arena.take<int>(n + p_)),
        residuals_(arena.take<Residual>(p_)) {
    std::iota(order_, order_ + n + p_, 0);
    if (rank < n) leave_out_columns(options.basic_solution);
  }

  /// x <- the solution. x must be zero on entry.
  void solve(const Matrix& x) {
    const Arena::Scope scope(arena_);
    const Matrix slopes = arena_.zeros<Scalar>(used_, p_);
    // Q^H (B - A x) = [R12 - R11 x; R22]
    const Matrix residual = copy_of(arena_, joint_.r.columns(used_, p_));
    SmallLeastSquares<Scalar>(arena_, joint_, used_, rank_, ridge_)
        .solve(slopes, residual.block(0, 0, used_, p_));
    WideReal* const norms = arena_.take<WideReal>(used_ + p_);
    for (Index j = 0; j < used_ + p_; ++j)
      norms[j] = widened(norm_of(joint_.r.columns(j, 1)), joint_.exponents[j]);
    for (Index k = 0; k < p_; ++k) {
      residuals_[k] = {widened(safe_norm_of(residual.columns(k, 1)), joint_.exponents[used_ + k]),
                       norms[used_ + k]};
      for (Index j = 0; j < used_; ++j) {
        x(row_of(j), k) = slopes(j, k);
        residuals_[k].terms += norms[j] * std::abs(slopes(j, k));
      }
      if (means_ == nullptr) continue;
      Wide<Scalar> intercept = means_->columns[n_ + k].value();
      for (Index j = 0; j < used_; ++j) intercept -= mean_of(j) * Wide<Scalar>(slopes(j, k));
      x(0, k) = Scalar(intercept);
    }
  }

  /// Recomputes the residual norms of x from `original`, the true factor of the data. Call after
  /// solve() if the constructor was given a modified factor.
  void measure_residuals_on(const ScaledFactor<Scalar>& original, const Matrix& x) {
    const auto entry = [&](Index i, Index j) {
      return widened(original.r(i, j), original.exponents[j]);
    };
    for (Index k = 0; k < p_; ++k) {
      WideReal sum = 0;
      for (Index i = 0; i < original.r.rows; ++i) {
        Wide<Scalar> rest = entry(i, n_ + k);
        for (Index j = 0; j < used_; ++j)
          rest -= entry(i, order_[j]) * Wide<Scalar>(x(row_of(j), k));
        sum += squared(rest);
      }
      residuals_[k].norm = std::sqrt(sum);
    }
  }

  /// With large weights, even the rounding errors of an exact fit can overflow. Such a residual
  /// norm is written as zero.
  void write_residual_norms(RealType* norms) const {
    for (Index k = 0; k < p_; ++k) {
      const Residual& residual = residuals_[k];
      int exponent = 0;
      const RealType mantissa = RealType(std::frexp(residual.norm, &exponent));
      norms[k] = times_power_of_two(mantissa, exponent);
      if (std::isinf(norms[k]) && residual.is_rounding(residual.norm)) norms[k] = 0;
    }
  }

  /// Computes the standard errors of a fit to `rows` rows, and returns the residual's degrees of
  /// freedom. Call after solve(), with `errors` set to zero.
  ///
  /// The solution is S R12, where S is the solution for R12 = I. The entries of R12 have
  /// independent errors with the same variance sigma^2 as those of B, so the solution has the
  /// covariance sigma^2 S S^H.
  double find_standard_errors(WideReal rows, const MatrixRef<RealType>& errors) {
    const Arena::Scope scope(arena_);
    const Matrix s = arena_.zeros<Scalar>(used_, used_), misfit = copy_of(arena_, s);
    const SmallLeastSquares<Scalar> unit(arena_, beside_identity(), used_, rank_, ridge_);
    unit.solve_scaled(s, misfit);

    const WideReal spare = rows - rank_ - (means_ != nullptr && means_->weight > 0 ? 1 : 0);
    WideReal freedom = spare;
    if (ridge_ > 0 && rank_ > 0 && spare < 1) {
      freedom += refine_by_singular_values();
    } else if (ridge_ > 0) {
      // A ridge fit uses trace(2 H - H^2) = used_ - |misfit|_F^2 degrees of freedom, where
      // H = I - misfit is the hat matrix.
      freedom -= used_ - rank_;
      for_entries(misfit,
                  [&](Index i, Index j) { freedom += squared(Wide<Scalar>(misfit(i, j))); });
    }
    const auto write = [&](Index row, WideReal deviation) {
      for (Index k = 0; k < p_; ++k)
        errors(row, k) = RealType(deviation * residuals_[k].norm / std::sqrt(freedom));
    };
    auto* const of_intercept = arena_.zeros<Wide<Scalar>>(used_, 1).data;
    for (Index j = 0; j < used_; ++j) {
      const WideReal scale = std::ldexp(WideReal(1), unit.exponent(j, 0));
      WideReal variance = 0;
      for (Index i = 0; i < used_; ++i) {
        const Wide<Scalar> entry = Wide<Scalar>(s(j, i)) * scale;
        variance += squared(entry);
        if (means_ != nullptr) of_intercept[i] += mean_of(j) * entry;
      }
      write(row_of(j), std::sqrt(variance));
    }
    if (means_ != nullptr) {
      WideReal variance = 1 / means_->weight;
      for (Index i = 0; i < used_; ++i) variance += squared(of_intercept[i]);
      write(0, std::sqrt(variance));
    }
    return double(freedom);
  }

 private:
  struct Residual {
    WideReal norm;
    WideReal terms;  // |b| + sum of |x(j)| |A(:, j)|: the scale of the rounding errors

    bool is_rounding(WideReal part) const { return part <= 16 * eps<Scalar> * terms; }
  };

  Index row_of(Index j) const { return order_[j] + (means_ != nullptr ? 1 : 0); }
  Wide<Scalar> mean_of(Index j) const { return means_->columns[order_[j]].value(); }

  /// Removes columns of A from the problem and factors the rest again: all dependent columns (for a
  /// basic solution), or only the zero columns.
  void leave_out_columns(bool all_dependent) {
    const Matrix a = joint_.leading(n_).r;
    if (all_dependent) {
      choose_independent_columns(arena_, a, rank_, order_);
      used_ = rank_;
    } else {
      const Arena::Scope scope(arena_);
      used_ = nonzero_columns(arena_, a, order_).cols;
    }
    if (used_ == n_) return;
    std::iota(order_ + used_, order_ + used_ + p_, int(n_));
    const auto picked = picked_columns(arena_, joint_, order_, used_ + p_);
    joint_ = {arena_.zeros<Scalar>(used_ + p_, used_ + p_), picked.exponents};
    Lapack<Scalar>::factor_graded_rows(arena_, picked.r, 0, joint_.r);
  }

  /// Handles a ridge fit with rows - rank - intercept < 1. Recomputes the residual norms without
  /// cancellation, and returns the degrees of freedom that the ridge adds to the residual.
  WideReal refine_by_singular_values() {
    const Arena::Scope scope(arena_);
    const RidgeMisfit<Scalar> misfit(arena_, joint_, used_, rank_, ridge_);
    for (Index k = 0; k < p_; ++k) {
      const int exponent = joint_.exponents[used_ + k];
      const WideReal outside = widened(misfit.outside_span(k), exponent);
      residuals_[k].norm = std::hypot(std::ldexp(misfit.within_span(k), exponent),
                                      residuals_[k].is_rounding(outside) ? 0 : outside);
    }
    return misfit.freedom();
  }

  /// Returns [R11 I], the joint factor whose solution is S.
  ScaledFactor<Scalar> beside_identity() const {
    const ScaledFactor<Scalar> both{arena_.zeros<Scalar>(used_, 2 * used_),
                                    arena_.zeros<int>(2 * used_, 1).data};
    assign(both.r.columns(0, used_), joint_.leading(used_).r);
    set_identity(both.r.columns(used_, used_));
    std::copy_n(joint_.exponents, used_, both.exponents);
    return both;
  }

  Arena& arena_;
  ScaledFactor<Scalar> joint_;  // the factor of A's columns in use, followed by B
  const Means<Scalar>* means_;
  Index n_, p_;
  Index used_;
  int rank_;
  double ridge_;
  int* order_;  // column j in use is column order_[j] of A
  Residual* residuals_;
};

}  // namespace skinnyqr::impl
