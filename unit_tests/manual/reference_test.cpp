// Runs the examples of docs/reference.md and docs/migrating.md, and compares their results with
// values known in closed form. The tests stand outside namespace skinnyqr, as a user's code would.
#include <gtest/gtest.h>

#include <array>
#include <cmath>
#include <skinnyqr/skinnyqr.hpp>
#include <sstream>
#include <string>

namespace {

/// The data for fitting a line to the points (1, 6), (2, 5), (3, 7) and (4, 10). A holds the times
/// t and b the heights. The best line is 3.5 + 1.4 t, and its squared residuals add up to 4.2.
struct Manual : testing::Test {
#include "reference_names.inc"

  std::array<double, 4> times{1, 2, 3, 4}, heights{6, 5, 7, 10};
  const Matrix A{times.data(), 4, 1}, b{heights.data(), 4, 1};
  const double root_5 = std::sqrt(5.0);

  static void check(const skinnyqr::Result& result) {
    EXPECT_EQ(result.status, skinnyqr::Status::ok);
  }

  static Matrix from_rows(int rows, int columns, std::initializer_list<double> entries) {
    Matrix matrix("matrix", rows, columns);
    for (int i = 0; i < rows; ++i) {
      for (int j = 0; j < columns; ++j) matrix(i, j) = entries.begin()[i * columns + j];
    }
    return matrix;
  }

  static void expect_near(const Matrix& found, const Matrix& expected) {
    ASSERT_EQ(found.extent(0), expected.extent(0));
    ASSERT_EQ(found.extent(1), expected.extent(1));
    for (int i = 0; i < found.extent_int(0); ++i) {
      for (int j = 0; j < found.extent_int(1); ++j)
        EXPECT_NEAR(found(i, j), expected(i, j), 1e-13) << "at " << i << ", " << j;
    }
  }

  /// The matrix [1 t] and its QR factors.
  static Matrix line() { return from_rows(4, 2, {1, 1, 1, 2, 1, 3, 1, 4}); }
  Matrix q_of_line() const {
    const double step = 0.5 / root_5;
    return from_rows(4, 2, {0.5, -3 * step, 0.5, -step, 0.5, step, 0.5, 3 * step});
  }
  Matrix r_of_line() const { return from_rows(2, 2, {2, 5, 0, root_5}); }

