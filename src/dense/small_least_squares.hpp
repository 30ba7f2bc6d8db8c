// Minimizes |R x - c|^2 + ridge |x|^2 for a small triangle R, for dense/regression.hpp. If the
// minimizer is not unique, returns the one of minimum norm ("shortest"). The work is done in the
// scaled variables y(j) = 2^exponents[j] x(j), in which R's columns have norms near 1.
#pragma once

#include "dense/dependent_columns.hpp"
#include "dense/row_space.hpp"

namespace skinnyqr::impl {

template <class Scalar>
class SmallLeastSquares {
 public:
  using RealType = Real<Scalar>;
  using Matrix = MatrixRef<Scalar>;

  /// `joint` is the factor of [A B]. A has n columns, none of them zero, and the given rank.
  SmallLeastSquares(Arena& arena, const ScaledFactor<Scalar>& joint, Index n, int rank,
                    double ridge)
      : arena_(arena),
        joint_(joint),
        n_(n),
        p_(joint.r.cols - n),
        rank_(rank),
        ridge_(ridge),
        a_(joint.leading(n).copy(arena)),
        c_(joint.r.block(0, n, n, p_)),
        penalties_(arena.zeros<RealType>(n, 1).data),
        lifts_(arena.zeros<int>(n, 1).data) {
    for (Index j = 0; j < n; ++j) {
      const RealType norm = norm_of(a_.r.columns(j, 1));
      a_.set_exponent(j, a_.exponents[j] + std::ilogb(norm * std::sqrt(RealType(2))));
      if (ridge > 0) set_penalty(j);
    }
  }

  /// x <- the n x p solution in the user's units. `misfit` receives c - R x, scaled like the stored
  /// B columns of `joint`.
  void solve(const Matrix& x, const Matrix& misfit) const {
    solve_scaled(x, misfit);
    to_users_units(x);
  }

  /// Like solve(), but leaves the solution scaled: x(j, k) = 2^exponent(j, k) y(j, k).
  void solve_scaled(const Matrix& y, const Matrix& misfit) const {
    const Arena::Scope scope(arena_);
    if (rank_ == n_ && ridge_ == 0) {
      assign(y, c_);
      Lapack<Scalar>::solve(a_.r, y);
      set_zero(misfit);
    } else {
      if (rank_ == n_) {
        fit_freely(y);
      } else {
        fit_shortest(y);
      }
      find_misfit(y, misfit);
    }
  }
  int exponent(Index j, Index k) const {
    return joint_.exponents[n_ + k] - a_.exponents[j] - lifts_[j];
  }

 private:
  /// Sets the ridge's weight on y(j). A column far smaller than sqrt(ridge) has no effect on the
  /// other unknowns, and its x(j) is proportional to its norm. Such a column is scaled up by
  /// 2^lifts_[j] so that nothing underflows, and exponent() scales x(j) down by the same factor.
  void set_penalty(Index j) {
    int power = 0;
    const double root = std::frexp(std::sqrt(ridge_), &power);
    lifts_[j] = std::max(power - std::numeric_limits<RealType>::digits - a_.exponents[j], 0);
    a_.exponents[j] += lifts_[j];
    penalties_[j] = RealType(std::ldexp(root, power - a_.exponents[j]));
  }

  void to_users_units(const Matrix& y) const {
    for_entries(y,
                [&](Index j, Index k) { y(j, k) = times_power_of_two(y(j, k), exponent(j, k)); });
  }

  void find_misfit(const Matrix& y, const Matrix& misfit) const {
    assign(misfit, c_);
    Lapack<Scalar>::multiply(Op::plain, a_.r, Op::plain, y, misfit, -1, 1);
  }

  /// y <- the minimizer within the span of `basis`. The QR factorization has a block of zeros on
  /// top for the reflectors to pivot on, which makes it modified Gram-Schmidt. Plain Householder QR
  /// would lose the data's rows to rounding beside a large ridge, or the ridge's rows beside large
  /// data.
  void fit_within(const Matrix& basis, const Matrix& y) const {
    const Arena::Scope scope(arena_);
    const Index size = basis.cols;
    const Matrix stack = arena_.zeros<Scalar>(size + (ridge_ > 0 ? 2 : 1) * n_, size + p_);
    Lapack<Scalar>::multiply(Op::plain, a_.r, Op::plain, basis, stack.block(size, 0, n_, size));
    assign(stack.block(size, size, n_, p_), c_);
    if (ridge_ > 0)
      for_entries(basis,
                  [&](Index j, Index i) { stack(size + n_ + j, i) = basis(j, i) * penalties_[j]; });
    Lapack<Scalar>::triangularize(arena_, stack);
    const Matrix weights = stack.block(0, size, size, p_);
    Lapack<Scalar>::solve(stack.block(0, 0, size, size), weights);
    Lapack<Scalar>::multiply(Op::plain, basis, Op::plain, weights, y);
  }

  void fit_freely(const Matrix& y) const {
    const Arena::Scope scope(arena_);
    const Matrix everything = arena_.zeros<Scalar>(n_, n_);
    set_identity(everything);
    fit_within(everything, y);
  }

