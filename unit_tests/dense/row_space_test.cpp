// Low-rank matrices of many columns. Their row space comes from a QLP factorization if the singular
// values have a clear gap.
#include "testing/fits.hpp"

namespace skinnyqr::testing {
namespace {

constexpr Index low_rank = 30, wide_columns = 70;

/// Returns a matrix whose rows are random combinations of `rows`. The coefficients of the last of
/// `rows` are scaled by `weakest`.
template <class S>
Matrix<S> of_low_rank(const Matrix<S>& rows, double weakest) {
  auto combinations = random_matrix<S>(90, low_rank);
  combinations.scale_column(low_rank - 1, Real<S>(weakest));
  return product(combinations, rows);
}

template <class S>
inline constexpr std::array<double, 2> clear_and_narrow_gap{1, by_precision<S>(1e-3, 1e-9)};

}  // namespace

SKINNYQR_SUITE_FOR_EACH_SCALAR(RowSpace);

// A solution in the row space is the one of minimum norm.
TYPED_TEST(RowSpace, GivesTheShortestSolution) {
  using S = TypeParam;
  const auto rows = random_matrix<S>(low_rank, wide_columns, 2);
  const auto expected = product(adjoint(rows), random_matrix<S>(low_rank, 1, 3));
  for (const double weakest : clear_and_narrow_gap<S>) {
    const auto a = of_low_rank(rows, weakest);
    const auto found = solve(a, product(a, expected));
    EXPECT_EQ(found.result.rank, low_rank);
    EXPECT_LT(column_error(found.x, convert<Wide<S>>(expected)), few * 10 / weakest) << weakest;
  }
}

// The first half of the columns has rank 3, so pivoting must bring later columns forward.
TYPED_TEST(RowSpace, PutsIndependentColumnsFirst) {
  using S = TypeParam;
  auto rows = random_matrix<S>(low_rank, wide_columns, 2);
  rows.for_each([&](Index i, Index j) { rows(i, j) *= Real<S>(j < 35 && i >= 3 ? 0 : 1); });
  for (const double weakest : clear_and_narrow_gap<S>) {
    const auto x = of_low_rank(rows, weakest);
    const Staged<S> r(wide_columns, wide_columns);
    const Kokkos::View<int*, Kokkos::HostSpace> order("order", wide_columns);
    ASSERT_EQ(factor_pivoted(Space(), Staged<S>(x).view(), r.view(), order).rank, low_rank);
    const auto sigma = lapack_singular_values(x);
    const auto leading = lapack_singular_values(r.read().block(0, 0, low_rank, low_rank));
    EXPECT_GT(leading.back(), sigma[low_rank - 1] / wide_columns) << weakest;
  }
}

}  // namespace skinnyqr::testing
