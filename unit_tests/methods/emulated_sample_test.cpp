// Sampled Cholesky QR on emulated GPUs, and the sizes at which Method::automatic chooses it.
#include "methods/sample_pays.hpp"
#include "testing/emulator/factor_error.hpp"

namespace skinnyqr::testing {

TEST(EmulatedSample, GivesAGoodFactor) {
  for (const auto& device : devices) {
    Gpu<double> gpu{{device}};
    auto x = with_condition<double>(1500, 10, 1e6);
    Matrix<double> r(10, 10);
    EXPECT_EQ(impl::tasks::factor<double>(gpu.context, x.ref(false).as_const(), {r.ref(false)},
                                          {Method::sampled_cholqr})
                  .method,
              Method::sampled_cholqr);
    EXPECT_LT(factor_error(x, r), few);
  }
}

TEST(EmulatedSample, IsAutomaticOnlyForWideAndTallMatrices) {
  const auto method_for = [](Index m, Index n) {
    Gpu<float> gpu{{emulator::h100}};
    auto x = random_matrix<float>(m, n);
    Matrix<float> r(n, n);
    return impl::tasks::factor<float>(gpu.context, x.ref(false).as_const(), {r.ref()}, {}).method;
  };
  EXPECT_EQ(method_for(76000, 33), Method::sampled_cholqr);
  EXPECT_EQ(method_for(5000, 33), Method::tsqr);
  EXPECT_EQ(method_for(76000, 4), Method::tsqr);
}

TEST(EmulatedSample, StartsAtAWidthThatFollowsTheScalarAndTheVendor) {
  const auto first_width = [](auto scalar, const impl::DeviceLimits& device, Index entries) {
    int n = 1;
    while (n < 64 && !impl::sample_pays<decltype(scalar)>(device, entries / n + 1, n)) ++n;
    return n;
  };
  constexpr Index large = 2'000'000'000;
  EXPECT_EQ(first_width(double(), emulator::h100, large), 18);
  EXPECT_EQ(first_width(float(), emulator::h100, large), 16);
  EXPECT_EQ(first_width(float(), emulator::h100, large / 10), 18);
  EXPECT_EQ(first_width(float(), emulator::h100, large / 100), 33);
  EXPECT_EQ(first_width(float(), emulator::mi300x, large), 18);
  EXPECT_EQ(first_width(std::complex<float>(), emulator::h100, large), 9);
  EXPECT_EQ(first_width(std::complex<double>(), emulator::mi300x, large), 9);
}

TEST(EmulatedSample, EndsWhereTheSolveLeavesTheRegisters) {
  const auto last_width = [](auto scalar, const impl::DeviceLimits& device) {
    int n = max_columns;
    while (n > 0 && !impl::sample_pays<decltype(scalar)>(device, 100'000'000, n)) --n;
    return n;
  };
  EXPECT_EQ(last_width(double(), emulator::h100_before_kokkos_5), 128);
  EXPECT_EQ(last_width(double(), emulator::mi300x), 128);
  EXPECT_EQ(last_width(double(), emulator::radeon), 64);
  EXPECT_EQ(last_width(std::complex<float>(), emulator::mi300x), 64);
  EXPECT_EQ(last_width(std::complex<double>(), emulator::h100), 64);
  EXPECT_EQ(last_width(std::complex<double>(), emulator::h100_before_kokkos_5), 37);
  EXPECT_EQ(last_width(std::complex<double>(), emulator::mi300x), 56);
}

}  // namespace skinnyqr::testing
