// What the Krylov step (src/methods/krylov_step.hpp) costs on an emulated GPU: host-device copies,
// fences, and reads of V and X.
#include "testing/emulator/gpu.hpp"
#include "testing/krylov_block.hpp"
#include "testing/support.hpp"

namespace skinnyqr::testing {

struct EmulatedKrylovStep : ::testing::Test {
  static emulator::Settings with_kokkos_kernels(const impl::DeviceLimits& device) {
    emulator::Settings settings{emulator::with_multiprocessors(device, 1)};
    settings.kokkos_kernels = true;
    return settings;
  }
  void SetUp() override {
    if (emulator::Gpu<double>(with_kokkos_kernels(emulator::h100)).context.dense == nullptr)
      GTEST_SKIP() << "this build has no Kokkos-Kernels";
  }

  struct Cost {
    emulator::Requests requests;
    double reads;  // how many times the matrix that Watch selects was read
  };
  enum class Watch { basis, block };

  /// Orthonormalizes x against v, checks the result, and returns the cost. V is passed as several
  /// matrices, split at the columns in `ends`.
  template <class S>
  static Cost cost_of(const impl::DeviceLimits& device, Matrix<S> v, const Matrix<S>& x,
                      Watch watch = Watch::basis, bool results_on_host = true,
                      std::vector<Index> ends = {}) {
    SCOPED_TRACE(::testing::Message() << x.cols << " columns against " << v.cols);
    emulator::Gpu<S> gpu{with_kokkos_kernels(device)};
    const Index k = v.cols, n = x.cols;
    Matrix<S> q = x, both(k + n, n);
    const auto& watched = (watch == Watch::basis ? v : q).entries;
    gpu.traffic.begin = reinterpret_cast<std::uintptr_t>(watched.data());
    gpu.traffic.end = gpu.traffic.begin + watched.size() * sizeof(S);
    ends.push_back(k);
    std::vector<impl::MatrixRef<const S>> bases;
    for (std::size_t b = 0; b < ends.size(); ++b) {
      const Index first = b == 0 ? 0 : ends[b - 1];
      bases.push_back(v.ref(false).columns(first, ends[b] - first).as_const());
    }
    const auto results = both.ref(results_on_host);
    EXPECT_EQ(impl::tasks::orthonormalize<S>(gpu.context, "test",
                                             {bases.data(),
                                              int(bases.size()),
                                              q.ref(false),
                                              results.block(0, 0, k, n),
                                              results.block(k, 0, n, n),
                                              {}},
                                             {})
                  .status,
              Status::ok);
    EXPECT_LT(orthogonality_error(side_by_side(v, q)), few);
    EXPECT_LT(residual_error(x, side_by_side(v, q), both), few);
    return {gpu.requests,
            double(gpu.traffic.used_bytes) / double(gpu.traffic.end - gpu.traffic.begin)};
  }

