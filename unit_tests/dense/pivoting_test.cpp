// Column pivoting in factor_pivoted and orthonormalize: the order of the columns and the rank.
#include <numeric>

#include "testing/lapack_reflectors.hpp"
#include "testing/support.hpp"

namespace skinnyqr::testing {

struct Pivots {
  int rank;
  std::vector<int> order;
  Result result = {};

  std::vector<int> dependent() const { return {order.begin() + rank, order.end()}; }
  std::vector<int> independent() const { return {order.begin(), order.begin() + rank}; }
};

/// A permutation in the default execution space's memory.
struct StagedOrder {
  Kokkos::View<int*, Space::memory_space> view;

  explicit StagedOrder(Index n) : view("permutation", n) {}
  std::vector<int> read() const {
    const auto host = Kokkos::create_mirror_view_and_copy(Kokkos::HostSpace(), view);
    std::vector<int> order(host.data(), host.data() + host.size()), all(order.size());
    std::iota(all.begin(), all.end(), 0);
    EXPECT_TRUE(std::is_permutation(order.begin(), order.end(), all.begin()));
    return order;
  }
};

template <class S>
Pivots checked_factor(const Matrix<S>& x, const Options& options = {},
                      Layout layout = Layout::left) {
  const Staged<S> input(x, layout), r(x.cols, x.cols, layout);
  const StagedOrder order(x.cols);
  const Result result = factor_pivoted(Space(), input.view(), r.view(), order.view, options);
  EXPECT_TRUE(input.unchanged());
  EXPECT_TRUE(is_canonical_triangle(r.read()));
  EXPECT_LT(factor_error(columns_in_order(x, order.read()), r.read()), few);
  return {result.rank, order.read(), result};
}

template <class S>
Pivots checked_q(const Matrix<S>& x, const Options& options = {}, Layout layout = Layout::left) {
  const Staged<S> q(x, layout), r(x.cols, x.cols, layout);
  const StagedOrder order(x.cols);
  const Result result = orthonormalize(Space(), q.view(), r.view(), order.view, options);
  EXPECT_TRUE(is_canonical_triangle(r.read()));
  EXPECT_LT(orthogonality_error(q.read()), few);
  EXPECT_LT(residual_error(columns_in_order(x, order.read()), q.read(), r.read()), few);
  return {result.rank, order.read(), result};
}

/// The smallest singular value of the given columns of x, each scaled to norm 1, by LAPACK.
template <class S>
double independence(const Matrix<S>& x, const std::vector<int>& columns) {
  auto part = convert<Wide<S>>(columns_in_order(x, columns));
  for (Index j = 0; j < part.cols; ++j) {
    const long double norm = frobenius_norm(part.block(0, j, part.rows, 1));
    if (norm > 0) part.scale_column(j, 1 / norm);
  }
  return lapack_singular_values(part).back();
}

SKINNYQR_SUITE_FOR_EACH_SCALAR(Pivoting);

TYPED_TEST(Pivoting, AtFullRankChoosesAsGeqp3Does) {
  using S = TypeParam;
  unsigned seed = 0;
  for (const Index n : {1, 2, 5, 12, 33}) {
    for (const Method method : all_methods) {
      std::mt19937 engine(++seed);
      auto x = random_matrix<S>(rows_for(method, n, 400), n, seed);
      std::vector<int> sizes(n);
      std::iota(sizes.begin(), sizes.end(), 0);
      std::shuffle(sizes.begin(), sizes.end(), engine);
      for (Index j = 0; j < n; ++j) x.scale_column(j, Real<S>(std::pow(1.5, sizes[j])));
      // Make column 1 long, but nearly parallel to column 2.
      for (Index i = 0; n > 2 && i < x.rows; ++i)
        x(i, 1) =
            x(i, 2) * Real<S>(0.9) + x(i, 1) * Real<S>(std::pow(1.5, sizes[2] - sizes[1] - 4.5));
      const auto expected = Reflectors::of(x, true).permutation;
      const Layout layout = all_layouts[seed % 4];
      for (const Pivots& found :
           {checked_factor(x, {method}, layout), checked_q(x, {method}, layout)}) {
        EXPECT_EQ(found.rank, n);
        expect_method(found.result, method);
        EXPECT_EQ(found.order, expected) << seed;
      }
    }
  }
}

TYPED_TEST(Pivoting, PutsIndependentColumnsFirstInAnyUnits) {
  using S = TypeParam;
  for (unsigned seed = 0; seed < trials(40); ++seed) {
    SCOPED_TRACE(seed);
    std::mt19937 engine(seed);
    const Index n = 2 + Index(engine() % 14), rank = 1 + Index(engine() % (n - 1));
    auto mix = side_by_side(identity<S>(rank, rank), whole_numbers<S>(rank, n - rank, 1, engine));
    std::vector<int> order(n);
    std::iota(order.begin(), order.end(), 0);
    std::shuffle(order.begin(), order.end(), engine);
    auto x = product(whole_numbers<S>(200, rank, 100, engine), columns_in_order(mix, order));
    const auto in_equal_units = checked_factor(x).dependent();
    const int range = std::numeric_limits<Real<S>>::max_exponent - 20;
    for (Index j = 0; j < n; ++j)
      x.scale_column(j, std::ldexp(Real<S>(1), int(engine() % (2 * range)) - range));
    EXPECT_EQ(checked_factor(x).dependent(), in_equal_units);
    for (const Pivots& found : {checked_factor(x), checked_q(x)}) {
      ASSERT_EQ(found.rank, rank);
      EXPECT_GT(independence(x, found.independent()), 0.02);
    }
  }
}

TYPED_TEST(Pivoting, NamesTheLaterOfTwoCopiesAndEveryZeroColumn) {
  using S = TypeParam;
  auto x = columns_in_order(random_matrix<S>(100, 3), {0, 0, 1, 1, 2, 1});
  x.scale_column(0, 0);
  x.scale_column(3, 1024);
  for (const Pivots& found : {checked_factor(x), checked_q(x)})
    EXPECT_EQ(found.dependent(), (std::vector<int>{0, 3, 5}));
  EXPECT_EQ(checked_q(Matrix<S>(9, 3)).dependent(), (std::vector<int>{0, 1, 2}));
}

TYPED_TEST(Pivoting, TakesWideAndEmptyMatrices) {
  using S = TypeParam;
  EXPECT_EQ(checked_factor(random_matrix<S>(2, 5)).rank, 2);
  EXPECT_EQ(checked_factor(Matrix<S>(0, 2)).rank, 0);
  EXPECT_EQ(checked_q(Matrix<S>(4, 0)).rank, 0);
}

/// Kahan's matrix. It is upper triangular, and its column norms are so nearly equal that geqp3
/// exchanges no columns.
Matrix<double> kahan(Index n, double cosine) {
  Matrix<double> k(n, n);
  k.for_each([&](Index i, Index j) {
    const double entry = i == j ? 1 : i < j ? -cosine : 0;
    k(i, j) = entry * std::pow(1 - cosine * cosine, double(i) / 2) * (1 - 1e-6 * double(j));
  });
  return k;
}

Matrix<double> tall_kahan(Index n, double cosine) {
  const auto q = Reflectors::of(random_matrix<double>(300, n)).q();
  Matrix<double> real_q(q.rows, n);
  q.for_each([&](Index i, Index j) { real_q(i, j) = q(i, j).real(); });
  return product(real_q, kahan(n, cosine));
}

TEST(KahansMatrix, AtFullRankIsLeftInOrderAsByGeqp3) {
  const auto x = tall_kahan(30, 0.3);
  const Pivots found = checked_factor(x);
  EXPECT_EQ(found.rank, 30);
  EXPECT_EQ(found.order, Reflectors::of(x, true).permutation);
}

TEST(KahansMatrix, LosesTheRightColumnWhereGeqp3DoesNot) {
  const Index n = 100;
  const auto x = tall_kahan(n, 0.35);
  const auto sigma = lapack_singular_values(x);
  ASSERT_LT(sigma[n - 1], 1e-14);
  EXPECT_LT(independence(x, Pivots{n - 1, Reflectors::of(x, true).permutation}.independent()),
            1e-8);
  for (const Pivots& found : {checked_factor(x), checked_q(x)}) {
    ASSERT_EQ(found.rank, n - 1);
    EXPECT_GT(independence(x, found.independent()), sigma[n - 2] / 2);
  }
}

TEST(PivotingInDouble, FollowsTheTolerance) {
  auto x = random_matrix<double>(100, 3);
  for (Index i = 0; i < 100; ++i) x(i, 2) = x(i, 0) + 1e-6 * x(i, 2);
  EXPECT_EQ(checked_factor(x).rank, 3);
  EXPECT_EQ(checked_factor(x, {Method::automatic, 1e-4}).dependent(), std::vector<int>{2});
}

TEST(PivotingInDouble, WithAnInterceptAConstantColumnIsDependent) {
  auto x = random_matrix<double>(100, 3);
  for (Index i = 0; i < 100; ++i) x(i, 2) = x(i, 0) + 1e-6 * x(i, 2);
  for (Index i = 0; i < 100; ++i) x(i, 1) = 7;
  const Staged<double> r(3, 3), means(3, 1);
  const StagedOrder order(3);
  EXPECT_EQ(factor_pivoted(Space(), Staged<double>(x).view(), r.view(), order.view, centring(),
                           means.vector())
                .rank,
            2);
  EXPECT_EQ(order.read()[2], 1);
  EXPECT_EQ(means.read()(1, 0), 7);
}

TEST(PivotingInDouble, ANonFiniteResultLeavesEverythingAsItWas) {
  const double large = std::numeric_limits<double>::max() * 0.8;
  // This matrix's R is finite, but overflows once pivoting puts the longer column first.
  const auto overflowing = Matrix<double>::by_rows({{1, large}, {0, large}, {0, 0}});
  for (const auto& bad : {overflowing, Matrix<double>(3, 2, not_a_number<double>)}) {
    const Staged<double> x(bad), r(2, 2);
    const Kokkos::View<int*, Kokkos::HostSpace> order("permutation", 2);
    EXPECT_EQ(factor_pivoted(Space(), x.view(), r.view(), order).status, Status::non_finite);
    EXPECT_EQ(orthonormalize(Space(), x.view(), r.view(), order).status, Status::non_finite);
    EXPECT_TRUE(x.unchanged() && r.unchanged() && order(0) == 0 && order(1) == 0);
  }
}

TEST(PivotingInDouble, WrongExtentsAreNamed) {
  const Staged<double> x(random_matrix<double>(3, 2)), r(2, 2);
  const Kokkos::View<int*, Kokkos::HostSpace> order("permutation", 2), three("permutation", 3);
  expect_misuse([&] { return factor_pivoted(Space(), x.view(), r.view(), three); },
                "factor_pivoted: permutation is 3 x 1, but must be 2 x 1");
  expect_misuse([&] { return orthonormalize(Space(), x.view(), r.view(), three); },
                "permutation is 3 x 1");
  expect_misuse(
      [&] { return orthonormalize(Space(), Staged<double>(1, 2).view(), r.view(), order); },
      "2 orthonormal columns do not fit in 1 rows");
  EXPECT_TRUE(x.unchanged() && r.unchanged() && order(0) == 0 && order(1) == 0);
}

}  // namespace skinnyqr::testing
