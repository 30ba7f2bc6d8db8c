// Tile shapes on emulated GPUs: those of a user's Tuning, those that follow from a device's limits,
// and the errors when none fits.
#include <set>

#include "testing/emulator/factor_error.hpp"
#include "testing/register_tunings.hpp"

namespace skinnyqr::testing {

TEST(EmulatedShapes, ATuningShapesATileInScratch) {
  for (const auto& device : devices) {
    for (const Tuning tuning : {in_scratch, Tuning{3, 0, 0}, Tuning{0, 2, 0}, Tuning{0, 0, 5},
                                Tuning{1, std::min(device.lanes, 32), 64}}) {
      Gpu<double> gpu{{device}};
      for (const Method method : {Method::tsqr, Method::cholqr2, Method::svqb2})
        EXPECT_LT(emulated_error(gpu, random_matrix<double>(700, 13), method, false, tuning), few);
    }
  }
}

TEST(EmulatedShapes, ScratchSufficesInFloatAtEveryWidth) {
  for (Index n = 1; n <= 64; ++n) {
    Gpu<float> gpu{{devices[n % devices.size()], unsigned(n)}};
    for (const Method method : {Method::tsqr, Method::cholqr2})
      EXPECT_LT(emulated_error(gpu, random_matrix<float>(3 * n, n), method), few) << n;
  }
}

TEST(EmulatedShapes, FollowTheLanesAndTheScratchThatTheDeviceGrants) {
  for (const int lanes : {16, 32, 64}) {
    for (const int scratch : {16 * 1024 + 128, 160 * 1024}) {
      for (const Index n : {1, 8, 20, 64, 100}) {
        Gpu<double> gpu{{{impl::Hardware::hip, lanes, scratch, 3, 160 * 1024}}};
        for (const Method method : {Method::tsqr, Method::cholqr2})
          EXPECT_LT(emulated_error(gpu, random_matrix<double>(300, n), method), few)
              << lanes << " lanes, " << scratch << " bytes, n " << n;
      }
    }
  }
}

TEST(EmulatedShapes, FollowTheSubGroupsThatASyclCompilerGrants) {
  for (const int lanes : {16, 32, 64}) {
    emulator::Settings settings{emulator::intel_max};
    settings.limits.lanes = 64;
    settings.most_lanes_of_a_kernel = lanes;
    Gpu<double> gpu{settings};
    EXPECT_EQ(gpu.context.limits.lanes, lanes);
    for (const Index n : {3, 20, 64, 70}) {
      for (const Method method : {Method::tsqr, Method::cholqr2})
        EXPECT_LT(emulated_error(gpu, random_matrix<double>(300, n), method), few) << lanes;
    }
  }
}

// On SYCL, one kernel may be granted fewer lanes than the others. Its launch relies on this test's
// property.
TEST(EmulatedShapes, ATileInScratchGivesTheSameBitsWithAnyLanes) {
  auto x = with_condition<double>(300, 13, 100);
  for (const Method method : {Method::tsqr, Method::cholqr2, Method::svqb2}) {
    const auto factor_with = [&](int lanes) {
      Gpu<double> gpu{{emulator::intel_max}};
      return emulated_factor(gpu, x, {method, -1, 0, {3, lanes, 12}}).entries;
    };
    EXPECT_EQ(factor_with(1), factor_with(16)) << to_string(method);
  }
}

TEST(EmulatedShapes, EveryShapeInRegistersThatIsSweptIsRight) {
  for (const auto& device :
       {emulator::h100_before_kokkos_5, emulator::mi300x, emulator::intel_max}) {
    for (const int n : {8, 16, 32, 64}) {
      const auto x = random_matrix<double>(4800 / n + 2 * n + 1, n);
      const impl::RegisterNeeds needs{n, sizeof(double), sizeof(double), n, true};
      for (const Method method : {Method::tsqr, Method::cholqr2}) {
        const auto tunings = register_tunings(
            device, needs,
            method == Method::tsqr ? impl::tsqr_in_registers : impl::gram_in_registers);
        std::set<std::vector<double>> factors;
        for (const impl::RegisterTuning& tuning : tunings) {
          Gpu<double> gpu{{device}};
          gpu.context.register_tuning = tuning;
          const auto r = emulated_factor(gpu, x, {method});
          EXPECT_LT(factor_error(x, r), few)
              << to_string(method) << ", n " << n << ", " << tuning.threads << " x "
              << tuning.column_lanes << " x " << tuning.triangles;
          factors.insert(r.entries);
        }
        // Different shapes sum in different orders, so equal bits would mean that the tuning was
        // ignored.
        EXPECT_GE(factors.size(), n <= 32 ? 2U : 1U) << to_string(method) << ", n " << n;
      }
    }
  }
}

TEST(EmulatedShapes, ADeviceThatNoShapeFitsIsRefused) {
  const auto refusal = [](int lanes, int scratch) -> std::string {
    try {
      const Gpu<double> gpu{{{impl::Hardware::hip, lanes, scratch, 3, 65536}}};
      return "nothing";
    } catch (const std::runtime_error& error) {
      return error.what();
    }
  };
  EXPECT_PRED_FORMAT2(::testing::IsSubstring, "grants 8 lanes", refusal(8, 56296));
  EXPECT_PRED_FORMAT2(::testing::IsSubstring, "grants 128 lanes", refusal(128, 56296));
  EXPECT_PRED_FORMAT2(::testing::IsSubstring, "grants 4096 bytes of scratch", refusal(32, 4096));
}

TEST(EmulatedShapes, ATuningWithMoreLanesThanTheDeviceIsRefused) {
  Gpu<double> gpu{{emulator::radeon}};
  expect_misuse(
      [&] {
        return emulated_error(gpu, random_matrix<double>(50, 3), Method::tsqr, false, {1, 64, 8});
      },
      "up to 32 lanes");
}

TEST(EmulatedShapes, ATuningTooLargeForTheLastPassIsRefusedBeforeTheFirst) {
  using S = std::complex<float>;
  Gpu<S> gpu{{emulator::h100}};
  const auto x = with_condition<S>(200, 16, 100);
  Matrix<S> q = x, r(16, 16), tau(16, 1);
  std::vector<int> order(16);
  const Options tuned{Method::automatic, -1, 0, {4, 8, 250}};
  EXPECT_EQ(impl::tasks::gram<S>(gpu.context, q.ref(false).as_const(), r.ref(), tuned).status,
            Status::ok);
  expect_misuse(
      [&] { return impl::tasks::householder<S>(gpu.context, q.ref(false), tau.ref(), tuned); },
      "tuning");
  expect_misuse(
      [&] {
        return impl::tasks::orthonormalize<S>(
            gpu.context, "test",
            {nullptr, 0, q.ref(false), {}, r.ref(), {}, {{order.data(), 16, 1, 1, 16}}}, tuned);
      },
      "tuning");
  EXPECT_EQ(q.entries, x.entries);
}

}  // namespace skinnyqr::testing
