// Calls with a basis V: project, orthonormalize_against with pivoting, and a user's inner product.
#include "testing/krylov_block.hpp"
#include "testing/mass_matrix.hpp"
#include "testing/orthonormal.hpp"

namespace skinnyqr::testing {

SKINNYQR_SUITE_FOR_EACH_SCALAR(AgainstBasis);

template <class S>
Matrix<S> stacked(const Matrix<S>& top, const Matrix<S>& bottom) {
  return adjoint(side_by_side(adjoint(top), adjoint(bottom)));
}

TYPED_TEST(AgainstBasis, ProjectingKeepsTheUnits) {
  using S = TypeParam;
  using Limits = std::numeric_limits<Real<S>>;
  for (const Layout layout : all_layouts) {
    const Index k = layout == Layout::padded ? 270 : 5;
    KrylovBlock<S> block(400, k, 3);
    block.x.scale_column(0, Limits::max() / 1024);
    block.x.scale_column(2, Limits::min() / eps<S> * 1024);
    const Staged<S> y(block.x, layout), c(k, 3);
    ASSERT_EQ(project(Space(), Staged<S>(block.v, layout).view(), y.view(), c.view()).status,
              Status::ok);
    EXPECT_LT(residual_error(block.x, side_by_side(block.v, y.read()),
                             stacked(c.read(), identity<S>(3, 3))),
              few);
    for (Index j = 0; j < 3; ++j) {
      const auto column = y.read().block(0, j, 400, 1);
      EXPECT_LT(frobenius_norm(inner_products(block.v, column)),
                few * eps<S> * frobenius_norm(column));
    }
  }
}

// Column 0 is in the span of V, and is far longer than the others. Columns 1 and 3 differ only by a
// vector in that span.
TYPED_TEST(AgainstBasis, PivotingPutsTheNewDirectionsFirst) {
  using S = TypeParam;
  for (const Layout layout : all_layouts) {
    const auto all = expect_orthonormal(random_matrix<S>(300, 8)).q;
    const auto v = all.block(0, 0, 300, 6), fresh = all.block(0, 6, 300, 2);
    auto x = product(v, random_matrix<S>(6, 5, 2));
    x.scale_column(0, 1e15);
    x.scale_column(2, 0);
    for (Index i = 0; i < 300; ++i) {
      x(i, 1) += fresh(i, 0);
      x(i, 3) += fresh(i, 0);
      x(i, 4) += Real<S>(3) * fresh(i, 1);
    }
    const Staged<S> q(x, layout), c(6, 5), r(5, 5);
    std::vector<int> order(5);
    const Kokkos::View<int*, Kokkos::HostSpace> permutation(order.data(), 5);
    ASSERT_EQ(orthonormalize_against(Space(), Staged<S>(v, layout).view(), q.view(), c.view(),
                                     r.view(), permutation)
                  .rank,
              2);
    EXPECT_EQ(order[0], 4);
    EXPECT_TRUE(order[1] == 1 || order[1] == 3);
    EXPECT_TRUE(is_canonical_triangle(r.read()));
    const auto both = side_by_side(v, q.read());
    EXPECT_LT(orthogonality_error(both), few);
    EXPECT_LT(residual_error(columns_in_order(x, order), both, stacked(c.read(), r.read())), few);
    EXPECT_LT(column_error(q.read().block(0, 0, 300, 2), columns_in_order(fresh, {1, 0})), few);
  }
}

TYPED_TEST(AgainstBasis, PivotingABlockFarFromTheBasisStillSubtractsIt) {
  using S = TypeParam;
  const auto v = identity<S>(2000, 2), x = random_matrix<S>(2000, 3);
  const Staged<S> q(x), c(2, 3), r(3, 3);
  std::vector<int> order(3);
  ASSERT_EQ(orthonormalize_against(Space(), Staged<S>(v).view(), q.view(), c.view(), r.view(),
                                   Kokkos::View<int*, Kokkos::HostSpace>(order.data(), 3))
                .rank,
            3);
  const auto both = side_by_side(v, q.read());
  EXPECT_LT(orthogonality_error(both), few);
  EXPECT_LT(residual_error(columns_in_order(x, order), both, stacked(c.read(), r.read())), few);
}

// Each block is M times the previous Q. Every third block has a repeated column.
TYPED_TEST(AgainstBasis, LanczosStaysOrthonormalInAnInnerProduct) {
  using S = TypeParam;
  constexpr Index m = 150, n = 3;
  const Plan<S> plan{Space()};
  Matrix<S> v(m, 0), x = random_matrix<S>(m, n);
  for (int step = 0; step < 16; ++step) {
    const bool dependent = step % 3 == 2, pivots = step % 2 == 1;
    if (dependent) x = columns_in_order(x, {0, 0, 2});
    const Staged<S> basis(v), q(x, all_layouts[step % 4]), image(m, n, all_layouts[step / 4]),
        c(v.cols, n), r(n, n);
    const auto metric = inner_product_on(q, image, mass_times<S>);
    std::vector<int> order{0, 1, 2};
    const Kokkos::View<int*, Kokkos::HostSpace> permutation(order.data(), n);
    const Result result = step == 0 ? orthonormalize(plan, q.view(), r.view(), {}, metric)
                          : pivots  ? orthonormalize_against(plan, basis.view(), q.view(), c.view(),
                                                             r.view(), permutation, {}, metric)
                                    : orthonormalize_against(plan, basis.view(), q.view(), c.view(),
                                                             r.view(), {}, metric);
    ASSERT_EQ(result.rank, dependent ? 2 : 3) << step;
    v = side_by_side(v, q.read());
    EXPECT_LT(residual_error(columns_in_order(x, order), v, stacked(c.read(), r.read())), few)
        << step;
    x = mass_times(q.read());
    EXPECT_LT(column_error(image.read(), x), few) << step;
  }
  EXPECT_LT(distance(inner_products(v, mass_times(v)), identity<S>(v.cols, v.cols)), 100 * eps<S>);

  const Staged<S> y(x), image(m, n), c(v.cols, n);
  ASSERT_EQ(project(plan, Staged<S>(v).view(), y.view(), c.view(), {},
                    inner_product_on(y, image, mass_times<S>))
                .status,
            Status::ok);
  EXPECT_LT(column_error(c.read(), inner_products(v, mass_times(x))), 100);
  EXPECT_LT(frobenius_norm(inner_products(v, mass_times(y.read()))),
            few * eps<S> * frobenius_norm(c.read()));
  EXPECT_LT(column_error(image.read(), mass_times(y.read())), few);
}

TEST(AgainstBasisInDouble, NamesWhatIsWrong) {
  const Staged<double> v(identity<double>(10, 3)), x(random_matrix<double>(10, 2)), c(3, 2),
      r(2, 2), image(10, 2);
  const auto with = [&](const Staged<double>& room, double sign) {
    const auto times = [sign](Matrix<double> a) {
      for (double& entry : a.entries) entry *= sign;
      return a;
    };
    return orthonormalize_against(Space(), v.view(), x.view(), c.view(), r.view(), {},
                                  inner_product_on(x, room, times));
  };
  expect_misuse([&] { return with(c, 1); }, "MX is 3 x 2, but must be 10 x 2");
  expect_misuse([&] { return with(x, 1); }, "MX (10 x 2) overlaps X");
  expect_misuse([&] { return with(image, -1); }, "not positive definite");
  EXPECT_EQ(with(image, not_a_number<double>).status, Status::non_finite);
  expect_misuse([&] { return project(Space(), v.view(), x.view(), r.view()); },
                "project: C is 2 x 2, but must be 3 x 2");
  expect_misuse(
      [&] {
        return orthonormalize_against(Space(), v.view(), x.view(), c.view(), r.view(),
                                      Kokkos::View<int*, Kokkos::HostSpace>("permutation", 3));
      },
      "permutation is 3 x 1");
  EXPECT_TRUE(x.unchanged());
}

}  // namespace skinnyqr::testing
