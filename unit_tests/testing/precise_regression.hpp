// References for centring (PreciselyCentred) and regression (PreciseFit), by the textbook formulas
// in long double. The regression solves the normal equations, so it needs well-conditioned columns.
#pragma once

#include "testing/reference.hpp"

namespace skinnyqr::testing {

using Weights = std::vector<long double>;

template <class S>
struct PreciselyCentred {
  Matrix<Wide<S>> rows;  // sqrt(weights) (X - means)
  Matrix<Wide<S>> means;
  long double weight = 0;

  /// Empty `weights` mean all ones. A row of weight zero is not read. If `centre` is false, the
  /// rows are only weighted.
  explicit PreciselyCentred(const Matrix<S>& x, Weights weights = {}, bool centre = true)
      : rows(x.rows, x.cols), means(x.cols, 1) {
    weights.resize(x.rows, 1);
    for (const long double w : weights) weight += w;
    const Index heaviest = std::max_element(weights.begin(), weights.end()) - weights.begin();
    for (Index j = 0; j < x.cols; ++j) {
      const Wide<S> base = centre ? x(heaviest, j) : S(0);
      Wide<S> offset = 0;
      for (Index i = 0; centre && i < x.rows; ++i) {
        if (weights[i] > 0) offset += (Wide<S>(x(i, j)) - base) * (weights[i] / weight);
      }
      means(j, 0) = base + offset;
      for (Index i = 0; i < x.rows; ++i) {
        if (weights[i] > 0) rows(i, j) = (Wide<S>(x(i, j)) - base - offset) * std::sqrt(weights[i]);
      }
    }
  }

  /// The scaled_distance between R^H R and the Gram matrix of `rows`, in units of eps.
  double factor_error(const Matrix<S>& r) const {
    return scaled_distance(inner_products(r, r), inner_products(rows, rows)) / eps<S>;
  }
};

/// Inverts a positive definite g by Gauss-Jordan elimination.
template <class W>
Matrix<W> inverse_of(const Matrix<W>& g) {
  auto both = side_by_side(g, identity<W>(g.rows, g.rows));
  for (Index k = 0; k < g.rows; ++k) {
    const auto column = both.block(0, k, g.rows, 1), row = both.block(k, 0, 1, both.cols);
    both.for_each([&](Index i, Index j) {
      const W scaled = row(0, j) / column(k, 0);
      both(i, j) = i == k ? scaled : both(i, j) - column(i, 0) * scaled;
    });
  }
  return both.block(0, g.rows, g.rows, g.rows);
}

/// The coefficients x, their standard errors, the residual norm and the degrees of freedom, for one
/// right-hand side. An intercept is the first coefficient.
template <class S>
struct PreciseFit {
  Matrix<Wide<S>> x;
  Matrix<long double> errors;
  long double residual = 0, freedom = 0;

  /// `rows` is the number of observations, from which the degrees of freedom are counted.
  PreciseFit(const Matrix<S>& a, const Matrix<S>& b, bool intercept, long double rows,
             const Weights& weights = {}, long double ridge = 0)
      : x(a.cols + int(intercept), 1), errors(x.rows, 1) {
    const PreciselyCentred<S> left(a, weights, intercept), right(b, weights, intercept);
    const auto gram = inner_products(left.rows, left.rows);
    auto penalized = gram;
    for (Index j = 0; j < a.cols; ++j) penalized(j, j) += ridge;
    const auto inverse = inverse_of(penalized);
    const auto slopes = product(inverse, inner_products(left.rows, right.rows));
    const auto hat = product(inverse, gram), hat_squared = product(hat, hat);
    const auto covariance = product(hat, inverse);
    residual = residual_norm(left.rows, slopes, right.rows);
    freedom = rows - int(intercept);
    for (Index j = 0; j < a.cols; ++j) freedom -= std::real(2.0L * hat(j, j) - hat_squared(j, j));

    const long double sigma = residual / std::sqrt(freedom);
    for (Index j = 0; j < a.cols; ++j) {
      x(j + int(intercept), 0) = slopes(j, 0);
      errors(j + int(intercept), 0) = sigma * std::sqrt(std::real(covariance(j, j)));
    }
    if (!intercept) return;
    Matrix<Wide<S>> mean_row(1, a.cols);
    mean_row.entries = left.means.entries;
    x(0, 0) = right.means(0, 0) - product(mean_row, slopes)(0, 0);
    const auto spread = product(product(mean_row, covariance), adjoint(mean_row));
    errors(0, 0) = sigma * std::sqrt(1 / left.weight + std::real(spread(0, 0)));
  }
};

/// The largest error of an entry, relative to that entry.
template <class A, class B>
double relative_error(const Matrix<A>& found, const Matrix<B>& expected) {
  double worst = 0;
  found.for_each([&](Index i, Index j) {
    const long double error = std::abs(Wide<A>(found(i, j)) - Wide<A>(expected(i, j)));
    if (error != 0) keep_worst(worst, error / std::abs(expected(i, j)));
  });
  return worst;
}

/// Adds `mean` and -`mean` alternately to the even columns. If `mean` is large, they resemble
/// timestamps, whose mean dwarfs their spread.
template <class S>
Matrix<S> with_large_means(Matrix<S> x, double mean) {
  x.for_each([&](Index i, Index j) {
    x(i, j) += Real<S>(j % 2 == 1 ? 0 : j % 4 == 0 ? mean : -mean);
  });
  return x;
}

}  // namespace skinnyqr::testing
