// Tests of the emulator itself. Each injects a fault that the emulator must expose, since passing
// on the emulator would otherwise prove nothing.
#include "portability/team.hpp"
#include "testing/emulator/factor_error.hpp"

namespace skinnyqr::testing {

TEST(Emulator, CatchesARemovedBarrier) {
  const auto x = random_matrix<double>(2000, 7);
  for (const auto& device : devices) {
    for (const int barrier : {1, 2}) {  // after the first tile's load, and before the next
      Gpu<double> gpu{{device, 1, barrier}};
      EXPECT_GT(emulated_error(gpu, x, Method::tsqr, false, in_scratch), 1e6) << barrier;
    }
  }
}

TEST(Emulator, CatchesAnUnguardedUpdate) {
  const auto x = random_matrix<double>(2000, 7);
  for (const auto& device : devices) {
    Gpu<double> gpu{{device, 1, -1, true}};
    EXPECT_GT(emulated_error(gpu, x, Method::tsqr, false, in_scratch), 1e6);
  }
}

TEST(Emulator, CatchesARemovedSyncAroundRegisterTiles) {
  const auto x = random_matrix<double>(600, 29);
  for (const auto& device : {emulator::h100, emulator::mi300x}) {
    for (const Method method : {Method::tsqr, Method::cholqr2}) {
      // These two barriers come before and after the lanes read a merge's partial sums, or a Gram
      // kernel's rows.
      for (const int barrier : {1, 2}) {
        double worst = 0;
        for (unsigned seed = 1; seed <= 4 && worst < 1e6; ++seed) {
          Gpu<double> gpu{{device, seed, barrier}};
          worst = emulated_error(gpu, x, method);
        }
        EXPECT_GT(worst, 1e6) << to_string(method) << barrier;
      }
      Gpu<double> gpu{{device, 1, -1, false, 0}};  // drops the first broadcast's lane sync
      EXPECT_GT(emulated_error(gpu, x, method), 1e6) << to_string(method);
    }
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
  EXPECT_THROW(use(100, 0, 100), std::logic_error);  // not a whole number of 8-byte words
  EXPECT_THROW(use(104, 1, 104), std::logic_error);
  EXPECT_THROW(use(104, 0, 170), std::logic_error);
}

}  // namespace skinnyqr::testing
