// Misuse, allocation, labels and size.
#include <sys/mman.h>

#include <set>
#include <sstream>

#include "testing/host_calls.hpp"

namespace skinnyqr::testing {

TEST(Misuse, NamesTheRoutineAndTheValues) {
  const Staged<double> x(random_matrix<double>(10, 3)), r(3, 3), wrong(3, 2), wide(1, 513),
      flat(2, 3), sigma(2, 1);
  const auto with = [&](Options options) {
    return [&, options] { return factor(Space(), x.view(), r.view(), options); };
  };
  expect_misuse([&] { return factor(Space(), x.view(), wrong.view()); },
                "skinnyqr::factor: R is 3 x 2, but must be 3 x 3");
  expect_misuse([&] { return factor(Space(), wide.view(), r.view()); },
                "513 columns, but the limit is 512");
  expect_misuse(
      [&] {
        return factor(Space(), x.view(), Kokkos::subview(x.view(), std::pair(7, 10), Kokkos::ALL));
      },
      "R (3 x 3) overlaps X (10 x 3)");
  expect_misuse([&] { return orthonormalize(Space(), flat.view(), r.view()); },
                "3 orthonormal columns do not fit in 2 rows");
  expect_misuse([&] { return svd(Space(), x.view(), sigma.vector(), r.view()); },
                "skinnyqr::svd: sigma is 2 x 1");
  expect_misuse(
      [&] { return orthonormalize_against(Space(), x.view(), x.view(), r.view(), r.view()); },
      "overlaps V");
  expect_misuse(with({Method(17)}), "options.method is 17");
  expect_misuse(with({Method::tsqr, not_a_number<double>}), "options.rank_tolerance");
  expect_misuse(with({Method::tsqr, -1, -2}), "options.ridge is -2");
  expect_misuse(with({Method::tsqr, -1, 0, {0, 3, 0}}), "lanes 3");
  EXPECT_TRUE(x.unchanged() && r.unchanged());
}

TEST(Misuse, BlocksOfOneArrayDoNotOverlap) {
  for (const Layout layout : all_layouts) {
    const Staged<double> array(random_matrix<double>(13, 3), layout);
    const auto rows = [&](int first, int last) {
      return Kokkos::subview(array.view(), std::pair(first, last), Kokkos::ALL);
    };
    EXPECT_EQ(factor(Space(), rows(0, 10), rows(10, 13)).rank, 3);
  }
}

/// What the Kokkos Tools hooks see.
struct Observer {
  static inline std::uint64_t bytes = 0;
  static inline std::vector<std::string> labels;

