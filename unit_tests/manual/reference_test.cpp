// The code of the reference and of the page for LAPACK's users. It stands outside namespace
// skinnyqr, as a user's would.
#include <gtest/gtest.h>

#include <skinnyqr/skinnyqr.hpp>

namespace {

/// The line through (1, 6), (2, 5), (3, 7) and (4, 10).
struct Manual : testing::Test {
  using Space = Kokkos::DefaultHostExecutionSpace;
  using Matrix = Kokkos::View<double**, Kokkos::LayoutLeft, Kokkos::HostSpace>;
  using Vector = Kokkos::View<double*, Kokkos::HostSpace>;

  Space space;
  skinnyqr::Options options;
  std::array<double, 4> times{1, 2, 3, 4}, heights{6, 5, 7, 10};
  const Matrix A{times.data(), 4, 1}, b{heights.data(), 4, 1};

  static void check(const skinnyqr::Result& result) {
    EXPECT_EQ(result.status, skinnyqr::Status::ok);
  }
};

TEST_F(Manual, EstimatesTheNoiseOfAFit) {
  const Matrix x("x", 2, 1), errors("errors", 2, 1);
  const Vector norms("norms", 1), weights("weights", 4);
  Kokkos::deep_copy(weights, 1);
#include "standard_errors.inc"
  EXPECT_NEAR(sigma * sigma, 2.1, 1e-14);
}

TEST_F(Manual, FindsAVariance) {
  const Matrix X = A, V("V", 1, 1);
  const Vector sigma("sigma", 1), means("means", 1);
#include "pca.inc"
  EXPECT_NEAR(sigma(0) * sigma(0) / 3, 5.0 / 3, 1e-14);
}

TEST_F(Manual, ReusesAPlan) {
  const std::array blocks{b, A};
  const Matrix R("R", 1, 1);
#include "plan.inc"
  EXPECT_NEAR(R(0, 0) * R(0, 0), 30, 1e-13);
}

TEST_F(Manual, RestoresACheckpoint) {
  skinnyqr::Accumulator<double, Space> stream(space, 1), fresh(space, 1);
  check(stream.append(A));
  const auto rows = stream.rows();
  const Matrix R("R", 1, 1), restored("R", 1, 1);
#include "checkpoint.inc"
  check(fresh.factor(restored));
  EXPECT_NEAR(restored(0, 0) * restored(0, 0), 30, 1e-13);
}

TEST_F(Manual, FactorsAnArrayWhereItLies) {
  const int m = 2, n = 2, lda = 3, ldr = 2;
  std::array<double, 6> entries{3, 4, NAN, 0, 5, NAN};
  double *a = entries.data(), r[4] = {};
#include "from_an_array.inc"
  EXPECT_EQ(result.rank, 2);
  EXPECT_NEAR(r[2], 4, 1e-14);
}

}  // namespace
