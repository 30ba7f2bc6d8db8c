// orthonormalize_against in a loop, as in Arnoldi's method. Each Q joins the basis, so errors could
// grow from step to step.
#include "testing/support.hpp"

namespace skinnyqr::testing {

/// The operator diagonal I + below S + above S^T, where S shifts a vector down by one row,
/// cyclically if `cyclic`.
struct Stencil {
  double diagonal, below, above;
  bool cyclic;

  template <class S>
  Matrix<S> times(const Matrix<S>& x) const {
    Matrix<S> y(x.rows, x.cols);
    y.for_each([&](Index i, Index j) {
      y(i, j) = Real<S>(diagonal) * x(i, j);
      if (cyclic || i > 0) y(i, j) += Real<S>(below) * x((i + x.rows - 1) % x.rows, j);
      if (cyclic || i + 1 < x.rows) y(i, j) += Real<S>(above) * x((i + 1) % x.rows, j);
    });
    return y;
  }
};

/// Grows a basis V to at most `columns` columns, where next(V) gives each block after `start`.
/// Checks X = V C + Q R at each step, and returns V's orthogonality error in units of eps.
template <class S, class Next>
double grow_basis(const Matrix<S>& start, Index columns, const Next& next) {
  const Index m = start.rows, n = start.cols;
  const Plan<S> plan{Space()};
  Matrix<S> v(m, 0), x = start;
  while (v.cols + n <= columns) {
    const Staged<S> basis(v), q(x), both(v.cols + n, n);
    const auto rows = [&](Index first, Index last) {
      return Kokkos::subview(both.view(), std::pair(first, last), Kokkos::ALL);
    };
    EXPECT_EQ(orthonormalize_against(plan, basis.view(), q.view(), rows(0, v.cols),
                                     rows(v.cols, v.cols + n))
                  .status,
              Status::ok);
    v = side_by_side(v, q.read());
    EXPECT_LT(residual_error(x, v, both.read()), few) << v.cols;
    x = next(v);
  }
  return orthogonality_error(v);
}

template <class S>
double arnoldi_error(const Stencil& a, const Matrix<S>& start, Index columns) {
  return grow_basis(start, columns, [&](const Matrix<S>& v) {
    return a.times(v.block(0, v.cols - start.cols, v.rows, start.cols));
  });
}

constexpr double promised = 100;

SKINNYQR_SUITE_FOR_EACH_SCALAR(Krylov);

TYPED_TEST(Krylov, ArnoldiOnAShiftedCycleStaysOrthonormalToTheLastColumn) {
  EXPECT_LT(arnoldi_error({1.5, 1, 0, true}, random_matrix<TypeParam>(200, 1), 200), promised);
}

/// A CPU changes its inner loops when the basis reaches 32 columns.
TYPED_TEST(Krylov, BlocksOfFiveToEightStayOrthonormalAsTheBasisWidens) {
  for (Index n = 5; n <= 8; ++n) {
    EXPECT_LT(arnoldi_error({1.6, 1, 0.1, false}, random_matrix<TypeParam>(200, n), 56), promised)
        << n;
  }
}

TYPED_TEST(Krylov, BlocksOfAnyWidthFillTheSpaceUnderNonNormalOperators) {
  for (unsigned seed = 0; seed < trials(8); ++seed) {
    std::mt19937 engine(seed);
    const Index n = seed % 8 == 0 ? 64 : 1 + engine() % (seed % 2 == 0 ? 4 : 24);
    const Index m = n * (3 + 60 / n) + engine() % 2;
    // With `diagonal` a little larger than `below`, one Gram-Schmidt round looks sufficient but is
    // not.
    Stencil a{1.6, 1, 0, true};
    if (seed % 4 < 2)
      a = {std::array{0.0, 0.5, 1.5, 100.0}[engine() % 4], 1,
           std::array{0.0, 0.1, -0.9}[engine() % 3], engine() % 2 == 0};
    EXPECT_LT(arnoldi_error(a, random_matrix<TypeParam>(m, n, seed), m), promised) << seed;
  }
}

TYPED_TEST(Krylov, TheBasisSurvivesABreakdownAtEveryStep) {
  using S = TypeParam;
  for (const Index n : {1, 5}) {
    for (const double diagonal : {0.0, 1.0}) {
      for (const auto& start : {identity<S>(40, n), Matrix<S>(40, n, 1), random_matrix<S>(40, n)})
        EXPECT_LT(arnoldi_error({diagonal, 0, 0, false}, start, 40), promised);
    }
  }
}

// Each new column has a coefficient of -lean along each of the four previous ones. At 0.45 these
// coefficients have a 2-norm below 1. A single Gram-Schmidt round would still amplify V's error,
// since their 1-norm is above 1.
TYPED_TEST(Krylov, ColumnsThatLeanOnSeveralBeforeThemDoNotAmplifyTheError) {
  using S = TypeParam;
  for (const double lean : {0.12, 0.45}) {
    const auto next = [&](const Matrix<S>& v) {
      auto x = identity<S>(v.rows, v.cols + 1).block(0, v.cols, v.rows, 1);
      const auto inside = product(v, convert<S>(inner_products(v, x)));
      Matrix<S> shares(v.cols, 1);
      for (Index j = std::max<Index>(v.cols - 4, 0); j < v.cols; ++j) shares(j, 0) = Real<S>(-lean);
      const auto along = product(v, shares);
      for (Index i = 0; i < v.rows; ++i) x(i, 0) += along(i, 0) - inside(i, 0);
      return x;
    };
    EXPECT_LT(grow_basis(random_matrix<S>(150, 1), 120, next), promised) << lean;
  }
}

}  // namespace skinnyqr::testing
