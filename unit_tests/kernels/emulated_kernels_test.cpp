#include "portability/team.hpp"
#include "testing/emulator/gpu.hpp"
#include "testing/support.hpp"

namespace skinnyqr::testing {

using emulator::devices;
using emulator::Gpu;
constexpr Tuning in_scratch{4, 8, 12};

/// Against LAPACK, in units of eps.
template <class S>
double emulated_error(Gpu<S>& gpu, Matrix<S> x, Method method, bool by_rows = false,
                      Tuning tuning = {}) {
  Matrix<S> stored(x.cols, x.rows), r(x.cols, x.cols);
  x.for_each([&](Index i, Index j) { stored(j, i) = x(i, j); });
  const auto input =
      by_rows ? impl::MatrixRef<S>{stored.entries.data(), x.rows, x.cols, x.cols, 1, false}
              : x.ref(false);
  gpu.traffic.begin = reinterpret_cast<std::uintptr_t>(input.data);
  gpu.traffic.end = gpu.traffic.begin + x.entries.size() * sizeof(S);
  const Result result = impl::tasks::factor<S>(gpu.context, input.as_const(), {r.ref(false)},
                                               {method, -1, 0, tuning});
  auto expected = lapack_factor(x);
  auto found = convert<Complex16>(r);
  for (Index j = 0; j < x.cols; ++j) {
    found.scale_column(j, 1 / expected(j, j).real());
    expected.scale_column(j, 1 / expected(j, j).real());
  }
  return result.status == Status::ok ? distance(expected, found) / eps<S>
                                     : std::numeric_limits<double>::infinity();
}

template <class S>
class Emulated : public ::testing::Test {};
TYPED_TEST_SUITE(Emulated, Scalars, );

TYPED_TEST(Emulated, EveryShapeMatchesLapack) {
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

TYPED_TEST(Emulated, ProjectsAndStoresQ) {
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

TEST(Emulator, WeighsRows) {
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

TEST(Emulator, MergesManyTeamsUpATree) {
  for (const Method method : {Method::tsqr, Method::cholqr2}) {
    Gpu<double> gpu{{{impl::Hardware::cuda, 39912, 1, 233472}}};
    EXPECT_LT(emulated_error(gpu, random_matrix<double>(30000, 9), method), few);
  }
}

TEST(Emulator, WavesOfEqualRowsLoseLittle) {
  const impl::DeviceLimits small{impl::Hardware::cuda, 39912, 1, 233472};
  // Each is just short of two waves whose running results take as many tiles as they may.
  Gpu<double> gpu{{small}};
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

TEST(Emulator, CarriesManyWavesUpATree) {
  const auto x = random_matrix<double>(35 * 16 * 256, 2);  // 16 teams of 256 tiles of one row
  for (const Method method : {Method::tsqr, Method::cholqr2}) {
    Gpu<double> gpu{{{impl::Hardware::cuda, 39912, 1, 233472}}};
    EXPECT_LT(emulated_error(gpu, x, method, false, {1, 1, 1}), few);
    EXPECT_GT(gpu.requests.launches, 2 * 35);
  }
}

TEST(Emulator, GivesTheSameBitsInAnyOrderAndAtAnyAlignment) {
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

TEST(Emulator, TsqrMakesThreeLaunchesOneCopyAndOneFence) {
  auto x = random_matrix<double>(100 * 288, 2);
  for (const bool r_on_host : {true, false}) {
    Gpu<double> gpu{{{impl::Hardware::cuda, 39912, 132, 233472}}};
    Matrix<double> r(2, 2);
    ASSERT_EQ(
        impl::tasks::factor<double>(gpu.context, x.ref(false).as_const(), {r.ref(r_on_host)}, {})
            .rank,
        2);
    EXPECT_LT(factor_error(x, r), few);
    EXPECT_EQ(gpu.requests.launches, r_on_host ? 3 : 4);
    EXPECT_EQ(gpu.requests.trips, 1);
    EXPECT_EQ(gpu.requests.fences, 1);
  }
}

TYPED_TEST(Emulated, TheDeviceWritesROnlyIfItIsTheAnswer) {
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

TEST(Emulator, SamplesRows) {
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

TEST(Emulator, AutomaticSamplesOnlyWideAndTallMatrices) {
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

TEST(Emulator, ATuningStillShapesATileInScratch) {
  for (const auto& device : devices) {
    for (const Tuning tuning :
         {in_scratch, Tuning{3, 0, 0}, Tuning{0, 2, 0}, Tuning{0, 0, 5}, Tuning{1, 32, 64}}) {
      Gpu<double> gpu{{device}};
      for (const Method method : {Method::tsqr, Method::cholqr2, Method::svqb2})
        EXPECT_LT(emulated_error(gpu, random_matrix<double>(700, 13), method, false, tuning), few);
    }
  }
}

TEST(Emulator, CatchesARemovedBarrierAndAnUnguardedUpdate) {
  const auto x = random_matrix<double>(2000, 7);
  for (const auto& device : devices) {
    for (const int barrier : {1, 2}) {  // after the first tile's load, and before the next
      Gpu<double> gpu{{device, 1, barrier}};
      EXPECT_GT(emulated_error(gpu, x, Method::tsqr, false, in_scratch), 1e6) << barrier;
    }
    Gpu<double> gpu{{device, 1, -1, true}};
    EXPECT_GT(emulated_error(gpu, x, Method::tsqr, false, in_scratch), 1e6);
  }
}

TEST(Emulator, CatchesARemovedSyncAroundRegisterTiles) {
  const auto x = random_matrix<double>(600, 29);
  for (const auto& device : {emulator::h100, emulator::mi300x}) {
    for (const Method method : {Method::tsqr, Method::cholqr2}) {
      // Before and after the lanes read a merge's partial sums, or a Gram kernel's rows.
      for (const int barrier : {1, 2}) {
        double worst = 0;
        for (unsigned seed = 1; seed <= 4 && worst < 1e6; ++seed) {
          Gpu<double> gpu{{device, seed, barrier}};
          worst = emulated_error(gpu, x, method);
        }
        EXPECT_GT(worst, 1e6) << to_string(method) << barrier;
      }
      Gpu<double> gpu{{device, 1, -1, false, 0}};  // in the first broadcast of a column
      EXPECT_GT(emulated_error(gpu, x, method), 1e6) << to_string(method);
    }
  }
}

TEST(Emulator, ScratchSufficesInFloatAtEveryWidth) {
  for (Index n = 1; n <= 64; ++n) {
    Gpu<float> gpu{{devices[n % devices.size()], unsigned(n)}};
    for (const Method method : {Method::tsqr, Method::cholqr2})
      EXPECT_LT(emulated_error(gpu, random_matrix<float>(3 * n, n), method), few) << n;
  }
}

TEST(Emulator, CatchesScratchThatKokkosWouldRefuse) {
  Gpu<float> gpu{{emulator::h100}};
  const auto use = [&](std::size_t bytes, int level, std::size_t written) {
    impl::TileShape shape;
    shape.scratch_bytes = bytes;
    gpu.block.run(shape, 0, [&](const emulator::Team& team) {
      std::memset(impl::team_scratch(team, level, bytes), 0, written);
    });
  };
  EXPECT_NO_THROW(use(104, 0, 104));
  EXPECT_THROW(use(100, 0, 100), std::logic_error);  // no whole number of words
  EXPECT_THROW(use(104, 1, 104), std::logic_error);
  EXPECT_THROW(use(104, 0, 170), std::logic_error);
}

/// The share of the sectors that each load of a warp touches, which it also uses.
double sector_use(const impl::DeviceLimits& device, Index n, Method method, bool by_rows,
                  Tuning tuning = {}) {
  Gpu<double> gpu{{device}};
  const Index m = n < 8 ? 4608 : n < 32 ? 1152 : 576;
  EXPECT_LT(emulated_error(gpu, random_matrix<double>(m, n), method, by_rows, tuning), few);
  EXPECT_EQ(gpu.traffic.used_bytes, (method == Method::tsqr ? 1 : 2) * m * n * 8);
  return double(gpu.traffic.used_bytes) / double(gpu.traffic.fetched_bytes);
}

TEST(Emulator, EachPassReadsXOnceAndUsesItsSectors) {
  for (const auto& device : {emulator::h100_before_kokkos_5, emulator::mi300x}) {
    for (const Index n : {1, 3, 8, 11, 27, 64}) {
      for (const Method method : {Method::tsqr, Method::cholqr2, Method::svqb2}) {
        SCOPED_TRACE(::testing::Message() << to_string(method) << ", n " << n);
        EXPECT_GE(sector_use(device, n, method, false), 0.9);
        // Where rows are no whole sectors, a lane's next loads take the rest from the cache.
        EXPECT_GE(sector_use(device, n, method, true), n == 1 || n % 8 == 0 ? 0.9 : 0.33);
        for (const bool by_rows : {false, true})
          EXPECT_GE(sector_use(device, n, method, by_rows, {1, 32, 8}), 0.9);
      }
    }
  }
}

}  // namespace skinnyqr::testing
