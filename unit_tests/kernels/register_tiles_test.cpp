// The GPU kernels that keep their tile in registers: how much work one emulated team does, and how
// many warps their shapes let a multiprocessor hold.
#include "kernels/launch/dispatch.hpp"
#include "testing/emulator/counted.hpp"
#include "testing/emulator/gpu.hpp"
#include "testing/support.hpp"

namespace skinnyqr::testing {
namespace {

using emulator::CountedPacks;
using impl::GramSteps;
using impl::Hardware;
using impl::TileShape;
enum class Kernel { tsqr, gram, solve, product };
constexpr std::array all_kernels{Kernel::tsqr, Kernel::gram, Kernel::solve, Kernel::product};

template <class S>
std::optional<TileShape> shape_of(Kernel kernel, const impl::DeviceLimits& device, int n) {
  const bool transforms = kernel == Kernel::solve || kernel == Kernel::product;
  const impl::RegisterNeeds needs{n, sizeof(S), sizeof(Real<S>), transforms ? n : 0,
                                  kernel != Kernel::product};
  return kernel == Kernel::tsqr ? tsqr_in_registers(device, needs)
                                : gram_in_registers(device, needs);
}

/// Runs one team over all of X, with 2 I as the R of a solve or the B of a product. Returns the X^H
/// X that the kernel's result implies.
template <class P, Hardware Device, class Run, class S = typename P::Scalar>
auto run_one_team(Kernel kernel, const TileShape& shape, Matrix<S>& x, const Run& run) {
  using Transform = typename GramSteps<S>::Transform;
  using Homes = impl::Homes<P, Device>;
  const Index n = x.cols;
  Matrix<S> transposed(n, n), factor = identity<S>(n, n);
  for (S& entry : factor.entries) entry *= 2;
  const impl::Launch<S> launch{impl::Operand<S>(x.ref().as_const()),
                               shape,
                               0,
                               x.rows,
                               1,
                               transposed.entries.data(),
                               nullptr,
                               true};
  GramSteps<S> steps;
  if (kernel == Kernel::solve || kernel == Kernel::product) {
    steps.transform = kernel == Kernel::solve ? Transform::solve : Transform::multiply;
    steps.factor = {factor.entries.data(), n, n, n, 1};
  }
  if (kernel == Kernel::tsqr) {
    run(impl::TsqrKernel<P, typename Homes::Tsqr>{launch});
  } else if (shape.grid.columns == Homes::NarrowGram::columns) {
    run(impl::GramKernel<P, typename Homes::NarrowGram>{launch, steps});
  } else {
    run(impl::GramKernel<P, typename Homes::WideGram>{launch, steps});
  }
  const Real<S> undo = kernel == Kernel::solve ? 4 : kernel == Kernel::product ? 0.25 : 1;
  Matrix<S> result(n, n);
  result.for_each([&](Index i, Index j) { result(i, j) = transposed(j, i) * undo; });
  return kernel == Kernel::tsqr ? inner_products(result, result) : convert<Wide<S>>(result);
}

/// The cost of one more tile. lane_turns and scratch_accesses (see emulator::Work) are per
/// multiply-add that the method needs.
struct Costs {
  double active_lanes;  // as a fraction of the warp
  double lane_turns;
  double scratch_accesses;
};

Costs costs_of(Kernel kernel, const impl::DeviceLimits& device, int n) {
  const TileShape shape = shape_of<double>(kernel, device, n).value();
  const auto work_for = [&](int tiles) {
    auto x = random_matrix<double>(tiles * shape.rows(), n);
    const emulator::Settings settings{device};
    emulator::Traffic traffic;
    emulator::Block block(settings, traffic);
    const auto run = [&](const auto& functor) { block.run(shape, 0, std::cref(functor)); };
    const auto gram = device.hardware == Hardware::hip
                          ? run_one_team<CountedPacks, Hardware::hip>(kernel, shape, x, run)
                          : run_one_team<CountedPacks, Hardware::cuda>(kernel, shape, x, run);
    EXPECT_LT(scaled_distance(gram, inner_products(x, x)) / eps<double>, few);
    return block.work();
  };
  const emulator::Work one = work_for(1), two = work_for(2);
  const double triangles = kernel == Kernel::gram ? 1 : kernel == Kernel::product ? 3 : 2;
  const double needed = triangles * shape.rows() * n * (n + 1) / 2;
  const auto turns = double(two.lane_turns - one.lane_turns);
  return {double(two.multiplications - one.multiplications) / turns, turns / needed,
          double(two.scratch_accesses - one.scratch_accesses) / needed};
}

}  // namespace

TEST(RegisterTiles, KeepTheLanesBusyAndSpareTheScratch) {
  struct Limit {
    Kernel kernel;
    int n;
    std::array<double, 2> lane_turns, scratch_accesses;  // on the H100, and with 64-lane warps
  };
  // Each limit is a few percent above the emulator's count for the built-in shape.
  const std::vector<Limit> limits{{Kernel::tsqr, 8, {1.55, 1.63}, {0.68, 0.72}},
                                  {Kernel::tsqr, 16, {1.35, 1.42}, {0.39, 0.41}},
                                  {Kernel::tsqr, 32, {1.4, 1.46}, {0.37, 0.39}},
                                  {Kernel::tsqr, 64, {1.4, 1.48}, {0.34, 0.58}},
                                  {Kernel::gram, 8, {1.4, 1.4}, {2.1, 2.1}},
                                  {Kernel::gram, 16, {1.1, 1.1}, {0.62, 0.62}},
                                  {Kernel::gram, 32, {1.13, 1.13}, {0.57, 0.57}},
                                  {Kernel::gram, 64, {1.15, 1.15}, {0.55, 0.55}},
                                  {Kernel::solve, 8, {1.5, 1.5}, {1.75, 1.75}},
                                  {Kernel::solve, 16, {1.16, 1.16}, {0.65, 0.8}},
                                  {Kernel::solve, 32, {1.16, 1.16}, {0.6, 0.76}},
                                  {Kernel::solve, 64, {1.16, 1.16}, {0.58, 0.74}},
                                  {Kernel::product, 8, {1.08, 1.08}, {1.16, 1.16}},
                                  {Kernel::product, 16, {1.02, 1.02}, {0.5, 0.66}},
                                  {Kernel::product, 32, {1.05, 1.05}, {0.47, 0.63}},
                                  {Kernel::product, 64, {1.07, 1.07}, {0.45, 0.62}}};
  // Counted numbers cannot enter matrix cores, so these are the kernels of an MI100.
  impl::DeviceLimits mi100 = emulator::mi300x;
  mi100.hardware = Hardware::hip;
  for (const auto& device : {emulator::h100_before_kokkos_5, mi100}) {
    for (const Limit& limit : limits) {
      SCOPED_TRACE(::testing::Message() << "kernel " << int(limit.kernel) << ", n " << limit.n
                                        << ", warp " << device.lanes);
      const Costs costs = costs_of(limit.kernel, device, limit.n);
      EXPECT_GT(costs.active_lanes, 0.99);
      EXPECT_LT(costs.lane_turns, limit.lane_turns.at(device.hardware == Hardware::hip));
      EXPECT_LT(costs.scratch_accesses,
                limit.scratch_accesses.at(device.hardware == Hardware::hip));
    }
  }
}

TEST(RegisterTiles, TheCountsSeeIdleLanesAndScratch) {
  emulator::Gpu<double> gpu{{emulator::h100}};
  TileShape shape;
  shape.lanes = 32;
  shape.scratch_bytes = 32 * sizeof(double);
  gpu.block.run(shape, 0, [&](const emulator::Team& team) {
    auto* x = static_cast<emulator::Counted*>(impl::team_scratch(team, 0, shape.scratch_bytes));
    if (team.lane() < 8) x[team.lane()] = x[team.lane()] * 2.0;
  });
  EXPECT_EQ(gpu.block.work().multiplications, 8);
  EXPECT_EQ(gpu.block.work().lane_turns, 32);
  EXPECT_EQ(gpu.block.work().scratch_accesses, 16);
}

TEST(RegisterTiles, LeaveRoomForEnoughWavesAtEveryRealWidth) {
  for (const auto& device : emulator::devices) {
    for (const Kernel kernel : all_kernels) {
      for (int n = 1; n <= 64; ++n) {
        for (const auto& shape :
             {shape_of<double>(kernel, device, n), shape_of<float>(kernel, device, n)}) {
          ASSERT_TRUE(shape) << n;
          EXPECT_GE(shape->grid.resident * shape->threads, n <= 32 ? 8 : 4) << n;
          EXPECT_LE(shape->grid.resident * shape->scratch_request(),
                    std::size_t(device.multiprocessor_scratch_bytes));
        }
      }
    }
  }
}

TEST(RegisterTiles, HoldRealGramKernelsUpTo128Columns) {
  for (const auto& device : {emulator::h100_before_kokkos_5, emulator::h100, emulator::mi300x}) {
    for (const Kernel kernel : {Kernel::gram, Kernel::solve, Kernel::product}) {
      for (int n = 65; n <= 128; ++n) {
        EXPECT_TRUE(shape_of<double>(kernel, device, n)) << n;
        EXPECT_TRUE(shape_of<float>(kernel, device, n)) << n;
      }
    }
  }
}

template <class S>
int resident_warps(Kernel kernel, const impl::DeviceLimits& device, int n) {
  if (const auto shape = shape_of<S>(kernel, device, n))
    return shape->grid.resident * shape->threads;
  const bool tsqr = kernel == Kernel::tsqr;
  const TileShape shape = shape_in_scratch(
      device,
      {kernel == Kernel::product ? 2 * n : n,
       tsqr ? impl::tsqr_state(n, impl::Blocking<false, is_complex<S>>::panel, false)
            : impl::gram_state(0, n),
       sizeof(S), sizeof(Real<S>)},
      {});
  // The registers hold 8 warps of any kernel.
  return std::min(8, resident_by_scratch(device, shape) * shape.threads * shape.lanes / 32);
}

TEST(RegisterTiles, MoreScratchNeverMeansFewerWarps) {
  const auto expect_no_fewer = [](auto scalar, Kernel kernel, int n) {
    using S = decltype(scalar);
    EXPECT_GE(resident_warps<S>(kernel, emulator::h100, n),
              resident_warps<S>(kernel, emulator::h100_before_kokkos_5, n))
        << "kernel " << int(kernel) << ", n " << n << ", " << sizeof(S) << " bytes";
  };
  for (const Kernel kernel : all_kernels) {
    for (int n = 1; n <= 512; ++n) {
      expect_no_fewer(float{}, kernel, n);
      expect_no_fewer(double{}, kernel, n);
      expect_no_fewer(std::complex<float>{}, kernel, n);
      expect_no_fewer(std::complex<double>{}, kernel, n);
    }
  }
}

}  // namespace skinnyqr::testing
