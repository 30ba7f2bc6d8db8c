// What a call allocates, labels and fences.
#include <future>
#include <set>

#include "testing/fits.hpp"
#include "testing/host_calls.hpp"

namespace skinnyqr::testing {

/// While it exists, records allocations, kernels and regions through the Kokkos Tools hooks.
/// own_bytes counts only the allocations that skinnyqr labels.
struct Observer {
  static inline std::uint64_t bytes = 0, own_bytes = 0;
  static inline std::vector<std::string> labels;

  Observer() {
    namespace tools = Kokkos::Tools::Experimental;
    bytes = own_bytes = 0;
    labels.clear();
    tools::set_allocate_data_callback([](Kokkos_Profiling_SpaceHandle, const char* label,
                                         const void*, std::uint64_t size) {
      const std::string name = label;  // Kokkos's own team scratch has no label, or one of Kokkos's
      if (name != "[unlabeled]" && name.rfind("Kokkos::", 0) != 0) labels.push_back(name);
      bytes += size;
      own_bytes += name.rfind("skinnyqr::", 0) == 0 ? size : 0;
    });
    tools::set_begin_parallel_for_callback(
        [](const char* label, std::uint32_t, std::uint64_t*) { labels.emplace_back(label); });
    tools::set_push_region_callback([](const char* label) { labels.emplace_back(label); });
  }
  ~Observer() { Kokkos::Tools::Experimental::set_callbacks({}); }
};

struct Workspace : ::testing::Test {
  const Staged<double> x{random_matrix<double>(50000, 9)}, b{random_matrix<double>(50000, 1, 2)};
  const Staged<double> r{9, 9}, solution{9, 1}, norms{1, 1};
  const Plan<double> plan{Space()};

