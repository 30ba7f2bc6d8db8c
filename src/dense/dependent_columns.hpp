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
  using RealType = Real<Scalar>;
  using Matrix = MatrixRef<Scalar>;

  DependentColumns(Arena& arena, const ScaledFactor<Scalar>& a)
      : a_(a),
        n_(a.r.cols),
        work_(arena.zeros<Scalar>(2 * n_, n_)),
        multiples_(arena.take<Scalar>(batch)),
        lengths_(arena.take<Lengths>(n_)),
        order_(arena.take<int>(n_)) {}

  /// Chooses `rank` columns, none of which those before it explain to within `noise`. False if
  /// there are too few, or if they do not explain all others to within `limit`.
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

  /// An n x rank basis, in the scaled variables, of the solutions that no null vector can shorten.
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
  /// The columns that one step updates at a time, which then stay in the cache.
  static constexpr Index batch = 8;

  /// A column of work_ holds a remainder, which is what the chosen columns leave of it. Below that
  /// is its recipe: the multiple of each chosen column that was added to give the remainder.
  struct Lengths {
    RealType remainder;
    RealType recipe;    // with the 1 for the column itself
    RealType measured;  // the remainder, when it was last summed up
  };

  /// In several sums, since one would wait for each addition.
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

  /// For a column that has lost a part of this length. Pythagoras gives its remainder, as in geqp3,
  /// until that would cancel.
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

  /// A remainder's rounding error grows with its recipe.
  void set_aside_explained(RealType tolerance) {
    for (Index j = open_ - 1; j >= chosen_; --j) {
      if (lengths_[j].remainder <= tolerance * lengths_[j].recipe) swap_columns(j, --open_);
    }
  }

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
  int* order_;  // which column of the factor is in each place
  Index chosen_ = 0;
  Index open_ = 0;  // where the open columns end
};

}  // namespace skinnyqr::impl
