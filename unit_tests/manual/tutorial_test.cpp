// Runs the code of docs/tutorial.md on the default execution space, and checks its results by plain
// loops on the host. The tests stand outside namespace skinnyqr, as a user's code would.
#include <gtest/gtest.h>

#include "tutorial_includes.inc"

namespace tutorial {

#include "tutorial_names.inc"

#include "tutorial_check.inc"

#include "tutorial_columns.inc"

#include "tutorial_operator.inc"

#include "tutorial_arnoldi.inc"

constexpr double tolerance = 1e-12;

/// Always copies, so that the result is unaffected by later writes to x. The columns of x must be
/// contiguous, as for any copy between a GPU and the host.
HostMatrix copy_to_host(const Matrix& x) {
  HostMatrix copy("copy", x.extent(0), x.extent(1));
  Kokkos::deep_copy(copy, x);
  return copy;
}

Matrix copy_to_device(const HostMatrix& x) {
  Matrix copy("copy", x.extent(0), x.extent(1));
  Kokkos::deep_copy(copy, x);
  return copy;
}

HostMatrix random_on_host(int rows, int width) {
  const Matrix x("x", rows, width);
  Kokkos::fill_random(x, Kokkos::Random_XorShift64_Pool<>(2), -1.0, 1.0);
  return copy_to_host(x);
}

double dot(const HostMatrix& x, int i, int j) {
  double sum = 0;
  for (int row = 0; row < x.extent_int(0); ++row) sum += x(row, i) * x(row, j);
  return sum;
}

void expect_orthonormal(const HostMatrix& v, int width) {
  for (int j = 0; j < width; ++j) {
    for (int i = 0; i <= j; ++i)
      ASSERT_NEAR(dot(v, i, j), i == j ? 1 : 0, tolerance) << "at " << i << ", " << j;
  }
}

/// Entry (i, j) of the product of `count` columns of v, from `first` on, and the leading rows of c.
double product(const HostMatrix& v, int first, int count, const HostMatrix& c, int i, int j) {
  double sum = 0;
  for (int l = 0; l < count; ++l) sum += v(i, first + l) * c(l, j);
  return sum;
}

/// Checks that v's first `width` columns are orthonormal, and that A V = V H in the first k.
void expect_arnoldi_relation(const HostMatrix& v, const HostMatrix& h, int width, int k) {
  expect_orthonormal(v, width);
  const int m = v.extent_int(0);
  for (int j = 0; j < k; ++j) {
    for (int i = 0; i < m; ++i) {
      const double a_v = 4 * v(i, j) - 2 * v((i + m - 1) % m, j) - v((i + 1) % m, j);
      ASSERT_NEAR(product(v, 0, width, h, i, j), a_v, tolerance) << "at " << i << ", " << j;
    }
  }
}

TEST(Tutorial, GoesFromAFactorToABasisOfTwoBlocks) {
#include "tutorial_factor.inc"
  EXPECT_EQ(result.status, skinnyqr::Status::ok);
  EXPECT_EQ(result.rank, n);
  const HostMatrix x = copy_to_host(X);
  for (int j = 0; j < n; ++j) {
    for (int i = 0; i < n; ++i) EXPECT_NEAR(dot(R, i, j), dot(x, i, j), m * tolerance);
  }

#include "tutorial_plan.inc"
  const HostMatrix q = copy_to_host(X);
  expect_orthonormal(q, n);
  for (int j = 0; j < n; ++j) {
    for (int i = 0; i < m; ++i) ASSERT_NEAR(product(q, 0, n, R, i, j), x(i, j), tolerance);
  }

#include "tutorial_second_block.inc"
  const HostMatrix before = copy_to_host(basis);
#include "tutorial_against.inc"
  const HostMatrix after = copy_to_host(basis);
  expect_orthonormal(after, 2 * n);
  for (int j = 0; j < n; ++j) {
    for (int i = 0; i < m; ++i) {
      ASSERT_NEAR(product(after, 0, n, C, i, j) + product(after, n, n, R, i, j), before(i, n + j),
                  tolerance);
    }
  }
}

TEST(Tutorial, CheckThrowsOnAFailure) {
  EXPECT_THROW(check({skinnyqr::Status::non_finite}), std::runtime_error);
}

TEST(Tutorial, RunsBlockArnoldi) {
  const Space space;
  const int m = 2000, n = 4;
  const Kokkos::Random_XorShift64_Pool<> pool(1);
#include "tutorial_run.inc"
  ASSERT_EQ(k, steps * n);
  expect_arnoldi_relation(copy_to_host(V), H, k + n, k);
}

TEST(Tutorial, ArnoldiStopsAtAnInvariantSubspace) {
  // The operator maps the vectors of period 4 to vectors of period 4.
  const int m = 2000, n = 2, steps = 5;
  const HostMatrix start("start", m, (steps + 1) * n), H("H", (steps + 1) * n, steps * n);
  for (int i = 0; i < m; i += 4) start(i, 0) = start(i + 1, 1) = 1;
  const Matrix V = copy_to_device(start);
  ASSERT_EQ(block_arnoldi(Space(), V, H, n), 4);
  expect_arnoldi_relation(copy_to_host(V), H, 4, 4);
}

TEST(Tutorial, ArnoldiContinuesAfterAPartialLossOfRank) {
  // A constant vector is an eigenvector, so the first step finds only one new direction.
  const int m = 2000, n = 2, steps = 5;
  const HostMatrix start = random_on_host(m, (steps + 1) * n), H("H", (steps + 1) * n, steps * n);
  for (int i = 0; i < m; ++i) start(i, 0) = 1;
  const Matrix V = copy_to_device(start);
  ASSERT_EQ(block_arnoldi(Space(), V, H, n), steps * n);
  EXPECT_NEAR(H(n, 0), 0, tolerance);
  expect_arnoldi_relation(copy_to_host(V), H, (steps + 1) * n, steps * n);
}

TEST(Tutorial, DropsADependentColumn) {
  const int m = 2000, n = 2;
  const skinnyqr::Plan<double> plan{Space()};
  // The basis is the first two unit vectors. The new block's first column is in their span.
  const HostMatrix before = random_on_host(m, 2 * n), C("C", n, n), R("R", n, n);
  for (int i = 0; i < m; ++i) {
    for (int j = 0; j < n; ++j) before(i, j) = i == j ? 1 : 0;
    before(i, n) = i < n ? 3 : 0;
  }
  const Matrix basis = copy_to_device(before);
  const Matrix known = columns(basis, 0, n), block = columns(basis, n, n);
#include "tutorial_deflation.inc"
  ASSERT_EQ(kept.extent_int(1), 1);
  EXPECT_EQ(permutation(0), 1);
  const HostMatrix after = copy_to_host(basis);
  expect_orthonormal(after, n + 1);
  for (int j = 0; j < n; ++j) {
    for (int i = 0; i < m; ++i) {
      ASSERT_NEAR(product(after, 0, n, C, i, j) + product(after, n, 1, R, i, j),
                  before(i, n + permutation(j)), tolerance);
    }
  }
}

}  // namespace tutorial