  void make_calls() const {
    for (const Method method : all_methods)
      EXPECT_EQ(factor(plan, x.view(), r.view(), {method}).rank, 9);
    EXPECT_EQ(least_squares(plan, x.view(), b.view(), solution.view(), norms.vector()).rank, 9);
    EXPECT_EQ(svd(plan, x.view(), solution.vector(), r.view()).rank, 9);
    EXPECT_EQ(orthonormalize(plan, x.view(), r.view()).rank, 9);
  }
};

TEST_F(Workspace, AReusedPlanAllocatesNothing) {
  for (const bool reused : {false, true}) {
    const Observer observer;
    make_calls();
    EXPECT_EQ(Observer::bytes == 0, reused);
  }
}

TEST_F(Workspace, RegionsKernelsAndAllocationsAreLabelled) {
  const Observer observer;
  make_calls();
  make_calls();
  ASSERT_FALSE(Observer::labels.empty());
  for (const auto& label : Observer::labels) EXPECT_EQ(label.rfind("skinnyqr::", 0), 0U) << label;
}

TEST_F(Workspace, APlanNeedNotGrowWithTheRows) {
  ASSERT_EQ(factor(plan, Staged<double>(random_matrix<double>(100, 9)).view(), r.view()).rank, 9);
  const Staged<double> taller(random_matrix<double>(200000, 9));
  const Observer observer;
  EXPECT_EQ(factor(plan, taller.view(), r.view()).rank, 9);
  EXPECT_EQ(Observer::own_bytes, 0U);
}

TEST_F(Workspace, APlanNeedNotGrowForAwkwardData) {
  const auto ordinary = random_matrix<double>(300, 64), side = random_matrix<double>(300, 1, 2);
  auto awkward = with_condition<double>(300, 64, 1e17);
  awkward.scale_column(0, 1e300);
  awkward.scale_column(1, 0);
  for (Index i = 0; i < 300; ++i) awkward(i, 2) = awkward(i, 3) + 1e6;
  Options options = centring();
  options.ridge = 1e-30;
  ASSERT_EQ(regress(ordinary, side, options, {}, plan).fit.rank, 65);
  const Observer observer;
  for (const Index m : {300, 20}) {
    const auto found =
        regress(awkward.block(0, 0, m, 64), side.block(0, 0, m, 1), options, {}, plan);
    EXPECT_EQ(found.fit.status, Status::ok);
  }
  EXPECT_EQ(Observer::own_bytes, 0U);
}

TEST(WorkspaceAtTheMostColumns, IsAFewTriangles) {
  const Staged<double> x(random_matrix<double>(600, max_columns)), r(max_columns, max_columns);
  const Plan<double> plan{Space()};
  for (const bool reused : {false, true}) {
    const Observer observer;
    EXPECT_EQ(factor(plan, x.view(), r.view()).rank, max_columns);
    EXPECT_EQ(Observer::own_bytes == 0, reused);
    EXPECT_LT(Observer::own_bytes, 10 * sizeof(double) * max_columns * max_columns);
  }
}

TEST(WorkspaceForABasis, DoesNotGrowWithEachColumn) {
  const Plan<double> plan{Space()};
  const Staged<double> all(random_matrix<double>(100, 61)), c(60, 1), r(1, 1);
  const auto step = [&](int k) {
    const auto part = [](const auto& a, auto rows, auto cols) {
      return Kokkos::subview(a.view(), rows, cols);
    };
    EXPECT_EQ(orthonormalize_against(plan, part(all, Kokkos::ALL, std::pair(0, k)),
                                     part(all, Kokkos::ALL, std::pair(k, k + 1)),
                                     part(c, std::pair(0, k), Kokkos::ALL), r.view())
                  .rank,
              1);
  };
  step(0);
  step(1);
  static int allocations = 0;
  Kokkos::Tools::Experimental::set_allocate_data_callback(
      [](Kokkos::Tools::SpaceHandle, const char* label, const void*, std::uint64_t) {
        allocations += std::string(label).rfind("skinnyqr::", 0) == 0 ? 1 : 0;
      });
  for (int k = 2; k <= 60; ++k) step(k);
  Kokkos::Tools::Experimental::set_allocate_data_callback(nullptr);
  EXPECT_EQ(allocations, 0);
}

TEST(Fences, AreNeverGlobal) {
#if KOKKOS_VERSION < 30600
  GTEST_SKIP() << "this Kokkos does not report its fences";
#else
  static std::vector<std::string> fences;
  const auto narrow = random_matrix<double>(50000, 3), wide = random_matrix<double>(5000, 70);
  Kokkos::Tools::Experimental::set_begin_fence_callback(
      [](const char* label, std::uint32_t, std::uint64_t*) { fences.emplace_back(label); });
  {
    // Workspace is freed after each call, when a plan grows, and when it ends.
    const Plan<double, Host> plan{Host()};
    for (const auto& x : {narrow, wide})
      EXPECT_EQ(results_of_every_call(Host(), x), results_of_every_call(plan, x));
  }
  Kokkos::Tools::Experimental::set_callbacks({});
  EXPECT_EQ(std::set(fences.begin(), fences.end()), std::set<std::string>{"skinnyqr::fence"});
#endif
}

// Kokkos Tools reports the same ID for all host instances, so this test uses their locks instead. A
// kernel holds its instance's lock. While another thread blocks the default instance with a kernel,
// any fence or launch on that instance would have to wait.
TEST(Fences, TouchOnlyTheCallersInstance) {
#if KOKKOS_VERSION < 40500 || !defined(KOKKOS_ENABLE_OPENMP)
  GTEST_SKIP() << "this Kokkos has no host instances with locks of their own";
#else
  const int levels = omp_get_max_active_levels();
  omp_set_max_active_levels(2);  // or all partitions are the default instance
  const Host own = Kokkos::Experimental::partition_space(Host(), std::vector<int>{1})[0];
  omp_set_max_active_levels(levels);
  ASSERT_NE(own, Host());
  const auto x = random_matrix<double>(50000, 3);
  const auto expected = results_of_every_call(Host(), x);

  std::promise<void> blocking, finished;
  auto blocker = std::async(std::launch::async, [&, call = finished.get_future()] {
    bool call_went_on = false;
    Kokkos::parallel_for("block", Kokkos::RangePolicy<Host>(0, 1), [&](int /*index*/) {
      blocking.set_value();
      call_went_on = call.wait_for(std::chrono::minutes(1)) == std::future_status::ready;
    });
    return call_went_on;
  });
  blocking.get_future().wait();
  EXPECT_EQ(results_of_every_call(own, x), expected);
  finished.set_value();
  EXPECT_TRUE(blocker.get());
#endif
}

}  // namespace skinnyqr::testing
