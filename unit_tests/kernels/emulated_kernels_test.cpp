// The kernels that read the tall matrix, on emulated GPUs: their results and their memory traffic.
#include "testing/emulator/factor_error.hpp"

namespace skinnyqr::testing {

SKINNYQR_SUITE_FOR_EACH_SCALAR(EmulatedKernels);

TYPED_TEST(EmulatedKernels, MatchLapackInEveryShape) {
  unsigned seed = 0;
  for (const auto& device : devices) {
    ++seed;  // so that each width meets both layouts
    for (const Index n : {1, 2, 3, 7, 11, 16, 27, 64, 67, 131}) {
      Gpu<TypeParam> gpu{{device, ++seed}};
      auto x = random_matrix<TypeParam>(n < 64 ? 7000 / n + 3 * n : 2 * n + 24, n, seed);
      if (n == 3) x.scale_column(1, std::numeric_limits<Real<TypeParam>>::max() / 256);
      for (const Method method : {Method::tsqr, Method::cholqr2, Method::svqb2}) {
        EXPECT_LT(emulated_error(gpu, x, method, seed % 2 == 0), few)
            << to_string(method) << ", n " << n << ", scratch " << device.scratch_bytes;
      }
    }
  }
}

TYPED_TEST(EmulatedKernels, ProjectAndStoreQ) {
  using S = TypeParam;
  for (const auto& device : devices) {
    for (const Index k : {3, 20, 70}) {
      Gpu<S> gpu{{device, unsigned(k)}};
      auto v = identity<S>(500, k);
      const auto x = side_by_side(random_matrix<S>(500, 3), random_matrix<S>(500, 2));
      Matrix<S> q = x, cr(k + 5, 5);
      const auto basis = v.ref(false).as_const();
      const Result result = impl::tasks::orthonormalize<S>(
          gpu.context, "test",
          {&basis, 1, q.ref(false), cr.ref().block(0, 0, k, 5), cr.ref().block(k, 0, 5, 5), {}},
          {});
      EXPECT_EQ(result.rank, 3);
      EXPECT_LT(orthogonality_error(side_by_side(v, q)), few);
      EXPECT_LT(residual_error(x, side_by_side(v, q), cr), few);
    }
  }
}

TEST(EmulatedLoader, WeighsRows) {
  for (const auto& device : devices) {
    Gpu<double> gpu{{device}};
    auto a = random_matrix<double>(900, 6);
    const auto expected = random_matrix<double>(6, 1, 2);
    auto b = product(a, expected);
    Matrix<double> weights(900, 1, 2), x(6, 1), norm(1, 1);
    for (Index i = 0; i < 900; i += 7) b(i, 0) = weights(i, 0) = 0;
    EXPECT_EQ(impl::tasks::least_squares<double>(
                  gpu.context, a.ref(false).as_const(), b.ref(false).as_const(),
                  weights.ref(false).as_const(), {x.ref(), norm.ref(), std::nullopt}, {})
                  .rank,
              6);
    EXPECT_LT(distance(x, expected), 1e-14);
  }
}

/// Returns the fraction of the fetched bytes that the loads use, where each load of a warp fetches
/// whole 32-byte sectors. Also checks that each pass reads X exactly once.
double sector_use(const impl::DeviceLimits& device, Index n, Method method, bool by_rows,
                  Tuning tuning = {}) {
  Gpu<double> gpu{{device}};
  const Index m = n < 8 ? 4608 : n < 32 ? 1152 : 576;
  EXPECT_LT(emulated_error(gpu, random_matrix<double>(m, n), method, by_rows, tuning), few);
  EXPECT_EQ(gpu.traffic.used_bytes, (method == Method::tsqr ? 1 : 2) * m * n * 8);
  return double(gpu.traffic.used_bytes) / double(gpu.traffic.fetched_bytes);
}

TEST(EmulatedLoader, FetchesLittleMoreThanXInAPass) {
  for (const auto& device : {emulator::h100_before_kokkos_5, emulator::mi300x}) {
    for (const Index n : {1, 3, 8, 11, 27, 64}) {
      for (const Method method : {Method::tsqr, Method::cholqr2, Method::svqb2}) {
        SCOPED_TRACE(::testing::Message() << to_string(method) << ", n " << n);
        EXPECT_GE(sector_use(device, n, method, false), 0.9);
        // In a row-major X, a load uses only part of a sector if a row is not a whole number of
        // sectors, or if only two lanes share a row. Later loads find the rest in the cache.
        const bool two_lanes =
            device.hardware == impl::Hardware::cdna && n == 8 && method != Method::tsqr;
        const double least = two_lanes ? 0.5 : n == 1 || n % 8 == 0 ? 0.9 : 0.33;
        EXPECT_GE(sector_use(device, n, method, true), least);
        for (const bool by_rows : {false, true})
          EXPECT_GE(sector_use(device, n, method, by_rows, {1, 32, 8}), 0.9);
      }
    }
  }
}

}  // namespace skinnyqr::testing
