#include "testing/emulator/factor_error.hpp"

namespace skinnyqr::testing {

TEST(EmulatedShapes, ATuningShapesATileInScratch) {
  for (const auto& device : devices) {
    for (const Tuning tuning :
         {in_scratch, Tuning{3, 0, 0}, Tuning{0, 2, 0}, Tuning{0, 0, 5}, Tuning{1, 32, 64}}) {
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
        return impl::tasks::orthonormalize_pivoted<S>(gpu.context, q.ref(false), r.ref(),
                                                      {order.data(), 16, 1, 1, 16}, tuned);
      },
      "tuning");
  EXPECT_EQ(q.entries, x.entries);
}

}  // namespace skinnyqr::testing