  /// Returns sqrt(|R x - c|^2 + ridge |x|^2) for each column of y.
  RealType* objectives(const Matrix& y) const {
    RealType* values = arena_.take<RealType>(p_);
    const Arena::Scope scope(arena_);
    const Matrix terms = arena_.zeros<Scalar>(2 * n_, p_);
    find_misfit(y, terms.block(0, 0, n_, p_));
    for_entries(y, [&](Index j, Index k) { terms(n_ + j, k) = y(j, k) * penalties_[j]; });
    for (Index k = 0; k < p_; ++k) values[k] = safe_norm_of(terms.columns(k, 1));
    return values;
  }

  /// Solves a rank-deficient problem. The truncated SVD of the scaled columns gives a solution with
  /// the right residual, but not of minimum norm in the user's units. A candidate for the
  /// minimum-norm solution replaces it only if the candidate's objective is about as small.
  void fit_shortest(const Matrix& y) const;
  void drop_if_longer_than_without_ridge(const Matrix& y) const;

  Arena& arena_;
  ScaledFactor<Scalar> joint_;
  Index n_, p_;
  int rank_;
  double ridge_;
  ScaledFactor<Scalar> a_;
  Matrix c_;
  RealType* penalties_;  // sqrt(ridge) in the scaled variables: the weight on each y(j)
  int* lifts_;
};

template <class Scalar>
void SmallLeastSquares<Scalar>::fit_shortest(const Matrix& y) const {
  if (rank_ == 0) return set_zero(y);
  const Matrix basis = arena_.zeros<Scalar>(n_, rank_);
  const Gap<RealType> gap = row_space(arena_, a_.r, basis);
  fit_within(basis, y);

  // A candidate may have large entries that cancel in R y, with a rounding error of eps |y|. That
  // error and any rise in the objective must both stay within an allowance, which keeps about a
  // quarter of the fit's digits. A column of y is settled once a candidate for it is accepted.
  const RealType quarter = std::sqrt(std::sqrt(eps<Scalar>));
  const RealType* best = objectives(y);
  RealType* allowances = arena_.take<RealType>(p_);
  for (Index k = 0; k < p_; ++k) {
    allowances[k] = 2 * quarter * norm_of(c_.columns(k, 1)) +
                    16 * (eps<Scalar> + gap.below) * norm_of(y.columns(k, 1));
  }
  bool* settled = arena_.zeros<bool>(p_, 1).data;
  const Matrix candidate = arena_.zeros<Scalar>(n_, p_);
  const auto settles_all = [&] {
    const Arena::Scope scope(arena_);
    const RealType* found = objectives(candidate);
    for (Index k = 0; k < p_; ++k) {
      const RealType rounding = eps<Scalar> * norm_of(candidate.columns(k, 1));
      if (settled[k] || !(found[k] <= best[k] + allowances[k] && rounding <= allowances[k]))
        continue;
      assign(y.columns(k, 1), candidate.columns(k, 1));
      settled[k] = true;
    }
    return std::count(settled, settled + p_, true) == p_;
  };

  // Without a clear gap in the singular values, first try the ridge on the whole space. The ridge
  // may determine the solution with no decision about which columns are dependent.
  const auto ridge_settles_all = [&] {
    fit_freely(candidate);
    drop_if_longer_than_without_ridge(candidate);
    return settles_all();
  };
  const bool clear_gap = gap.below < quarter * gap.above;
  if (ridge_ > 0 && !clear_gap && ridge_settles_all()) return;

  // Look for dependent columns with a tolerance at rounding level, and then with ever larger ones.
  DependentColumns<Scalar> columns(arena_, a_);
  const RealType rounding = (8 + RealType(n_) / 2) * eps<Scalar> + 4 * gap.below;
  const RealType coarsest = gap.above / 2;
  RealType noise = std::min(rounding, coarsest);
  for (int attempt = 0; attempt < 4 && noise <= coarsest; ++attempt, noise /= quarter) {
    if (columns.choose(rank_, noise, std::max(noise, rounding * std::sqrt(RealType(n_))))) {
      columns.write_shortest_basis(basis);
      fit_within(basis, candidate);
      if (settles_all()) return;
    }
    if (ridge_ > 0 && clear_gap && attempt == 0 && ridge_settles_all()) return;
  }
}

/// In exact arithmetic a ridge cannot increase |x|, so a solution that is longer with the ridge
/// than without has fitted rounding errors. Puts a NaN in each such column of y, so that it is
/// rejected.
template <class Scalar>
void SmallLeastSquares<Scalar>::drop_if_longer_than_without_ridge(const Matrix& y) const {
  const Arena::Scope scope(arena_);
  const Matrix with = arena_.zeros<Scalar>(n_, p_), without = arena_.zeros<Scalar>(n_, p_);
  SmallLeastSquares(arena_, joint_, n_, rank_, 0).solve(without, with);
  assign(with, y);
  to_users_units(with);
  for (Index k = 0; k < p_; ++k) {
    if (safe_norm_of(with.columns(k, 1)) > safe_norm_of(without.columns(k, 1)))
      y(0, k) = std::numeric_limits<RealType>::quiet_NaN();
  }
}

}  // namespace skinnyqr::impl
