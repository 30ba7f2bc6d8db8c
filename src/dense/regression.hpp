// A fit and its statistics from the factor [R11 R12; 0 R22] of [A B]. The solution is R11 \ R12.
#pragma once

#include "dense/means.hpp"
#include "dense/pivoting.hpp"
#include "dense/small_least_squares.hpp"

namespace skinnyqr::impl {

template <class Scalar>
class Regression {
 public:
  using R = Real<Scalar>;
  using Matrix = MatrixRef<Scalar>;

  /// A has n columns and the given rank. `means` is null unless the factor is centred, and then the
  /// results start with a row for the intercept.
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
        residuals_(arena.take<WideReal>(p_)) {
    std::iota(order_, order_ + n + p_, 0);
    if (options.basic_solution && rank < n) leave_out_dependent_columns();
  }

  /// x must come in as zeros.
  void solve(const Matrix& x, R* residual_norms) {
    const Arena::Scope scope(arena_);
    const Matrix slopes = arena_.zeros<Scalar>(used_, p_);
    // B - A x, rotated, is [R12 - R11 x; R22].
    const Matrix residual = copy_of(arena_, joint_.r.columns(used_, p_));
    SmallLeastSquares<Scalar>(arena_, joint_, used_, rank_, ridge_)
        .solve(slopes, residual.block(0, 0, used_, p_));
    for (Index k = 0; k < p_; ++k) {
      residual_norms[k] = measure_residual(slopes, k, residual.columns(k, 1));
      for (Index j = 0; j < used_; ++j) x(row_of(j), k) = slopes(j, k);
      if (means_ == nullptr) continue;
      Wide<Scalar> intercept = means_->columns[n_ + k].value();
      for (Index j = 0; j < used_; ++j) intercept -= mean_of(j) * Wide<Scalar>(slopes(j, k));
      x(0, k) = Scalar(intercept);
    }
  }

  /// After solve(), for a fit to this many rows. `errors` must come in as zeros. Returns the
  /// residual's degrees of freedom.
  ///
  /// R12's entries have independent errors, all as large as those of B. So the solution S R12 has
  /// the covariance sigma^2 S S^H, and S is the solution for R12 = I.
  double find_standard_errors(WideReal rows, const MatrixRef<R>& errors) const {
    const Arena::Scope scope(arena_);
    const Matrix s = arena_.zeros<Scalar>(used_, used_), misfit = copy_of(arena_, s);
    const SmallLeastSquares<Scalar> unit(arena_, beside_identity(), used_, rank_, ridge_);
    unit.solve_scaled(s, misfit);

    // For the hat matrix H = I - misfit, a ridge's fit takes up trace(2 H - H^2).
    WideReal freedom = rows - (ridge_ > 0 ? WideReal(used_) - squared(norm_of(misfit)) : rank_);
    if (means_ != nullptr && means_->weight > 0) freedom -= 1;
    const auto write = [&](Index row, WideReal deviation) {
      for (Index k = 0; k < p_; ++k)
        errors(row, k) = R(deviation * residuals_[k] / std::sqrt(freedom));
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
  Index row_of(Index j) const { return order_[j] + (means_ != nullptr ? 1 : 0); }
  Wide<Scalar> mean_of(Index j) const { return means_->columns[order_[j]].value(); }

  void leave_out_dependent_columns() {
    choose_independent_columns(arena_, joint_.leading(n_).r, rank_, order_);
    used_ = rank_;
    std::iota(order_ + used_, order_ + used_ + p_, int(n_));
    const auto picked = picked_columns(arena_, joint_, order_, used_ + p_);
    Lapack<Scalar>::triangularize(arena_, picked.r);
    joint_ = picked.leading(used_ + p_);
  }

  /// [R11 I]
  ScaledFactor<Scalar> beside_identity() const {
    const ScaledFactor<Scalar> both{arena_.zeros<Scalar>(used_, 2 * used_),
                                    arena_.zeros<int>(2 * used_, 1).data};
    assign(both.r.columns(0, used_), joint_.leading(used_).r);
    set_identity(both.r.columns(used_, used_));
    std::copy_n(joint_.exponents, used_, both.exponents);
    return both;
  }

  /// The norm of column k's residual, which is held like that column of the factor. Weights can
  /// carry even the rounding errors of a perfect fit out of range; those count as zero.
  R measure_residual(const Matrix& x, Index k, const Matrix& residual) {
    const int exponent = joint_.exponents[used_ + k];
    const R held = safe_norm_of(residual);
    residuals_[k] = widened(held, exponent);
    const R norm = times_power_of_two(held, exponent);
    if (!std::isinf(norm)) return norm;
    R terms = norm_of(joint_.r.columns(used_ + k, 1));
    for (Index j = 0; j < used_; ++j)
      terms += norm_of(joint_.r.columns(j, 1)) *
               std::ldexp(std::abs(x(j, k)), joint_.exponents[j] - exponent);
    return held <= 16 * eps<Scalar> * terms ? 0 : norm;
  }

  Arena& arena_;
  ScaledFactor<Scalar> joint_;  // of the columns in use, and B
  const Means<Scalar>* means_;
  Index n_, p_;
  Index used_;
  int rank_;
  double ridge_;
  int* order_;  // which of A's columns each one in use is
  WideReal* residuals_;
};

}  // namespace skinnyqr::impl
