#include "testing/support.hpp"

namespace skinnyqr::testing {

template <class S>
struct Projected {
  int rank;
  Matrix<S> q, c;
};

/// With no columns in v, this goes through orthonormalize.
template <class S>
Projected<S> expect_orthonormal(const Matrix<S>& v, const Matrix<S>& x,
                                Layout layout = Layout::left, const Options& options = {}) {
  SCOPED_TRACE(::testing::Message() << x.rows << " x " << x.cols << " against " << v.cols);
  const Staged<S> basis(v, layout), q(x, layout), c(v.cols, x.cols), r(x.cols, x.cols);
  const Result result = v.cols == 0 ? orthonormalize(Space(), q.view(), r.view(), options)
                                    : orthonormalize_against(Space(), basis.view(), q.view(),
                                                             c.view(), r.view(), options);
  EXPECT_EQ(result.status, Status::ok);
  EXPECT_TRUE(basis.unchanged());
  EXPECT_TRUE(is_canonical_triangle(r.read()));
  const auto both = side_by_side(v, q.read());
  EXPECT_LT(orthogonality_error(both), few);
  EXPECT_LT(residual_error(x, both, adjoint(side_by_side(adjoint(c.read()), adjoint(r.read())))),
            few);
  return {result.rank, q.read(), c.read()};
}

template <class S>
Projected<S> expect_orthonormal(const Matrix<S>& x, Layout layout = Layout::left,
                                const Options& options = {}) {
  return expect_orthonormal(Matrix<S>(x.rows, 0), x, layout, options);
}

template <class S>
class Orthonormalize : public ::testing::Test {};
TYPED_TEST_SUITE(Orthonormalize, Scalars, );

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
  auto x = random_matrix<TypeParam>(400, 3);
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

// Narrow blocks read a column-major basis where it lies, in pieces of every size.
TYPED_TEST(Orthonormalize, ProjectsWholeTilesAtEveryBlockSize) {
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

// On the host one contiguous column stays in place, and meets the basis in groups of columns.
TYPED_TEST(Orthonormalize, ProjectsOneColumnAtEveryWidthOfTheBasis) {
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

TYPED_TEST(Orthonormalize, LeavesXAloneWhenItFails) {
  using S = TypeParam;
  auto x = random_matrix<S>(3000, 4);
  auto v = identity<S>(3000, 2);
  const Staged<S> c(2, 4), r(4, 4), good(x), ones(Matrix<S>(3000, 4, 1));
  EXPECT_EQ(orthonormalize(Space(), ones.view(), r.view(), {Method::cholqr2}).status,
            Status::breakdown);
  x(2999, 3) = v(2999, 1) = not_a_number<S>;
  const Staged<S> bad(x), bad_basis(v);
  EXPECT_EQ(orthonormalize(Space(), bad.view(), r.view()).status, Status::non_finite);
  EXPECT_EQ(
      orthonormalize_against(Space(), bad_basis.view(), good.view(), c.view(), r.view()).status,
      Status::non_finite);
  EXPECT_TRUE(bad.unchanged() && good.unchanged() && ones.unchanged());
}

TYPED_TEST(Orthonormalize, ReconstructsQFromR) {
  using S = TypeParam;
  const auto x = random_matrix<S>(1000, 7);
  const Staged<S> input(x), r(factor_of(x).r), q(1000, 7, Layout::right), singular(Matrix<S>(7, 7));
  EXPECT_EQ(reconstruct_q(Space(), input.view(), singular.view(), q.view()).status,
            Status::breakdown);
  EXPECT_TRUE(q.unchanged());
  ASSERT_EQ(reconstruct_q(Space(), input.view(), r.view(), q.view()).status, Status::ok);
  EXPECT_LT(orthogonality_error(q.read()), few);
  EXPECT_LT(residual_error(x, q.read(), r.read()), few);
  ASSERT_EQ(reconstruct_q(Space(), input.view(), r.view(), input.view()).status, Status::ok);
  EXPECT_EQ(input.read().entries, q.read().entries);
}

// What the Trilinos managers' project() calls.
TEST(OrthonormalizeCases, ProjectingAloneKeepsTheUnits) {
  auto v = expect_orthonormal(random_matrix<double>(400, 5)).q;
  auto x = random_matrix<double>(400, 3, 2);
  x.scale_column(0, 1e305);
  x.scale_column(2, 1e-300);
  Matrix<double> y = x, c(5, 3);
  const auto basis = v.ref().as_const();
  const auto context = impl::make_context<double>(Kokkos::DefaultHostExecutionSpace(), nullptr);
  ASSERT_EQ(impl::tasks::orthonormalize<double>(*context, "test",
                                                {&basis, 1, y.ref(), c.ref(), std::nullopt, {}}, {})
                .status,
            Status::ok);
  EXPECT_LT(residual_error(x, side_by_side(v, y),
                           adjoint(side_by_side(adjoint(c), identity<double>(3, 3)))),
            few);
  for (Index j = 0; j < 3; ++j) {
    const auto column = y.block(0, j, 400, 1);
    EXPECT_LT(frobenius_norm(inner_products(v, column)),
              few * eps<double> * frobenius_norm(column));
  }
}

TEST(OrthonormalizeCases, Vandermonde) {
  Matrix<double> x(100, 16);
  x.for_each([&](Index i, Index j) { x(i, j) = std::pow(double(i) / 99, j); });
  EXPECT_EQ(expect_orthonormal(x).rank, 16);
}

TEST(OrthonormalizeCases, DependentBlockAgainstABasis) {
  Matrix<double> x(6, 3);
  x(0, 0) = x(1, 0) = x(2, 1) = x(0, 2) = x(2, 2) = 1;
  const auto found = expect_orthonormal(identity<double>(6, 2), x);
  EXPECT_EQ(found.rank, 1);
  EXPECT_LT(distance(found.c, Matrix<double>::by_rows({{1, 0, 1}, {1, 0, 0}})), 1e-15);
}

}  // namespace skinnyqr::testing
