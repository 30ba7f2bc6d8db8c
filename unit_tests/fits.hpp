// least_squares on host matrices.
#pragma once

#include "support.hpp"

namespace skinnyqr::testing {

template <class S>
struct Solved {
  Result result;
  Matrix<S> x;
  Matrix<Real<S>> norms;
};

/// No weights are passed unless some are given.
template <class S>
Solved<S> solve(const Matrix<S>& a, const Matrix<S>& b, const Options& options = {},
                const Matrix<Real<S>>& weights = {0, 1}) {
  const Staged<S> left(a, Layout::padded), right(b, Layout::right), x(a.cols, b.cols);
  const Staged<Real<S>> norms(b.cols, 1), staged_weights(weights);
  const auto call = [&](const auto& row_weights) {
    return least_squares(Space(), left.view(), right.view(), x.view(), norms.vector(), options,
                         row_weights);
  };
  const Result result = weights.rows == 0 ? call(None{}) : call(staged_weights.vector());
  EXPECT_TRUE(left.unchanged() && right.unchanged());
  return {result, x.read(), norms.read()};
}

template <class S>
Matrix<S> column_of(const std::vector<double>& entries) {
  Matrix<S> a(Index(entries.size()), 1);
  a.for_each([&](Index i, Index j) { a(i, j) = Real<S>(entries[i]); });
  return a;
}

inline Options with_ridge(double ridge) { return {Method::automatic, -1, ridge}; }

}  // namespace skinnyqr::testing
