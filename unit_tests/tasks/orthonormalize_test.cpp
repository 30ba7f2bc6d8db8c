// orthonormalize and orthonormalize_against, at any condition number, matrix rank and scale.
#include "testing/krylov_block.hpp"
#include "testing/orthonormal.hpp"

namespace skinnyqr::testing {

SKINNYQR_SUITE_FOR_EACH_SCALAR(Orthonormalize);

TYPED_TEST(Orthonormalize, HoldsAtEveryCondition) {
  for (int digits = 0; digits <= 20; digits += 2) {
    SCOPED_TRACE(digits);
    for (const Index n : {2, 13, 70}) {
      const auto x =
          with_condition<TypeParam>(digits % 4 == 0 ? 600 : n, n, std::pow(10.0, digits));
      expect_orthonormal(x, all_layouts[digits / 2 % 4]);
      expect_orthonormal(x, Layout::left, {Method::tsqr});
    }
  }
}

TYPED_TEST(Orthonormalize, CompletesRankDeficientBlocks) {
  using S = TypeParam;
  EXPECT_EQ(expect_orthonormal(Matrix<S>(50, 4)).rank, 0);
  EXPECT_EQ(expect_orthonormal(Matrix<S>(4, 4)).rank, 0);
  EXPECT_EQ(expect_orthonormal(Matrix<S>(5000, 9, 1)).rank, 1);
  auto x = side_by_side(identity<S>(300, 3), identity<S>(300, 4));
  x.scale_column(1, 0);
  EXPECT_EQ(expect_orthonormal(x).rank, 4);
}

TYPED_TEST(Orthonormalize, TakesExtremeScales) {
  using Limits = std::numeric_limits<Real<TypeParam>>;
  auto x = random_matrix<TypeParam>(rows_for(Method::sampled_cholqr, 3, 400), 3);
  x.scale_column(0, Limits::max() / 64);
  x.scale_column(2, Limits::min() * 4096);
  for (const Method method : all_methods)
    EXPECT_EQ(expect_orthonormal(x, Layout::left, {method}).rank, 3);
}

TYPED_TEST(Orthonormalize, ProjectsBlocksInAndNearTheBasis) {
  using S = TypeParam;
  for (const Index k : {1, 10, 270}) {
    const auto v = expect_orthonormal(random_matrix<S>(400, k, 5)).q;
    const auto outside = random_matrix<S>(400, 6, 6);
    for (const double share : {1.0, 1e-4, 1e-9, 1e-14, 0.0}) {
      SCOPED_TRACE(share);
      auto x = product(v, random_matrix<S>(k, 6, 7));
      x.for_each([&](Index i, Index j) { x(i, j) += outside(i, j) * Real<S>(share); });
      const int rank = expect_orthonormal(v, x, all_layouts[k % 4]).rank;
      if (share == 0 || share > 1e3 * eps<S>) {
        EXPECT_EQ(rank, share == 0 ? 0 : 6);
      }
    }
  }
}

TYPED_TEST(Orthonormalize, LeavesXAloneIfXOrVIsNotFinite) {
  using S = TypeParam;
  auto x = random_matrix<S>(3000, 4);
  auto v = identity<S>(3000, 2);
  const Staged<S> c(2, 4), r(4, 4), good(x);
  x(2999, 3) = v(2999, 1) = not_a_number<S>;
  const Staged<S> bad(x), bad_basis(v);
  EXPECT_EQ(orthonormalize(Space(), bad.view(), r.view()).status, Status::non_finite);
  EXPECT_EQ(
      orthonormalize_against(Space(), bad_basis.view(), good.view(), c.view(), r.view()).status,
      Status::non_finite);
  EXPECT_TRUE(bad.unchanged() && good.unchanged());
}

// Whether such a V is noticed, and in which round, depends on X.
TYPED_TEST(Orthonormalize, GivesXBackIfVIsFoundNotToBeOrthonormal) {
  using S = TypeParam;
  int breakdowns = 0;
  for (unsigned seed = 0; seed < trials(12); ++seed) {
    SCOPED_TRACE(seed);
    const Index k = seed % 2 == 0 ? 3 : 70, n = 1 + seed % 3;
    auto v = identity<S>(200, k);
    const auto x = random_matrix<S>(200, n, seed);
    v(0, 0) = Real<S>(1.5 + seed / 4.0);  // each round then makes X's first row larger
    const Staged<S> q(x), c(k, n), r(n, n);
    try {
      const Result result =
          orthonormalize_against(Space(), Staged<S>(v).view(), q.view(), c.view(), r.view());
      if (result.status == Status::ok) continue;
      ++breakdowns;
      EXPECT_EQ(result.status, Status::breakdown);
      EXPECT_LT(column_error(q.read(), x), few);
      EXPECT_EQ(c.read().entries, Matrix<S>(k, n).entries);
      EXPECT_EQ(r.read().entries, identity<S>(n, n).entries);
    } catch (const std::invalid_argument&) {
      EXPECT_TRUE(q.unchanged());
    }
  }
  EXPECT_GT(breakdowns, 0);
}

// The fast path (src/methods/krylov_step.hpp) computes no singular values, so it must leave any
// block near the rank tolerance to careful_rounds.hpp.
TYPED_TEST(Orthonormalize, JudgesTheRankByTheCallersTolerance) {
  using S = TypeParam;
  const auto v = identity<S>(300, 4);
  for (const double outside : {0.5, 0.02}) {
    auto x = identity<S>(300, 2);
    x(4, 0) = 1;
    x(5, 1) = Real<S>(outside);
    for (const double tolerance : {1e-4, 0.01, 0.1, 0.6}) {
      EXPECT_EQ(expect_orthonormal(v, x, Layout::left, {Method::automatic, tolerance}).rank,
                outside > tolerance ? 2 : 1)
          << outside << ", " << tolerance;
    }
  }
}

TYPED_TEST(Orthonormalize, TakesKrylovBlocksBesideBasesOfSeveralPanels) {
  int turn = 0;
  for (const auto& [k, n] :
       std::vector<std::pair<Index, Index>>{{257, 1}, {300, 2}, {520, 8}, {260, 19}}) {
    const KrylovBlock<TypeParam> block(k + n + 101, k, n);
    EXPECT_EQ(expect_orthonormal(block.v, block.x, all_layouts[turn++ / 3 * 2]).rank, n);
  }
}

TEST(OrthonormalizeInDouble, FindsTheFullRankOfAVandermondeMatrix) {
  Matrix<double> x(100, 16);
  x.for_each([&](Index i, Index j) { x(i, j) = std::pow(double(i) / 99, j); });
  EXPECT_EQ(expect_orthonormal(x).rank, 16);
}

TEST(OrthonormalizeInDouble, CountsOnlyWhatLiesOutsideTheBasis) {
  Matrix<double> x(6, 3);
  x(0, 0) = x(1, 0) = x(2, 1) = x(0, 2) = x(2, 2) = 1;
  const auto found = expect_orthonormal(identity<double>(6, 2), x);
  EXPECT_EQ(found.rank, 1);
  EXPECT_LT(distance(found.c, Matrix<double>::by_rows({{1, 0, 1}, {1, 0, 0}})), 1e-15);
}

}  // namespace skinnyqr::testing