  static void expect_one_trip(const Cost& cost) {
    EXPECT_EQ(cost.requests.trips, 1);
    EXPECT_EQ(cost.requests.fences, 1);
  }
};

TEST_F(EmulatedKrylovStep, TakesOneCopyAndOneFenceAtAnyWidth) {
  int turn = 0;
  for (const auto& [k, n] : std::vector<std::pair<Index, Index>>{
           {0, 1}, {0, 20}, {1, 1}, {32, 8}, {64, 3}, {240, 8}, {300, 1}, {70, 40}}) {
    for (const auto& device : {emulator::devices[turn % 5], emulator::devices[(turn + 2) % 5]}) {
      const KrylovBlock<double> block(k + n + 57 + turn % 2, k, n);
      expect_one_trip(cost_of(device, block.v, block.x, Watch::basis, turn++ % 3 == 0));
    }
  }
  const KrylovBlock<std::complex<float>> block(200, 45, 5);
  expect_one_trip(cost_of(emulator::mi300x, block.v, block.x, Watch::basis, false, {0, 7, 7, 30}));
  expect_one_trip(
      cost_of(emulator::h100, Matrix<double>(300, 0), with_condition<double>(300, 9, 1e6)));
}

TEST_F(EmulatedKrylovStep, ReadsVTwiceAndXThreeTimes) {
  for (const auto& device : {emulator::h100_before_kokkos_5, emulator::mi300x}) {
    for (const auto& [k, n] : std::vector<std::pair<Index, Index>>{{16, 1}, {64, 8}, {200, 1}}) {
      const KrylovBlock<double> block(400, k, n);
      EXPECT_EQ(cost_of(device, block.v, block.x, Watch::basis).reads, 2) << k;
      EXPECT_EQ(cost_of(device, block.v, block.x, Watch::block).reads, 3) << k;
    }
  }
}

TEST_F(EmulatedKrylovStep, ReadsAThirdTimeOnlyWhatTheLastPanelLeaves) {
  const KrylovBlock<double> block(320, 240, 8);
  EXPECT_LT(cost_of(emulator::h100_before_kokkos_5, block.v, block.x).reads, 2.25);
}

TEST_F(EmulatedKrylovStep, ReadsABlockFarFromTheBasisTwice) {
  auto x = random_matrix<double>(1000, 4);
  const auto v = identity<double>(1000, 3);
  const Cost cost = cost_of(emulator::h100, v, x, Watch::block);
  EXPECT_EQ(cost.reads, 2);
  expect_one_trip(cost);
}

// X is almost in the span of V. V's own rounding errors then make the second round's C too large to
// neglect, so the last pass must subtract V C.
TEST_F(EmulatedKrylovStep, ReadsVOnceMoreIfTheSecondRoundNeedsIt) {
  KrylovBlock<double> block(400, 16, 2);
  block.x.for_each([&](Index i, Index j) { block.x(i, j) += 1e4 * block.v(i, j); });
  const Cost cost = cost_of(emulator::h100, block.v, block.x, Watch::basis, true, {9});
  // V's first matrix, 9 of its 16 columns, is read again in a separate launch for its products.
  EXPECT_EQ(cost.reads, 3 + 9.0 / 16);
  expect_one_trip(cost);
}

TEST_F(EmulatedKrylovStep, HandsOverABlockThatNeedsAShiftWithItsProducts) {
  const auto x = with_condition<double>(300, 4, 1e10);
  const Cost cost = cost_of(emulator::h100, Matrix<double>(300, 0), x, Watch::block, false);
  EXPECT_EQ(cost.reads, 4);  // three rounds
}

TEST_F(EmulatedKrylovStep, WaitsForTheOperatorOfAnInnerProduct) {
  for (const bool pivots : {false, true}) {
    emulator::Gpu<double> gpu{with_kokkos_kernels(emulator::h100)};
    auto x = with_condition<double>(300, 3, 1e6);
    Matrix<double> image(300, 3), r(3, 3);
    Matrix<int> order(3, 1);
    int fences_before = -1;
    impl::BlockProblem<double> problem;
    problem.x = x.ref(false);
    problem.r = r.ref();
    if (pivots) problem.permutation = order.ref();
    problem.metric = {image.ref(false), true, impl::Image::exact, nullptr, [&] {
                        std::copy(x.entries.begin(), x.entries.end(), image.entries.begin());
                        fences_before = gpu.requests.fences;
                      }};
    EXPECT_EQ(impl::tasks::orthonormalize(gpu.context, "test", problem, {}).status, Status::ok);
    EXPECT_GT(gpu.requests.fences, fences_before) << pivots;
  }
}

TEST_F(EmulatedKrylovStep, TheSampledMethodTakesOneTripForAnROnTheHost) {
  for (const double condition : {1.0, 1e6}) {
    emulator::Gpu<double> gpu{with_kokkos_kernels(emulator::h100)};
    auto x = with_condition<double>(2000, 20, condition);
    Matrix<double> r(20, 20);
    EXPECT_EQ(impl::tasks::factor<double>(gpu.context, x.ref(false).as_const(), {r.ref()},
                                          {Method::sampled_cholqr})
                  .method,
              Method::sampled_cholqr);
    EXPECT_LT(factor_error(x, r), few);
    expect_one_trip({gpu.requests, 0});
  }
}

}  // namespace skinnyqr::testing
