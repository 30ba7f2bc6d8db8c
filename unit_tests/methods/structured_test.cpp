// Every method on matrices of basis functions at sorted points, against long double references.
#include "testing/structured.hpp"

#include "testing/accumulated.hpp"
#include "testing/fits.hpp"
#include "testing/orthonormal.hpp"

namespace skinnyqr::testing {

/// Returns a matrix of the kind of Basis that the seed selects, with an added column of ones. That
/// column shows whether the others spoil their neighbours.
template <class S>
Matrix<S> structured_matrix(unsigned seed) {
  std::mt19937 engine(seed);
  const Basis basis = all_bases[seed % all_bases.size()];
  const Index n = 2 + engine() % (basis == Basis::polynomial ? 48 : 20);
  const Index m = 200 + engine() % (seed % 3 == 0 ? 4000 : 600);
  // The narrowest functions have tails that pass through the whole exponent range.
  const double width = 0.005 * std::pow(2.0, double(engine() % 16) / 4);
  const auto a = basis_matrix<S>(basis, sorted_points(m, engine), n, width);
  const Matrix<S> ones(m, 1, 1);
  return engine() % 4 == 0 ? side_by_side(ones, a) : side_by_side(a, ones);
}

SKINNYQR_SUITE_FOR_EACH_SCALAR(Structured);

TYPED_TEST(Structured, EveryMethodIsRightOrSaysSo) {
  using S = TypeParam;
  for (unsigned seed = 0; seed < trials(15); ++seed) {
    const auto x = structured_matrix<S>(seed);
    const auto precise = convert<S>(precise_factor(x));
    const auto gram = inner_products(x, x);
    for (const Method method : all_methods) {
      SCOPED_TRACE(::testing::Message() << seed << ", " << to_string(method));
      const auto [result, r] = factor_of(x, {method}, all_layouts[seed % 4]);
      const bool may_break_down =
          method == Method::cholqr2 || method == Method::shifted_cholqr3 || method == Method::svqb2;
      if (may_break_down && result.status == Status::breakdown) continue;
      ASSERT_EQ(result.status, Status::ok);
      EXPECT_LT(scaled_distance(inner_products(r, r), gram) / eps<S>, few);
      if (method == Method::svqb2 && result.rank < x.cols) continue;
      EXPECT_LT(singular_value_error(precise, r), few);
    }
  }
}

TYPED_TEST(Structured, QAndTheCentredAndTheStreamedFactorAreRight) {
  using S = TypeParam;
  for (unsigned seed = 100; seed < 100 + trials(10); ++seed) {
    SCOPED_TRACE(seed);
    const auto x = structured_matrix<S>(seed);
    expect_orthonormal(x);
    EXPECT_LT(PreciselyCentred<S>(x).factor_error(factor_of(x, centring()).r), few);
    Accumulator<S> rows(Space(), x.cols);
    for (Index count = 1; rows.rows() < x.rows; count += count / 2 + 1)
      append(rows, x.block(rows.rows(), 0, std::min(count, x.rows - rows.rows()), x.cols));
    EXPECT_LT(factor_error(x, factor_so_far(rows)), few);
  }
}

TYPED_TEST(Structured, FitsAreAsGoodAsTheirConditionAllows) {
  using S = TypeParam;
  int checked = 0;
  for (unsigned seed = 200; seed < 200 + trials(20); ++seed) {
    SCOPED_TRACE(seed);
    auto a = structured_matrix<S>(seed);
    for (Index j = 0; j < a.cols; ++j) {
      const long double norm = frobenius_norm(a.block(0, j, a.rows, 1));
      if (norm > 0) a.scale_column(j, std::ldexp(Real<S>(1), -std::ilogb(norm)));
    }
    const auto sigma = lapack_singular_values(a);
    const double condition = sigma.front() / sigma.back();
    if (!(condition * eps<S> < 1e-3)) continue;
    const auto b = product(a, random_matrix<S>(a.cols, 1, seed));
    const auto found = solve(a, b, {Method::tsqr});
    EXPECT_EQ(found.result.rank, a.cols);
    EXPECT_LT(column_error(found.x, precise_solution(a, b)), few * condition);
    ++checked;
  }
  EXPECT_GE(checked, 4);
}

// In one lane the first column's squares underflow, while its products with the second do not.
TYPED_TEST(Structured, SquaresThatUnderflowSpoilNoReflector) {
  using S = TypeParam;
  const auto small = Real<S>(by_precision<S>(7e-20, 1e-154));
  for (const Index m : {5, 9, 17, 33, 1000}) {
    for (const Real<S> first : {Real<S>(0), 50 * small, 3000 * small}) {
      Matrix<S> x(m, 2, 1);
      for (Index i = 0; i < m; ++i) x(i, 0) = i == 0 ? first : i == 1 ? 1 : small;
      const auto r = expect_good_factor(x, {Method::tsqr}).r;
      EXPECT_NEAR(std::real(r(1, 1)) / std::sqrt(m - 1), 1, few * eps<S>) << m;
    }
  }
}

TEST(StructuredInDouble, NarrowGaussianBumpsFitToAllDigits) {
  const auto t = evenly_spaced(10000);
  const auto a =
      side_by_side(basis_matrix<double>(Basis::gaussian, t, 20, 0.01), Matrix<double>(10000, 1, 1));
  Matrix<double> b(10000, 1);
  b.for_each([&](Index i, Index j) { b(i, j) = std::sin(7 * t[i]) + 1; });
  const auto expected = precise_solution(a, b);
  for (const Method method : all_methods)
    EXPECT_LT(distance(solve(a, b, {method}).x, expected), 1e-13) << to_string(method);
}

// With AVX-512, the triangular solve uses SolveByLevels at these widths, if L1 is large enough.
TEST(StructuredInDouble, WideBasesOfLocalFunctionsHaveAGoodFactorByTheSolve) {
  std::mt19937 engine(1);
  Index n = 97;
  for (const Basis basis : {Basis::gaussian, Basis::logistic, Basis::indicator}) {
    const auto x = basis_matrix<double>(basis, sorted_points(2500, engine), n, 0.5 / double(n));
    const auto precise = convert<double>(precise_factor(x));
    for (const Method method : {Method::cholqr2, Method::sampled_cholqr})
      EXPECT_LT(singular_value_error(precise, expect_good_factor(x, {method}).r), few) << n;
    n += 47;
  }
}

TEST(StructuredInFloat, AVandermondeMatrixOf128ColumnsHasAGoodFactor) {
  expect_good_factor(basis_matrix<float>(Basis::polynomial, evenly_spaced(129), 128, 1));
}

}  // namespace skinnyqr::testing