  Observer() {
    namespace tools = Kokkos::Tools::Experimental;
    bytes = 0;
    labels.clear();
    tools::set_allocate_data_callback([](Kokkos_Profiling_SpaceHandle, const char* label,
                                         const void*, std::uint64_t size) {
      const std::string name = label;  // Kokkos's own team scratch has no label, or one of Kokkos's
      if (name != "[unlabeled]" && name.rfind("Kokkos::", 0) != 0) labels.push_back(name);
      bytes += size;
    });
    tools::set_begin_parallel_for_callback(
        [](const char* label, std::uint32_t, std::uint64_t*) { labels.emplace_back(label); });
    tools::set_push_region_callback([](const char* label) { labels.emplace_back(label); });
  }
  ~Observer() { Kokkos::Tools::Experimental::set_callbacks({}); }
};

TEST(Guest, AReusedPlanAllocatesNothingAndAllIsLabelled) {
  const Staged<double> x(random_matrix<double>(50000, 9)), b(random_matrix<double>(50000, 1, 2)),
      r(9, 9), solution(9, 1), norms(1, 1);
  const Plan<double> plan{Space()};
  for (const bool reused : {false, true}) {
    const Observer observer;
    for (const Method method : all_methods)
      EXPECT_EQ(factor(plan, x.view(), r.view(), {method}).rank, 9);
    EXPECT_EQ(least_squares(plan, x.view(), b.view(), solution.view(), norms.vector()).rank, 9);
    EXPECT_EQ(svd(plan, x.view(), solution.vector(), r.view()).rank, 9);
    EXPECT_EQ(orthonormalize(plan, x.view(), r.view()).rank, 9);
    EXPECT_EQ(Observer::bytes == 0, reused);
    ASSERT_FALSE(Observer::labels.empty());
    for (const auto& label : Observer::labels) EXPECT_EQ(label.rfind("skinnyqr::", 0), 0U) << label;
  }
}

TEST(Guest, FencesOnlyItsOwnInstance) {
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

TEST(Guest, PrintsItsConfiguration) {
  std::ostringstream out;
  print_configuration(out);
  EXPECT_PRED_FORMAT2(::testing::IsSubstring, Space::name(), out.str());
}

using HostFloats = Kokkos::View<float**, Kokkos::LayoutLeft, Kokkos::HostSpace>;

TEST(Large, FloatKeepsItsAccuracyOver100MillionRows) {
  const Index period = 1000;
  const Index repeats = 100000;
  auto pattern = random_matrix<float>(period, 2);
  for (float& entry : pattern.entries) entry += 2;  // one sign, so that rounding errors add up
  Matrix<float> x(period * repeats, 2), r(2, 2);
  x.for_each([&](Index i, Index j) { x(i, j) = pattern(i % period, j); });
  auto expected = inner_products(pattern, pattern);
  for (auto& entry : expected.entries) entry *= repeats;
  for (const Method method : all_methods) {
    ASSERT_EQ(factor(Kokkos::DefaultHostExecutionSpace(), HostFloats(x.entries.data(), x.rows, 2),
                     HostFloats(r.entries.data(), 2, 2), {method})
                  .rank,
              2);
    EXPECT_LT(scaled_distance(inner_products(r, r), expected), few * eps<float>)
        << to_string(method);
  }
}

TEST(Large, RowIndicesHave64Bits) {
  const Index m = (Index(1) << 31) + 1000;
  void* pages = mmap(nullptr, m * sizeof(float), PROT_READ | PROT_WRITE,
                     MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
  ASSERT_NE(pages, MAP_FAILED);
  madvise(pages, m * sizeof(float), MADV_HUGEPAGE);
  auto* x = static_cast<float*>(pages);
  x[0] = 3;
  x[m - 1] = 4;
  float r = 0;
  EXPECT_EQ(
      factor(Kokkos::DefaultHostExecutionSpace(), HostFloats(x, m, 1), HostFloats(&r, 1, 1)).rank,
      1);
  EXPECT_FLOAT_EQ(r, 5);
  munmap(pages, m * sizeof(float));
}

TEST(Bits, Print) {
  std::string bits;
  for (const Index n : {3, 40}) {
    const Staged<double> x(with_condition<double>(2000000 / n, n, 1e4)), r(n, n);
    const auto record = [&](const Staged<double>& a) {
      const auto entries = a.read().entries;
      bits.append(reinterpret_cast<const char*>(entries.data()), entries.size() * sizeof(double));
    };
    for (const Method method : all_methods) {
      ASSERT_EQ(factor(Space(), x.view(), r.view(), {method}).rank, n);
      record(r);
    }
    ASSERT_EQ(orthonormalize(Space(), x.view(), r.view()).rank, n);
    record(x);
    const Staged<double> column(random_matrix<double>(2000000 / n, 1, 2)), c(n, 1), norm(1, 1);
    ASSERT_EQ(orthonormalize_against(Space(), x.view(), column.view(), c.view(), norm.view()).rank,
              1);
    record(column);
  }
  // same_bits.cmake compares this between thread counts.
  std::cout << "bits=" << std::hash<std::string>()(bits) << '\n';
}

}  // namespace skinnyqr::testing
