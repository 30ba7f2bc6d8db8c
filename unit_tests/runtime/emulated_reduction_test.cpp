// How the teams' results are merged on emulated GPUs, within a wave (the teams of one launch) and
// between waves. Also counts launches, host-device copies and fences.
#include "testing/emulator/factor_error.hpp"

namespace skinnyqr::testing {

constexpr auto one_multiprocessor =
    emulator::with_multiprocessors(emulator::h100_before_kokkos_5, 1);

TEST(EmulatedReduction, MergesManyTeamsUpATree) {
  for (const Method method : {Method::tsqr, Method::cholqr2}) {
    Gpu<double> gpu{{one_multiprocessor}};
    EXPECT_LT(emulated_error(gpu, random_matrix<double>(30000, 9), method), few);
  }
}

TEST(EmulatedReduction, WavesOfEqualRowsLoseLittle) {
  // Each matrix almost fills two waves, in which every team handles the largest number of tiles
  // allowed.
  Gpu<double> gpu{{one_multiprocessor}};
  Matrix<double> column(2 * 8 * 256 * 576 - 5, 1, 0.1), r(1, 1);
  ASSERT_EQ(impl::tasks::factor<double>(gpu.context, column.ref(false).as_const(), {r.ref()},
                                        {Method::tsqr})
                .rank,
            1);
  EXPECT_NEAR(r(0, 0) * r(0, 0) / (double(column.rows) * 0.1 * 0.1), 1, few * eps<double>);
  EXPECT_EQ(std::exchange(gpu.requests.launches, 0), 2 * 2 + 1);
  Matrix<double> x(2 * 8 * 256 * 64 - 5, 9, 0.1), g(9, 9);
  ASSERT_EQ(impl::tasks::gram<double>(gpu.context, x.ref(false).as_const(), g.ref(), {}).status,
            Status::ok);
  EXPECT_EQ(gpu.requests.launches, 2 * 2 + 1);
  EXPECT_LT(scaled_distance(g, Matrix<double>(9, 9, double(x.rows) * 0.1 * 0.1)) / eps<double>,
            few);
}

TEST(EmulatedReduction, CarriesManyWavesUpATree) {
  const auto x = random_matrix<double>(35 * 16 * 256, 2);  // 16 teams of 256 tiles of one row
  for (const Method method : {Method::tsqr, Method::cholqr2}) {
    Gpu<double> gpu{{one_multiprocessor}};
    EXPECT_LT(emulated_error(gpu, x, method, false, {1, 1, 1}), few);
    EXPECT_GT(gpu.requests.launches, 2 * 35);
  }
}

TEST(EmulatedReduction, GivesTheSameBitsInAnyOrderAndAtAnyAlignment) {
  auto x = random_matrix<double>(3000, 9);
  auto shifted = Matrix<double>(3001, 9);
  x.for_each([&](Index i, Index j) { shifted(i + 1, j) = x(i, j); });
  for (const Method method : {Method::tsqr, Method::cholqr2}) {
    Matrix<double> first(9, 9), second(9, 9);
    Gpu<double> one{{emulator::h100, 1}}, other{{emulator::h100, 2}};
    ASSERT_EQ(
        impl::tasks::factor<double>(one.context, x.ref(false).as_const(), {first.ref()}, {method})
            .rank,
        9);
    ASSERT_EQ(impl::tasks::factor<double>(other.context,
                                          shifted.ref(false).block(1, 0, 3000, 9).as_const(),
                                          {second.ref()}, {method})
                  .rank,
              9);
    EXPECT_EQ(first.entries, second.entries);
  }
}

TEST(EmulatedReduction, AnotherNumberOfMultiprocessorsChangesOnlyTheRounding) {
  auto x = random_matrix<double>(30000, 9);
  const auto factor_on = [&](int multiprocessors) {
    Gpu<double> gpu{{emulator::with_multiprocessors(emulator::h100, multiprocessors)}};
    Matrix<double> r(9, 9);
    EXPECT_EQ(impl::tasks::factor<double>(gpu.context, x.ref(false).as_const(), {r.ref()}, {}).rank,
              9);
    return r;
  };
  EXPECT_LT(column_error(factor_on(8), factor_on(132)), few);
}

TEST(EmulatedReduction, TsqrMakesThreeLaunchesAndOneMoreTripForAnROnTheDevice) {
  auto x = random_matrix<double>(100 * 288, 2);
  for (const bool r_on_host : {true, false}) {
    Gpu<double> gpu{{emulator::with_multiprocessors(emulator::h100_before_kokkos_5, 132)}};
    Matrix<double> r(2, 2);
    ASSERT_EQ(
        impl::tasks::factor<double>(gpu.context, x.ref(false).as_const(), {r.ref(r_on_host)}, {})
            .rank,
        2);
    EXPECT_LT(factor_error(x, r), few);
    EXPECT_EQ(gpu.requests.launches, r_on_host ? 3 : 4);  // the extra launch unpacks R
    EXPECT_EQ(gpu.requests.trips, r_on_host ? 1 : 2);
    EXPECT_EQ(gpu.requests.fences, r_on_host ? 1 : 2);
  }
}

SKINNYQR_SUITE_FOR_EACH_SCALAR(EmulatedFactor);

TYPED_TEST(EmulatedFactor, WritesROnTheDeviceOnlyIfItIsTheAnswer) {
  using S = TypeParam;
  using Limits = std::numeric_limits<Real<S>>;
  Gpu<S> gpu{{emulator::h100}};
  for (const Real<S> scale :
       {Real<S>(0), Limits::min(), Real<S>(1), std::sqrt(Limits::max()) / 1000, Limits::max() / 256,
        Limits::max(), Limits::quiet_NaN()}) {
    auto x = random_matrix<S>(50, 3);
    x.scale_column(1, scale);
    Matrix<S> r(3, 3, 7);
    const Result result =
        impl::tasks::factor<S>(gpu.context, x.ref(false).as_const(), {r.ref(false)}, {});
    EXPECT_EQ(result.status, scale < Limits::max() ? Status::ok : Status::non_finite) << scale;
    if (result.status == Status::ok) {
      EXPECT_LT(factor_error(x, r), few) << scale;
    } else {
      EXPECT_EQ(r.entries, Matrix<S>(3, 3, 7).entries) << scale;
    }
  }
}

}  // namespace skinnyqr::testing
