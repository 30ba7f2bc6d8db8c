#include "../support.hpp"
#include "gpu.hpp"

namespace skinnyqr::testing {

using emulator::Gpu;
constexpr std::array devices{emulator::h100, emulator::h100_before_kokkos_5, emulator::mi300x};

/// Against LAPACK, in units of eps.
template <class S>
double emulated_error(Gpu<S>& gpu, Matrix<S> x, Method method, bool by_rows = false) {
  Matrix<S> stored(x.cols, x.rows), r(x.cols, x.cols);
  x.for_each([&](Index i, Index j) { stored(j, i) = x(i, j); });
  const auto input =
      by_rows ? impl::MatrixRef<S>{stored.entries.data(), x.rows, x.cols, x.cols, 1, false}
              : x.ref(false);
  gpu.traffic.begin = reinterpret_cast<std::uintptr_t>(input.data);
  gpu.traffic.end = gpu.traffic.begin + x.entries.size() * sizeof(S);
  const Result result =
      impl::Calls<S>::factor(gpu.context, input.as_const(), r.ref(false), {method});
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
using EmulatedScalars = ::testing::Types<float, double, std::complex<double>>;
TYPED_TEST_SUITE(Emulated, EmulatedScalars, );

TYPED_TEST(Emulated, EveryShapeMatchesLapack) {
  unsigned seed = 0;
  for (const auto& device : devices) {
    for (const Index n : {1, 2, 3, 7, 11, 16, 27, 64, 101}) {
      Gpu<TypeParam> gpu{{device, ++seed}};
      auto x = random_matrix<TypeParam>(9000 / n + 3 * n, n, seed);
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
    for (const Index k : {3, 70}) {
      Gpu<S> gpu{{device, unsigned(k)}};
      auto v = identity<S>(500, k);
      const auto x = side_by_side(random_matrix<S>(500, 3), random_matrix<S>(500, 2));
      Matrix<S> q = x, cr(k + 5, 5);
      const auto basis = v.ref(false).as_const();
      const Result result = impl::Calls<S>::orthonormalize(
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
    EXPECT_EQ(impl::Calls<double>::least_squares(
                  gpu.context, a.ref(false).as_const(), b.ref(false).as_const(),
                  weights.ref(false).as_const(), {x.ref(), norm.ref(), std::nullopt}, {})
                  .rank,
              6);
    EXPECT_LT(distance(x, expected), 1e-14);
  }
}

TEST(Emulator, MergesManyTeamsUpATree) {
  for (const Method method : {Method::tsqr, Method::cholqr2}) {
    Gpu<double> gpu{{{impl::Hardware::cuda, 39912, 1}}};
    EXPECT_LT(emulated_error(gpu, random_matrix<double>(30000, 9), method), few);
  }
}

TEST(Emulator, CatchesARemovedBarrierAndAnUnguardedUpdate) {
  const auto x = random_matrix<double>(2000, 7);
  for (const auto& device : devices) {
    for (const int barrier : {1, 2}) {  // after the first tile's load, and before the next
      Gpu<double> gpu{{device, 1, barrier}};
      EXPECT_GT(emulated_error(gpu, x, Method::tsqr), 1e6) << barrier;
    }
    Gpu<double> gpu{{device, 1, -1, true}};
    EXPECT_GT(emulated_error(gpu, x, Method::tsqr), 1e6);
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

TEST(Emulator, EachPassReadsXOnceAndUsesItsSectors) {
  for (const auto& device : devices) {
    for (const Index n : {1, 3, 8, 11, 27, 64}) {
      for (const Method method : {Method::tsqr, Method::cholqr2, Method::svqb2}) {
        for (const bool by_rows : {false, true}) {
          Gpu<double> gpu{{device}};
          const Index m = n < 8 ? 4096 : 512;
          ASSERT_LT(emulated_error(gpu, random_matrix<double>(m, n), method, by_rows), few);
          EXPECT_EQ(gpu.traffic.used_bytes, (method == Method::tsqr ? 1 : 2) * m * n * 8);
          EXPECT_GE(10 * gpu.traffic.used_bytes, 9 * gpu.traffic.fetched_bytes)
              << to_string(method) << ", n " << n;
        }
      }
    }
  }
}

}  // namespace skinnyqr::testing
