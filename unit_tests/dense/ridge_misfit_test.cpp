// Standard errors under a ridge, for fits with no more rows than unknowns.
#include "testing/fits.hpp"

namespace skinnyqr::testing {

SKINNYQR_SUITE_FOR_EACH_SCALAR(RidgeMisfit);

// The residual norm and the square root of the degrees of freedom are both ridge / (|a|^2 + ridge).
TYPED_TEST(RidgeMisfit, OneRowHasStandardErrorsThatEqualItsSolution) {
  using S = TypeParam;
  for (const auto& a : {Matrix<S>::by_rows({{1, 2, 3}}), Matrix<S>::by_rows({{1, 1}})}) {
    for (const double ridge : {1e-8, 1.0, 1e-20, 1e-100}) {
      const auto found = regress(a, Matrix<S>(1, 1, 1), with_ridge(ridge));
      const double square = (a.cols == 3 ? 14 : 2) + ridge;
      ASSERT_EQ(found.fit.status, Status::ok) << ridge;
      EXPECT_NEAR(found.errors(0, 0) * square, 1, few * eps<S>) << ridge;
      EXPECT_NEAR(std::sqrt(found.fit.degrees_of_freedom) * square / ridge, 1, few * eps<S>);
    }
  }
}

// With K = (A A^H + ridge I)^-1, the residual is ridge K b, and nothing cancels.
TYPED_TEST(RidgeMisfit, WideAndSquareFitsMatchTheDualForm) {
  using S = TypeParam;
  for (unsigned seed = 0; seed < trials(32); ++seed) {
    SCOPED_TRACE(seed);
    std::mt19937 engine(seed);
    const Index m = 2 + engine() % 5, n = m + (seed % 4 == 0 ? 0 : engine() % 12);
    auto a = random_matrix<S>(m, n, seed);
    for (Index i = 0; i < m; ++i) a(i, i) += 4;
    const auto unit = Real<S>(power_of_ten(8, engine));
    for (S& entry : a.entries) entry *= unit;
    const auto b = random_matrix<S>(m, 1, seed + 1000);
    Options options = with_ridge(double(unit * unit) * std::pow(10.0, 3 - int(engine() % 20)));
    options.intercept = seed % 2 == 1;

    const PreciselyCentred<S> left(a, {}, options.intercept), right(b, {}, options.intercept);
    // Centring removes the direction of the vector of ones, so the eigenvalue in that direction is
    // arbitrary. This one keeps the matrix well conditioned.
    const long double along_ones = options.intercept ? unit * unit / m : 0;
    auto kernel = inner_products(adjoint(left.rows), adjoint(left.rows));
    Matrix<Wide<S>> centre(m, m);
    kernel.for_each([&](Index i, Index j) {
      kernel(i, j) += along_ones + (i == j ? options.ridge : 0);
      centre(i, j) = (i == j ? 1 : 0) - (options.intercept ? 1.0L / m : 0);
    });
    const auto k = product(inverse_of(kernel), centre), s = inner_products(left.rows, k);
    const long double residual = options.ridge * frobenius_norm(product(k, right.rows));
    const long double root_of_freedom = options.ridge * frobenius_norm(k);

    const auto found = regress(a, b, options);
    ASSERT_EQ(found.fit.status, Status::ok);
    EXPECT_NEAR(std::sqrt(found.fit.degrees_of_freedom) / root_of_freedom, 1, few * eps<S>);
    EXPECT_NEAR(found.norms(0, 0) / residual, 1, few * eps<S>);
    Matrix<long double> errors(n, 1);
    for (Index j = 0; j < n; ++j)
      errors(j, 0) = frobenius_norm(s.block(j, 0, 1, m)) * residual / root_of_freedom;
    EXPECT_LT(column_error(found.errors.block(int(options.intercept), 0, n, 1), errors), few);
  }
}

}  // namespace skinnyqr::testing
