// Calls from a program that has enabled floating-point traps or changed the rounding mode.
#include <atomic>
#include <cfenv>

#include "testing/host_calls.hpp"

namespace skinnyqr::testing {

#ifdef __GLIBC__

/// Runs body() on the main thread and on every thread of the host execution space.
template <class Body>
void on_every_thread(const Body& body) {
  Kokkos::parallel_for("threads", Kokkos::RangePolicy<Host>(0, 64 * Host().concurrency()),
                       [&](int /*index*/) { body(); });
  Kokkos::fence();
  body();
}

template <class S>
std::vector<Matrix<S>> awkward_matrices() {
  using Limits = std::numeric_limits<Real<S>>;
  std::vector<Matrix<S>> all{Matrix<S>::by_rows({{1, 2, 0}, {0, 1, 0}, {1, 0, 0}}), Matrix<S>(9, 3),
                             Matrix<S>(10000, 3, 1), Matrix<S>(9, 2, Limits::max())};
  for (const Real<S> scale : {Limits::max() / 1024, Limits::min(), 8 * Limits::denorm_min()}) {
    all.push_back(random_matrix<S>(10000, 5));
    all.back().scale_column(1, scale);
    all.back().scale_column(2, scale);
  }
  return all;
}

SKINNYQR_SUITE_FOR_EACH_SCALAR(FloatingPoint);

TYPED_TEST(FloatingPoint, TrapsAndRoundingModesChangeNothingAndAreLeftAsTheyWere) {
  constexpr int traps = FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW;
  if (feenableexcept(traps) == -1) GTEST_SKIP() << "this CPU cannot trap";
  std::fesetenv(FE_DFL_ENV);
  for (const auto& x : awkward_matrices<TypeParam>()) {
    const auto expected = results_of_every_call(Host(), x);
    on_every_thread([] {
      std::feclearexcept(FE_ALL_EXCEPT);
      std::fesetround(FE_UPWARD);
      feenableexcept(traps);
    });
    const auto found = results_of_every_call(Host(), x);
    std::atomic<bool> kept{true};
    on_every_thread([&] {
      if (fegetexcept() != traps || std::fegetround() != FE_UPWARD ||
          std::fetestexcept(traps | FE_UNDERFLOW) != 0)
        kept = false;
    });
    on_every_thread([] { std::fesetenv(FE_DFL_ENV); });
    EXPECT_TRUE(kept);
    EXPECT_EQ(found, expected);
  }
}

TEST(FloatingPointInDouble, ATrappingProgramGetsTheRankAndKeepsItsFlags) {
  auto x = awkward_matrices<double>()[0];
  Matrix<double> r(3, 3);
  std::feraiseexcept(FE_UNDERFLOW);
  feenableexcept(FE_INVALID | FE_DIVBYZERO);
  const Result result = factor(Host(), on_host(x), on_host(r));
  const int flags = std::fetestexcept(FE_UNDERFLOW);
  std::fesetenv(FE_DFL_ENV);
  EXPECT_EQ(result.rank, 2);
  EXPECT_EQ(flags, FE_UNDERFLOW);
}

TEST(FloatingPointInDouble, ASingleRowWithASignallingNanIsRefusedWithoutATrap) {
  Accumulator<double, Host> accumulator(Host(), 2);
  auto good = Matrix<double>::by_rows({{3, 4}});
  auto bad = Matrix<double>::by_rows({{1, std::numeric_limits<double>::signaling_NaN()}});
  std::feclearexcept(FE_ALL_EXCEPT);
  feenableexcept(FE_INVALID);
  const Status first = accumulator.append(on_host(good)).status;
  const Status second = accumulator.append(on_host(bad)).status;
  const int flags = std::fetestexcept(FE_ALL_EXCEPT);
  std::fesetenv(FE_DFL_ENV);
  EXPECT_EQ(first, Status::ok);
  EXPECT_EQ(second, Status::non_finite);
  EXPECT_EQ(flags, 0);
  EXPECT_EQ(accumulator.rows(), 1);
}

#else
TEST(FloatingPointInDouble, Traps) { GTEST_SKIP() << "only glibc offers feenableexcept"; }
#endif

}  // namespace skinnyqr::testing
