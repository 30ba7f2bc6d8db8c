// Finds the subspace that contains the minimum-norm solution of a rank-deficient least-squares
// problem, for dense/small_least_squares.hpp. That subspace is orthogonal to the null vectors in
// the user's units, that is, without column scaling.
//
// A null vector is accurate only to rounding in the scaled columns, so its entry for a small column
// may be pure rounding error, and yet huge in the user's units. Following Hough and Vavasis, the
// columns are therefore chosen largest first, and a column is set aside as soon as it is in the
// span of those already chosen, to within a tolerance. Its null vector then has exact zeros for all
// the smaller columns that it does not depend on.
#pragma once

#include <numeric>
#include <utility>

#include "dense/scaled_factor.hpp"

namespace skinnyqr::impl {

/// Gram-Schmidt with column pivoting, on a factor whose stored columns have norms near 1. Each
/// column is chosen (a pivot), open (still a candidate) or set aside (dependent on the chosen
/// ones).
template <class Scalar>
class DependentColumns {
 public:
  using RealType = Real<Scalar>;
  using Matrix = MatrixRef<Scalar>;

  DependentColumns(Arena& arena, const ScaledFactor<Scalar>& a)
      : a_(a),
        n_(a.r.cols),
        work_(arena.zeros<Scalar>(2 * n_, n_)),
        multiples_(arena.take<Scalar>(batch)),
        lengths_(arena.take<Lengths>(n_)),
        order_(arena.take<int>(n_)) {}

  /// Chooses `rank` columns, each farther than `noise` from the span of those before it. Returns
  /// false if there are too few, or if another column is farther than `limit` from their span.
  bool choose(int rank, RealType noise, RealType limit) {
    assign(work_.block(0, 0, n_, n_), a_.r);
    set_zero(work_.block(n_, 0, n_, n_));
    std::iota(order_, order_ + n_, 0);
    for (Index j = 0; j < n_; ++j) {
      lengths_[j].recipe = 1;
      measure_remainder(j);
    }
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

  /// basis <- an n x rank basis, in the scaled variables, of the vectors that are orthogonal to the
  /// null vectors in the user's units. Call after choose() has succeeded.
  void write_shortest_basis(const Matrix& basis) const {
    set_zero(basis);
    for (Index i = 0; i < chosen_; ++i) {
      basis(order_[i], i) = 1;
      for (Index j = chosen_; j < n_; ++j) {
        basis(order_[j], i) = times_power_of_two(
            -conj_of(work_(n_ + i, j)), 2 * (a_.exponents[order_[j]] - a_.exponents[order_[i]]));
      }
    }
  }

 private:
  /// The number of columns that are updated together, so that they stay in cache.
  static constexpr Index batch = 8;

  /// The norms that belong to one column of work_. The first n rows of work_ hold the remainder:
  /// the column after projection against the chosen ones. The next n rows hold the recipe: the
  /// coefficients in remainder = column + sum of recipe(i) * (chosen column i).
  struct Lengths {
    RealType remainder;
    RealType recipe;    // includes the coefficient 1 of the column itself
    RealType measured;  // the remainder's norm when last computed from its entries
  };

  /// Uses several partial sums, since in a single sum each addition would wait for the one before.
  static double sum_of_squares(const Scalar* x, Index count) {
    constexpr int chains = 8;
    double sums[chains] = {};
    Index i = 0;
    for (; i + chains <= count; i += chains) {
      for (int k = 0; k < chains; ++k) sums[k] += squared(x[i + k]);
    }
    for (; i < count; ++i) sums[0] += squared(x[i]);
    return std::accumulate(sums, sums + chains, 0.0);
  }

  void measure_remainder(Index j) {
    lengths_[j].measured = lengths_[j].remainder =
        RealType(std::sqrt(sum_of_squares(&work_(0, j), n_)));
  }

  /// Updates the norms of column j after a component of norm `lost` is projected out. As in geqp3,
  /// the remainder's norm is downdated, and recomputed when downdating would cancel.
  void update_lengths(Index j, RealType lost, Index terms) {
    Lengths& lengths = lengths_[j];
    const RealType square = squared(lengths.remainder) - squared(lost);
    if (4 * square > squared(lengths.measured)) {
      lengths.remainder = std::sqrt(square);
    } else {
      measure_remainder(j);
    }
    lengths.recipe = RealType(std::sqrt(1 + sum_of_squares(&work_(n_, j), terms)));
  }

  void swap_columns(Index j, Index k) {
    if (j == k) return;
    std::swap_ranges(&work_(0, j), &work_(0, j) + work_.rows, &work_(0, k));
    std::swap(order_[j], order_[k]);
    std::swap(lengths_[j], lengths_[k]);
  }

  /// Sets aside the open columns whose remainder is negligible. The tolerance is relative to the
  /// norm of the recipe, to which the remainder's rounding error is proportional.
  void set_aside_explained(RealType tolerance) {
    for (Index j = open_ - 1; j >= chosen_; --j) {
      if (lengths_[j].remainder <= tolerance * lengths_[j].recipe) swap_columns(j, --open_);
    }
  }

  /// The open column whose remainder is largest in the user's units.
  Index largest_open() const {
    std::pair<double, Index> largest{-std::numeric_limits<double>::infinity(), chosen_};
    for (Index j = chosen_; j < open_; ++j) {
      const double size = std::log2(double(lengths_[j].remainder)) + a_.exponents[order_[j]];
      if (size > largest.first) largest = {size, j};
    }
    return largest.second;
  }

  void project_out_of_open() {
    const Index terms = chosen_ + 1;
    work_(n_ + chosen_, chosen_) = 1;
    measure_remainder(chosen_);
    const RealType norm = lengths_[chosen_].remainder;
    const Matrix pivot = work_.block(0, chosen_, n_ + terms, 1);
    for (Index first = chosen_ + 1; first < open_; first += batch) {
      const Index count = std::min(batch, open_ - first);
      Lapack<Scalar>::project_out(pivot, n_, norm, work_.block(0, first, n_ + terms, count),
                                  multiples_);
      for (Index k = 0; k < count; ++k)
        update_lengths(first + k, std::abs(multiples_[k]) * norm, terms);
    }
  }

  ScaledFactor<Scalar> a_;
  Index n_;
  Matrix work_;  // chosen columns, then open ones, then those set aside
  Scalar* multiples_;
  Lengths* lengths_;
  int* order_;  // column j of work_ is column order_[j] of the factor
  Index chosen_ = 0;
  Index open_ = 0;  // the open columns are [chosen_, open_)
};

}  // namespace skinnyqr::impl
