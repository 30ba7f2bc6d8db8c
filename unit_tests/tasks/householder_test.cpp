#include "testing/lapack_reflectors.hpp"
#include "testing/support.hpp"

namespace skinnyqr::testing {

template <class S>
struct Form {
  Result result;
  Matrix<S> a, tau;

  Matrix<S> times(const Matrix<S>& c, Apply form, Layout layout = Layout::left) const {
    const Staged<S> reflectors(a, layout), factors(tau), product(c, layout);
    EXPECT_EQ(apply_q(Space(), reflectors.view(), factors.vector(), product.view(), form).status,
              Status::ok);
    EXPECT_TRUE(reflectors.unchanged() && factors.unchanged());
    return product.read();
  }
};

/// Checks that LAPACK's orgqr makes a QR of x from it.
template <class S>
Form<S> checked_form(const Matrix<S>& x, Method method = Method::automatic,
                     Layout layout = Layout::left) {
  SCOPED_TRACE(::testing::Message() << x.rows << " x " << x.cols << ", " << to_string(method));
  const Staged<S> a(x, layout), tau(std::min(x.rows, x.cols), 1, Layout::strided);
  Form<S> form{householder(Space(), a.view(), tau.vector(), {method}), a.read(), tau.read()};
  EXPECT_EQ(form.result.status, Status::ok);
  EXPECT_LT(householder_error(x, form.a, form.tau), few);
  for (Index j = 0; j < form.tau.rows; ++j) EXPECT_EQ(std::imag(form.a(j, j)), 0);
  return form;
}

template <class S>
class Householder : public ::testing::Test {};
TYPED_TEST_SUITE(Householder, Scalars, );

TYPED_TEST(Householder, StoresWhatGeqrfStores) {
  using S = TypeParam;
  unsigned seed = 0;
  for (const Index n : {1, 2, 7, 16, 45}) {
    for (const Method method : all_methods) {
      ++seed;
      const auto x = random_matrix<S>(300 + seed, n, seed);
      const auto form = checked_form(x, method, all_layouts[seed % 4]);
      const auto expected = Reflectors::of(x);
      EXPECT_EQ(form.result.rank, n);
      EXPECT_LT(distance(convert<Complex16>(form.tau), expected.tau), few * eps<S>);
      auto v = form.a;
      auto expected_v = expected.a;
      for (Index j = 0; j < n; ++j) {
        for (Index i = 0; i <= j; ++i) expected_v(i, j) = v(i, j) = i == j ? 1 : 0;
      }
      EXPECT_LT(column_error(v, expected_v), few);
      EXPECT_LT(column_error(form.a, expected.a), few);
    }
  }
}

TYPED_TEST(Householder, ServesAnyConditionAndRank) {
  using S = TypeParam;
  for (const double condition : {1e2, 1e6, 1e12, 1e20, 1e40}) {
    for (const Index m : {13, 500}) checked_form(with_condition<S>(m, 12, condition));
  }
  auto x = columns_in_order(random_matrix<S>(200, 3), {0, 0, 1, 2, 1, 0});
  x.scale_column(0, 0);
  EXPECT_EQ(checked_form(x).result.rank, 3);
  EXPECT_EQ(checked_form(x, Method::tsqr).result.rank, 3);
  EXPECT_EQ(checked_form(Matrix<S>(50, 4)).result.rank, 0);
  EXPECT_EQ(checked_form(identity<S>(50, 4)).result.rank, 4);
}

TYPED_TEST(Householder, ServesSquareAndWideMatrices) {
  using S = TypeParam;
  for (const Index m : {1, 5, 9, 10})
    EXPECT_EQ(checked_form(random_matrix<S>(m, 9)).result.rank, std::min<Index>(m, 9));
  EXPECT_EQ(checked_form(Matrix<S>(6, 6, 3)).result.rank, 1);
  const auto square = random_matrix<S>(6, 6);
  EXPECT_LT(distance(convert<Complex16>(checked_form(square).tau), Reflectors::of(square).tau),
            few * few * eps<S>);
  for (const auto& empty : {Matrix<S>(0, 3), Matrix<S>(3, 0)})
    EXPECT_EQ(householder(Space(), Staged<S>(empty).view(), Staged<S>(0, 1).vector()).rank, 0);
}

TYPED_TEST(Householder, SpansTheExponentRange) {
  using S = TypeParam;
  using Limits = std::numeric_limits<Real<S>>;
  for (const Index m : {4, 100}) {
    for (const double condition : {1.0, 100.0}) {
      auto x = with_condition<S>(m, 4, condition);
      x.scale_column(0, Limits::min() * 1024);
      x.scale_column(2, Limits::max() / 16);
      EXPECT_EQ(checked_form(x).result.rank, 4);
      EXPECT_EQ(checked_form(x, Method::tsqr).result.rank, 4);
    }
  }
}

TYPED_TEST(Householder, AppliesQAsOrmqrDoes) {
  using S = TypeParam;
  unsigned seed = 0;
  for (const auto& [m, n, p] : {std::array<Index, 3>{500, 1, 1},
                                {500, 5, 3},
                                {333, 16, 70},
                                {150, 40, 300},
                                {400, 270, 2},
                                {6, 6, 4},
                                {3, 7, 2}}) {
    const auto form = checked_form(with_condition<S>(m, n, n > 100 ? 1 : 1e9, ++seed));
    const auto c = random_matrix<S>(m, p, seed + 100);
    for (const Apply side : {Apply::q, Apply::adjoint}) {
      EXPECT_LT(column_error(form.times(c, side, all_layouts[seed % 4]),
                             Reflectors::stored(form.a, form.tau).times(c, side)),
                few)
          << m << " x " << n;
    }
  }
}

TYPED_TEST(Householder, AppliesQToColumnsOfAnySize) {
  using S = TypeParam;
  using Limits = std::numeric_limits<Real<S>>;
  const auto x = random_matrix<S>(100, 3);
  const auto form = checked_form(x);
  auto c = columns_in_order(x, {0, 1, 2, 0});
  const auto expected = Reflectors::stored(form.a, form.tau).times(c, Apply::adjoint);
  const Real<S> scales[] = {Real<S>(Limits::max() * 0.99 / frobenius_norm(c.block(0, 0, 100, 1))),
                            Limits::min() * 1024, 1, Limits::max() / 1048576};
  auto scaled = convert<std::complex<long double>>(expected);
  for (Index j = 0; j < 4; ++j) {
    c.scale_column(j, scales[j]);
    scaled.scale_column(j, scales[j]);
  }
  EXPECT_LT(column_error(form.times(c, Apply::adjoint), scaled), few);
}

TEST(HouseholderInDouble, AppliesLapacksOwnReflectors) {
  auto x = random_matrix<Complex16>(80, 6);
  x.scale_column(0, 0);  // so that tau(0) is 0
  const auto reflectors = Reflectors::of(x);
  const auto c = random_matrix<Complex16>(80, 2, 2);
  const Form<Complex16> form{{}, reflectors.a, reflectors.tau};
  EXPECT_LT(column_error(form.times(c, Apply::q), reflectors.times(c, Apply::q)), few);
}

TEST(HouseholderInDouble, FactorsThePanelsOfABlockedQr) {
  const Index m = 200, n = 48, panel = 16;
  const auto x = with_condition<double>(m, n, 1e10);
  const Staged<double> a(x, Layout::padded), tau(n, 1);
  const Plan<double> plan{Space()};
  for (Index j = 0; j < n; j += panel) {
    const auto below = Kokkos::subview(a.view(), std::pair(j, m), std::pair(j, n));
    const auto columns = [&](Index first, Index last) {
      return Kokkos::subview(below, Kokkos::ALL, std::pair(first, last));
    };
    const auto factors = Kokkos::subview(tau.vector(), std::pair(j, j + panel));
    ASSERT_EQ(householder(plan, columns(0, panel), factors).status, Status::ok);
    if (j + panel == n) break;
    ASSERT_EQ(apply_q(plan, below, factors, columns(panel, n - j), Apply::adjoint).status,
              Status::ok);
  }
  EXPECT_LT(householder_error(x, a.read(), tau.read()), few);
}

TEST(HouseholderInDouble, AFailureLeavesXAsItWas) {
  for (const Index m : {2, 50}) {
    auto with_nan = random_matrix<double>(m, 2);
    with_nan(m - 1, 1) = not_a_number<double>;
    for (const auto& bad : {with_nan, Matrix<double>(m, 2, std::numeric_limits<double>::max())}) {
      const Staged<double> x(bad), tau(2, 1);
      EXPECT_EQ(householder(Space(), x.view(), tau.vector()).status, Status::non_finite);
      EXPECT_TRUE(x.unchanged() && tau.unchanged());
    }
  }
  const Staged<double> x(Matrix<double>(50, 2, 1)), tau(2, 1), three(3, 1);
  EXPECT_EQ(householder(Space(), x.view(), tau.vector(), {Method::cholqr2}).status,
            Status::breakdown);
  expect_misuse([&] { return householder(Space(), x.view(), three.vector()); },
                "householder: tau has 3 entries, but must have min(m, n) = 2");
  EXPECT_TRUE(x.unchanged() && tau.unchanged());
}

TEST(HouseholderInDouble, AFailureLeavesCAsItWas) {
  const auto x = random_matrix<double>(50, 2);
  const auto form = checked_form(x);
  const Staged<double> a(form.a), tau(form.tau), c(random_matrix<double>(50, 40));
  const auto apply = [&](const auto& reflectors, const auto& factors, const auto& to) {
    return apply_q(Space(), reflectors.view(), factors.vector(), to.view(), Apply::adjoint).status;
  };
  for (const Index row : {0, 49}) {
    auto with_nan = c.read(), too_long = c.read();
    with_nan(row, 39) = not_a_number<double>;
    for (Index i = 0; i < 50; ++i) too_long(i, 39) = x(i, 0) * std::numeric_limits<double>::max();
    for (const auto& bad : {with_nan, too_long}) {
      const Staged<double> to(bad);
      EXPECT_EQ(apply(a, tau, to), Status::non_finite);
      EXPECT_TRUE(to.unchanged());
    }
  }
  EXPECT_EQ(apply(a, Staged<double>(2, 1), c), Status::non_finite);
  EXPECT_EQ(apply(Staged<double>(50, 2), tau, c), Status::non_finite);
  expect_misuse([&] { return apply(Staged<double>(x), tau, c); },
                "column 0 of X and its tau are not a reflector");
  expect_misuse([&] { return apply(a, Staged<double>(3, 1), c); },
                "tau has 3 entries, but X has only 2 columns");
  expect_misuse([&] { return apply(Staged<double>(1, 2), tau, Staged<double>(1, 2)); },
                "X has only 1 rows");
  expect_misuse([&] { return apply(a, tau, Staged<double>(49, 1)); },
                "C is 49 x 1, but must be 50 x 1");
  expect_misuse([&] { return apply(a, tau, a); }, "C (50 x 2) overlaps X");
  EXPECT_TRUE(a.unchanged() && c.unchanged());
}

}  // namespace skinnyqr::testing
