// Helpers for tests of least squares. solve() and regress() call least_squares on host matrices,
// and return its outputs as host matrices. expect_fit() compares those with a PreciseFit.
#pragma once

#include "testing/precise_regression.hpp"
#include "testing/support.hpp"

namespace skinnyqr::testing {

template <class S>
struct Solved {
  Result result;
  Matrix<S> x;
  Matrix<Real<S>> norms;
};

/// Returns the solution and the residual norms. Empty `weights` make an unweighted call.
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
struct Regressed {
  Fit fit;
  Matrix<S> x;
  Matrix<Real<S>> norms, errors;
  Matrix<S> r;
};

/// Makes the outputs for p right-hand sides, calls solve(x, norms, r, errors), and returns them. A
/// call that fails must leave them unchanged.
template <class S, class Solve>
Regressed<S> all_outputs_of(Index unknowns, Index p, const Solve& solve) {
  const Staged<S> x(unknowns, p), r(unknowns, unknowns);
  const Staged<Real<S>> norms(p, 1), errors(unknowns, p, Layout::right);
  const Fit fit = solve(x.view(), norms.vector(), r.view(), errors.view());
  if (fit.status != Status::ok) {
    EXPECT_TRUE(x.unchanged() && norms.unchanged() && errors.unchanged() && r.unchanged());
  }
  return {fit, x.read(), norms.read(), errors.read(), r.read()};
}

/// Like solve(), but also returns R, the standard errors and the degrees of freedom.
template <class S, class Where = Space>
Regressed<S> regress(const Matrix<S>& a, const Matrix<S>& b, const Options& options = {},
                     const Weights& weights = {}, const Where& where = {}) {
  Matrix<Real<S>> rounded(Index(weights.size()), 1);
  std::copy(weights.begin(), weights.end(), rounded.entries.begin());
  const Staged<S> left(a, Layout::padded), right(b, Layout::right);
  const Staged<Real<S>> staged(rounded, Layout::strided);
  return all_outputs_of<S>(a.cols + int(options.intercept), b.cols,
                           [&](auto x, auto norms, auto r, auto errors) {
                             const auto call = [&](const auto& row_weights) {
                               return least_squares(where, left.view(), right.view(), x, norms,
                                                    options, row_weights, r, errors);
                             };
                             return weights.empty() ? call(None{}) : call(staged.vector());
                           });
}

/// Like regress(), for an accumulator whose last column is the only right-hand side.
template <class S, class Rows>
Regressed<S> regress_rows(const Rows& rows, const Options& options = {}) {
  return all_outputs_of<S>(rows.columns() - 1 + int(options.intercept), 1,
                           [&](auto x, auto norms, auto r, auto errors) {
                             return rows.least_squares(x, norms, options, r, errors);
                           });
}

/// Checks the coefficients, standard errors, residual norm and degrees of freedom to a few eps. A
/// coefficient's error is relative to its magnitude plus sqrt(freedom) standard errors.
template <class S>
void expect_fit(const Regressed<S>& found, const PreciseFit<S>& expected) {
  ASSERT_EQ(found.fit.status, Status::ok);
  const auto freedom = double(expected.freedom);
  for (Index j = 0; j < found.x.rows; ++j) {
    const long double scale =
        std::abs(expected.x(j, 0)) + expected.errors(j, 0) * std::sqrt(freedom);
    EXPECT_LT(std::abs(Wide<S>(found.x(j, 0)) - expected.x(j, 0)) / scale, few * eps<S>) << j;
  }
  EXPECT_LT(relative_error(found.errors, expected.errors), few * eps<S>);
  EXPECT_NEAR(found.norms(0, 0) / expected.residual, 1, few * eps<S>);
  EXPECT_NEAR(found.fit.degrees_of_freedom / freedom, 1, few * eps<S>);
}

template <class S>
Matrix<S> column_of(const std::vector<double>& entries) {
  Matrix<S> a(Index(entries.size()), 1);
  a.for_each([&](Index i, Index j) { a(i, j) = Real<S>(entries[i]); });
  return a;
}

inline Options basic(Options options = {}) {
  options.basic_solution = true;
  return options;
}

inline Options with_ridge(double ridge) { return {Method::automatic, -1, ridge}; }

}  // namespace skinnyqr::testing
