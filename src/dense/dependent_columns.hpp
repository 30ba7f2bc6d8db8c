// Where the shortest solution of a rank-deficient problem lies: orthogonal to the null vectors, in
// the user's units.
//
// A null vector is known only to rounding in the scaled columns, so its entry for a small column
// may be pure noise, and yet huge in the user's units. So, after Hough and Vavasis, the columns are
// taken largest first, and one is set aside as soon as those before it explain it. Its null vector
// then has exact zeros for all the smaller columns that it does not need.
#pragma once

#include <numeric>
#include <utility>

#include "dense/scaled_factor.hpp"

namespace skinnyqr::impl {

/// Gram-Schmidt with pivoting on a factor whose columns are held with norms near 1.
template <class Scalar>
class DependentColumns {
 public:
  using R = Real<Scalar>;
  using Matrix = MatrixRef<Scalar>;

  DependentColumns(Arena& arena, const ScaledFactor<Scalar>& a)
      : a_(a),
        n_(a.r.cols),
        work_(arena.zeros<Scalar>(2 * n_, n_)),
        multiples_(arena.zeros<Scalar>(1, n_)),
        order_(arena.take<int>(n_)) {}

  /// Chooses `rank` columns, none of which those before it explain to within `noise`. False if
  /// there are too few, or if they do not explain all others to within `limit`.
  bool choose(int rank, R noise, R limit) {
    assign(work_.block(0, 0, n_, n_), a_.r);
    set_identity(work_.block(n_, 0, n_, n_));
    std::iota(order_, order_ + n_, 0);
    open_ = n_;
    for (chosen_ = 0; chosen_ < rank; ++chosen_) {
      set_aside_explained(noise);
      if (open_ == chosen_) return false;
      swap_columns(chosen_, largest_open());
      project_out_of_open();
    }
    set_aside_explained(limit);
    return open_ == chosen_;
  }

  /// An n x rank basis, in the scaled variables, of the solutions that no null vector can shorten.
  void write_shortest_basis(const Matrix& basis) const {
    set_zero(basis);
    for (Index i = 0; i < chosen_; ++i) {
      basis(order_[i], i) = 1;
      for (Index j = chosen_; j < n_; ++j) {
        basis(order_[j], i) =
            times_power_of_two(-conj_of(recipe(j)(order_[i], 0)),
                               2 * (a_.exponents[order_[j]] - a_.exponents[order_[i]]));
      }
    }
  }

 private:
  /// What the chosen columns leave of the one in place j, and the combination that gives it.
  Matrix remainder(Index j) const { return work_.block(0, j, n_, 1); }
  Matrix recipe(Index j) const { return work_.block(n_, j, n_, 1); }

  void swap_columns(Index j, Index k) {
    if (j == k) return;
    std::swap_ranges(&work_(0, j), &work_(0, j) + work_.rows, &work_(0, k));
    std::swap(order_[j], order_[k]);
  }

  /// A remainder's rounding error grows with its recipe.
  void set_aside_explained(R tolerance) {
    for (Index j = open_ - 1; j >= chosen_; --j) {
      if (norm_of(remainder(j)) <= tolerance * norm_of(recipe(j))) swap_columns(j, --open_);
    }
  }

  Index largest_open() const {
    std::pair<double, Index> largest{-std::numeric_limits<double>::infinity(), chosen_};
    for (Index j = chosen_; j < open_; ++j) {
      const double size = std::log2(double(norm_of(remainder(j)))) + a_.exponents[order_[j]];
      if (size > largest.first) largest = {size, j};
    }
    return largest.second;
  }

  void project_out_of_open() {
    const Matrix others = work_.columns(chosen_ + 1, open_ - chosen_ - 1);
    const Matrix multiples = multiples_.columns(0, others.cols);
    Lapack<Scalar>::multiply(Op::adjoint, remainder(chosen_), Op::plain,
                             others.block(0, 0, n_, others.cols), multiples,
                             1 / squared(norm_of(remainder(chosen_))));
    Lapack<Scalar>::multiply(Op::plain, work_.columns(chosen_, 1), Op::plain, multiples, others, -1,
                             1);
  }

  ScaledFactor<Scalar> a_;
  Index n_;
  Matrix work_;  // chosen columns, then open ones, then those set aside
  Matrix multiples_;
  int* order_;  // which column of the factor is in each place
  Index chosen_ = 0;
  Index open_ = 0;  // where the open columns end
};

}  // namespace skinnyqr::impl