  /// The Gram matrix of [1 t] is [4 10; 10 30], whose eigenvalues are 17 +- sqrt(269).
  static void expect_singular_values_of_line(const Vector& sigma) {
    EXPECT_NEAR(sigma(0) * sigma(0), 17 + std::sqrt(269.0), 1e-12);
    EXPECT_NEAR(sigma(1) * sigma(1), 17 - std::sqrt(269.0), 1e-12);
  }
};

TEST_F(Manual, FactorsAMatrix) {
  const int n = 2;
  const Matrix X = line();
#include "factor.inc"
  expect_near(R, r_of_line());
  EXPECT_TRUE(full_rank);
}

TEST_F(Manual, FindsTheIndependentColumns) {
  const int n = 3;
  const Matrix X = from_rows(4, n, {1, 2, 1, 1, 2, 2, 1, 2, 3, 1, 2, 4});  // [1 2 t]
#include "factor_pivoted.inc"
  ASSERT_EQ(independent.extent_int(0), 2);
  EXPECT_EQ(independent(0), 2);  // the longest column comes first
  EXPECT_EQ(independent(1), 0);  // of two parallel columns, the earlier is kept
  EXPECT_NEAR(R(0, 0) * R(0, 0), 30, 1e-13);
}

TEST_F(Manual, FitsALine) {
  const int n = 2, p = 1;
  const Matrix A = line(), B = b;
#include "least_squares.inc"
  expect_near(solution, from_rows(2, 1, {3.5, 1.4}));
  EXPECT_NEAR(residual_norms(0) * residual_norms(0), 4.2, 1e-13);
}

TEST_F(Manual, EstimatesTheNoiseOfAFit) {
  const int n = 1;
  const Vector weights("weights", 4);
  Kokkos::deep_copy(weights, 1);
#include "standard_errors.inc"
  EXPECT_NEAR(sigma * sigma, 2.1, 1e-14);
  EXPECT_NEAR(errors(1, 0) * errors(1, 0), 2.1 / 5, 1e-14);
}

TEST_F(Manual, OrthonormalizesAMatrix) {
  const int n = 2;
  const Matrix X = line();
#include "orthonormalize.inc"
  expect_near(X, q_of_line());
  expect_near(R, r_of_line());
}

TEST_F(Manual, ExtendsABasis) {
  const int k = 1, n = 1;
  const Matrix basis = from_rows(4, 2, {0.5, 1, 0.5, 2, 0.5, 3, 0.5, 4});
#include "orthonormalize_against.inc"
  expect_near(basis, q_of_line());
  EXPECT_NEAR(C(0, 0), 5, 1e-14);
  EXPECT_NEAR(R(0, 0), root_5, 1e-14);
}

TEST_F(Manual, ProjectsOutABasis) {
  const int k = 2, n = 1;
  const Matrix V = q_of_line(), X = b;
#include "project.inc"
  expect_near(X, from_rows(4, 1, {1.1, -1.3, -0.7, 0.9}));  // the residuals of the best line
  expect_near(C, from_rows(2, 1, {14, 1.4 * root_5}));
}

TEST_F(Manual, OrthonormalizesInAnInnerProduct) {
  const skinnyqr::Plan<double, Space> plan(space);
  const Matrix V("V", 4, 1), X = A, MX("MX", 4, 1), C("C", 1, 1), R("R", 1, 1);
  Kokkos::deep_copy(V, 0.25);
  int applications = 0;
  const auto mass_matrix_times = [&](const Matrix& from, const Matrix& to) {
    for (int i = 0; i < 4; ++i) to(i, 0) = 4 * from(i, 0);
    ++applications;
  };
#include "inner_product.inc"
  EXPECT_NEAR(C(0, 0), 10, 1e-14);
  EXPECT_NEAR(R(0, 0) * R(0, 0), 20, 1e-13);
  EXPECT_EQ(applications, 2);
}

TEST_F(Manual, WritesReflectors) {
  const int m = 4, n = 2;
  const Matrix X = line();
#include "householder.inc"
  // The first reflector maps (1, 1, 1, 1) to (-2, 0, 0, 0).
  EXPECT_NEAR(X(0, 0), -2, 1e-14);
  EXPECT_NEAR(X(0, 1), -5, 1e-14);
  EXPECT_NEAR(X(3, 0), 1.0 / 3, 1e-14);
  EXPECT_NEAR(tau(0), 1.5, 1e-14);
}

TEST_F(Manual, AppliesReflectors) {
  const Matrix X = line(), C = b;
  const Vector tau("tau", 2);
#include "apply_q.inc"
  EXPECT_NEAR(C(0, 0), -14, 1e-13);
  EXPECT_NEAR(std::abs(C(1, 0)), 1.4 * root_5, 1e-13);
  EXPECT_NEAR(C(2, 0) * C(2, 0) + C(3, 0) * C(3, 0), 4.2, 1e-13);
}

TEST_F(Manual, ReconstructsQ) {
  const int m = 4, n = 2;
  const Matrix X = line();
#include "reconstruct_q.inc"
  expect_near(Q, q_of_line());
}

TEST_F(Manual, DecomposesAMatrix) {
  const int m = 4, n = 2;
  const Matrix X = line();
#include "svd.inc"
  expect_singular_values_of_line(sigma);
  for (int i = 0; i < m; ++i) {
    for (int j = 0; j < n; ++j)
      EXPECT_NEAR(U(i, 0) * sigma(0) * V(j, 0) + U(i, 1) * sigma(1) * V(j, 1), X(i, j), 1e-13);
  }
}

TEST_F(Manual, CompressesAMatrix) {
  const Matrix X("X", 4, 3), V("V", 3, 2);
  Kokkos::deep_copy(X, 1);
  const Vector sigma("sigma", 2);
#include "truncation.inc"
  EXPECT_EQ(found.rank, 1);
  EXPECT_NEAR(Y(3, 0) * Y(3, 0), 3, 1e-14);
}

TEST_F(Manual, FindsAVariance) {
  const Matrix X = A, V("V", 1, 1);
  const Vector sigma("sigma", 1), means("means", 1);
#include "pca.inc"
  EXPECT_NEAR(sigma(0) * sigma(0) / 3, 5.0 / 3, 1e-14);
}

TEST_F(Manual, FindsTheFactorsOfSvqb) {
  const int m = 4, n = 2;
  const Matrix X = line();
#include "svqb.inc"
  expect_singular_values_of_line(sigma);
  for (int j = 0; j < n; ++j) {
    for (int i = 0; i < m; ++i) EXPECT_NEAR(Q(i, 0) * Z(0, j) + Q(i, 1) * Z(1, j), X(i, j), 1e-13);
    for (int l = 0; l < n; ++l) {
      double product = 0;
      for (int i = 0; i < m; ++i) product += Q(i, j) * Q(i, l);
      EXPECT_NEAR(product, j == l ? 1 : 0, 1e-13);
    }
  }
}

TEST_F(Manual, Multiplies) {
  const int m = 4, n = 1;
  const Matrix X = line(), B = from_rows(2, n, {3, 10});
#include "multiply.inc"
  expect_near(Y, from_rows(m, n, {26, 46, 66, 86}));
}

TEST_F(Manual, RestartsABasis) {
  const skinnyqr::Plan<double, Space> plan(space);
  const int n = 1;
  const Matrix V(times.data(), 2, 2), S(heights.data(), 2, n);
#include "restart.inc"
  EXPECT_EQ(times, (std::array<double, 4>{21, 32, 3, 4}));
}

TEST_F(Manual, FormsInnerProducts) {
  const int k = 2, n = 1;
  const Matrix X = line(), Y = b;
#include "inner_products.inc"
  expect_near(C, from_rows(k, n, {28, 77}));
}

TEST_F(Manual, FormsGramMatrices) {
  const int n = 2, k = 1;
  const Matrix X = line(), R = r_of_line(), B = from_rows(n, k, {1, 1});
#include "gram.inc"
  expect_near(G, from_rows(n, n, {4, 10, 10, 30}));
  expect_near(G_solve, from_rows(n, n, {1, 0, 0, 1}));
  EXPECT_NEAR(G_product(0, 0), 4 + 9 + 16 + 25, 1e-13);
}

TEST_F(Manual, ReusesAPlan) {
  const std::array blocks{b, A};
  const Matrix R("R", 1, 1);
#include "plan.inc"
  EXPECT_NEAR(R(0, 0) * R(0, 0), 30, 1e-13);
}

TEST_F(Manual, AccumulatesBatches) {
  const int n = 2;
  const std::array batches{from_rows(1, n, {1, 1}), from_rows(3, n, {1, 2, 1, 3, 1, 4})};
#include "accumulator.inc"
  expect_near(R, r_of_line());
}

TEST_F(Manual, RestoresACheckpoint) {
  skinnyqr::Accumulator<double, Space> stream(space, 1), fresh(space, 1);
  check(stream.append(A));
  const Matrix R("R", 1, 1), restored("R", 1, 1);
#include "checkpoint.inc"
  check(fresh.factor(restored));
  EXPECT_NEAR(restored(0, 0) * restored(0, 0), 30, 1e-13);
}

TEST_F(Manual, PrintsTheVersionOfTheHeaders) {
  std::ostringstream out;
#include "version.inc"
  EXPECT_EQ(out.str().substr(0, out.str().find('\n')),
            "skinnyqr " + std::to_string(SKINNYQR_VERSION / 10000) + '.' +
                std::to_string(SKINNYQR_VERSION / 100 % 100) + '.' +
                std::to_string(SKINNYQR_VERSION % 100));
}

TEST_F(Manual, FactorsAnArrayWithoutACopy) {
  const int m = 2, n = 2, lda = 3, ldr = 2;
  std::array<double, 6> entries{3, 4, NAN, 0, 5, NAN};
  double *a = entries.data(), r[4] = {};
#include "from_an_array.inc"
  EXPECT_EQ(result.rank, 2);
  EXPECT_NEAR(r[2], 4, 1e-14);
}

}  // namespace
