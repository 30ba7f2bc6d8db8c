// The Gram kernels, and the range of each method.
#include "testing/support.hpp"

namespace skinnyqr::testing {

template <class S>
class Methods : public ::testing::Test {};
TYPED_TEST_SUITE(Methods, Scalars, );

template <class S>
void expect_gram_kernels(const Matrix<S>& y, Index product_columns, Layout layout) {
  const Index n = y.cols;
  const auto b = random_matrix<S>(n, product_columns, 99);
  const auto r = convert<S>(factor_of(random_matrix<S>(Index(8) * n, n)).r);
  const auto expect_gram = [&](const Matrix<S>& of, const auto& call) {
    const Staged<S> g(of.cols, of.cols);
    ASSERT_EQ(call(g.view()).status, Status::ok);
    EXPECT_LT(scaled_distance(convert<Wide<S>>(g.read()), inner_products(of, of)), few * eps<S>)
        << n;
  };
  const Staged<S> plain(y, layout), times_r(product(y, r)), staged_r(r), staged_b(b);
  expect_gram(y, [&](auto g) { return gram(Space(), plain.view(), g); });
  expect_gram(y,
              [&](auto g) { return gram_of_solve(Space(), times_r.view(), staged_r.view(), g); });
  expect_gram(product(y, b),
              [&](auto g) { return gram_of_product(Space(), plain.view(), staged_b.view(), g); });
}

TYPED_TEST(Methods, GramKernelsMatchLongDouble) {
  for (int n = 1; n <= 64; ++n)
    expect_gram_kernels(random_matrix<TypeParam>(300 + 7 * n, n, n), 1 + n * 7 % 23,
                        all_layouts[n % 4]);
}

// On the host each narrow width has sweeps of its own, which read unaligned columns where they lie.
TYPED_TEST(Methods, GramKernelsReadSeveralTilesInPlace) {
  for (int n = 1; n <= 18; ++n)
    expect_gram_kernels(random_matrix<TypeParam>(2000 + n, n, n), n, Layout::padded);
}

// Each product keeps only a few bits as a subnormal number, but their sum is a normal one.
TYPED_TEST(Methods, GramKeepsTheDigitsOfSubnormalProducts) {
  using S = TypeParam;
  auto x = random_matrix<S>(100000, 3);
  const Real<S> tiny = std::sqrt(std::numeric_limits<Real<S>>::min()) / 64;
  for (const Index j : {0, 2}) x.scale_column(j, tiny);
  const Staged<S> staged(x), g(3, 3);
  ASSERT_EQ(gram(Space(), staged.view(), g.view()).status, Status::ok);
  EXPECT_LT(scaled_distance(convert<Wide<S>>(g.read()), inner_products(x, x)), few * eps<S>);
}

TYPED_TEST(Methods, AreRightOrSaySoAtEveryCondition) {
  const bool single = sizeof(Real<TypeParam>) == sizeof(float);
  for (const Index n : {3, 24}) {
    for (int digits = 0; digits <= 16; ++digits) {
      auto x = with_condition<TypeParam>(2000, n, std::pow(10.0, digits), digits);
      for (const Method method : all_methods) {
        SCOPED_TRACE(::testing::Message()
                     << to_string(method) << ", n " << n << ", condition 1e" << digits);
        const int range = method == Method::shifted_cholqr3                      ? (single ? 3 : 10)
                          : method == Method::cholqr2 || method == Method::svqb2 ? (single ? 2 : 6)
                                                                                 : 16;
        const auto [result, r] = factor_of(x, {method});
        if (digits > range && result.status == Status::breakdown) continue;
        ASSERT_EQ(result.status, Status::ok);
        EXPECT_LT(factor_error(x, r), few);
        if (result.rank == n || digits <= range) {
          EXPECT_LT(singular_value_error(x, r), few);
        }
      }
    }
  }
}

// LAPACK's eigenvectors, taken as they come, cost 12 to 30 eps at these widths.
TYPED_TEST(Methods, SvqbDoesNotInheritTheErrorOfItsEigenvectors) {
  for (const Index n : {40, 64}) {
    const auto x = with_condition<TypeParam>(300, n, 100);
    EXPECT_LT(factor_error(x, factor_of(x, {Method::svqb2}).r), 12) << n;
  }
}

TEST(MethodCases, ColumnScalesDoNotShrinkTheRange) {
  auto x = with_condition<double>(3000, 64, 1e6);
  for (Index j = 0; j < x.cols; ++j) x.scale_column(j, std::pow(10.0, 9 * double(j) - 290));
  for (const Method method : all_methods)
    EXPECT_EQ(expect_good_factor(x, {method}).result.rank, 64);
}

TYPED_TEST(Methods, SvqbGivesBAndZAndTruncates) {
  using S = TypeParam;
  const auto independent = with_condition<S>(800, 6, 10);
  const auto x = side_by_side(independent, independent.block(0, 1, 800, 2));
  const Staged<S> input(x), b(8, 8), z(8, 8);
  const Staged<Real<S>> sigma(8, 1);
  const Result result = svqb(Space(), input.view(), b.view(), z.view(), sigma.vector());
  ASSERT_EQ(result.status, Status::ok);
  ASSERT_EQ(result.rank, 6);
  const auto q = product(x, b.read());
  EXPECT_LT(orthogonality_error(q.block(0, 0, 800, 6)), 10 * few);
  EXPECT_LT(residual_error(x, q, z.read()), 10 * few);
  const auto expected = lapack_singular_values(x);
  for (int j = 0; j < 8; ++j)
    EXPECT_NEAR(sigma.read()(j, 0), expected[j], few * eps<S> * expected[0]);
}

/// Modified Gram-Schmidt in long double. Where a few rows hold all the weight, some LAPACKs'
/// own singular values are 100 eps off.
Matrix<double> precise_factor(const Matrix<double>& x) {
  auto q = convert<long double>(x);
  Matrix<double> r(x.cols, x.cols);
  for (Index k = 0; k < x.cols; ++k) {
    const auto dots = inner_products(q.block(0, k, x.rows, 1), q);
    for (Index j = k; j < x.cols; ++j) {
      r(k, j) = double(dots(0, j) / std::sqrt(dots(0, k)));
      const long double multiple = dots(0, j) / dots(0, k);
      for (Index i = 0; j > k && i < x.rows; ++i) q(i, j) -= multiple * q(i, k);
    }
  }
  return r;
}

TEST(MethodCases, TheSampleIsUsedOnlyWhenItProvesRight) {
  for (const double condition : {1.0, 1e6, 1e12}) {
    auto x = with_condition<double>(60000, 12, condition);
    const auto even = expect_good_factor(x, {Method::sampled_cholqr});
    EXPECT_EQ(even.result.method, Method::sampled_cholqr);
    EXPECT_LT(singular_value_error(x, even.r), few);

    for (Index j = 0; j < x.cols; ++j) x(31337, j) = x(777, j) = 1e9 * double(j % 5 - 2) + 1e8;
    for (const Method method : {Method::sampled_cholqr, Method::automatic}) {
      const auto heavy = expect_good_factor(x, {method});
      EXPECT_EQ(heavy.result.method, Method::tsqr);
      EXPECT_LT(singular_value_error(precise_factor(x), heavy.r), few);
    }
  }
}

}  // namespace skinnyqr::testing
