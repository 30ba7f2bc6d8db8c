// The CPU's sweeps, which are its inner loops down the rows of a tile. Each is compiled for a few
// block sizes, and these tests choose widths that reach them all.
#include "testing/fits.hpp"
#include "testing/orthonormal.hpp"

namespace skinnyqr::testing {

SKINNYQR_SUITE_FOR_EACH_SCALAR(HostSweeps);

// The sweeps read the whole tiles of a column-major matrix in place, without a copy.
TYPED_TEST(HostSweeps, FoldWholeTilesAtEveryBlockSize) {
  for (int n = 1; n <= 12; ++n) {
    for (const Method method : {Method::tsqr, Method::cholqr2}) {
      expect_good_factor(random_matrix<TypeParam>(1000, n, n), {method, -1, 0, {0, 0, 12}});
    }
  }
}

// Without weights, the sweeps read A in place and B from the tile. With weights, both are copied to
// the tile.
TYPED_TEST(HostSweeps, SolveWithBothBlocksOfAFit) {
  using S = TypeParam;
  for (const Index n : {5, 8, 11, 12, 21}) {
    const auto a = random_matrix<S>(900, n, n), x = random_matrix<S>(n, 3);
    Matrix<Real<S>> weights(a.rows, 1);
    for (Index i = 0; i < a.rows; ++i) weights(i, 0) = Real<S>(i % 3);
    for (const Method method : {Method::cholqr2, Method::svqb2}) {
      EXPECT_LT(column_error(solve(a, product(a, x), {method}).x, x), few) << n;
      EXPECT_LT(column_error(solve(a, product(a, x), {method}, weights).x, x), few) << n;
    }
  }
}

// For a narrow X, the sweeps read a column-major basis in place, a few columns at a time.
TYPED_TEST(HostSweeps, ProjectWholeTilesAtEveryBlockSize) {
  using S = TypeParam;
  for (Index k = 1; k <= 9; ++k) {
    const auto v = expect_orthonormal(random_matrix<S>(500, k)).q;
    for (Index n = 1; n <= 9; ++n) {
      auto x = random_matrix<S>(500, n, 2);
      if (n % 3 == 0) x.scale_column(1, std::numeric_limits<Real<S>>::max() / 1024);
      EXPECT_EQ(
          expect_orthonormal(v, x, Layout::padded, {Method::automatic, -1, 0, {0, 0, 12}}).rank, n);
    }
  }
}

// A single contiguous column is not copied to the tile, and is multiplied by a few columns of the
// basis at a time.
TYPED_TEST(HostSweeps, ProjectOneColumnAtEveryWidthOfTheBasis) {
  using S = TypeParam;
  using Limits = std::numeric_limits<Real<S>>;
  const std::array<Real<S>, 3> units{1, Limits::max() / 4096, Limits::min() * 4096};
  for (Index k = 0; k <= 26; ++k) {
    for (const Index m : {k + 1, 31 + k, 760 + 61 * k}) {
      const auto v = k == 0 ? Matrix<S>(m, 0) : expect_orthonormal(random_matrix<S>(m, k)).q;
      auto x = random_matrix<S>(m, 1, 2);
      for (Index i = 0; k > 0 && i < m; ++i) x(i, 0) += Real<S>(30) * v(i, k - 1);
      x.scale_column(0, units[(k + m) % 3]);
      EXPECT_EQ(expect_orthonormal(v, x, k % 2 == 0 ? Layout::left : Layout::padded).rank, 1);
    }
  }
}

}  // namespace skinnyqr::testing
