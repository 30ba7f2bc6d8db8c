// The reduction over teams and launches, on very tall matrices: its accuracy, its 64-bit row
// indices, and the same bits with any number of threads.
#include <sys/mman.h>

#include "testing/support.hpp"

namespace skinnyqr::testing {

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

// For a real matrix of 3 to 7 columns and at least 32 MiB, the CPU's TSQR uses shorter tiles.
TEST(Large, ShortTilesGiveTheSameFactor) {
  for (const Index n : {3, 7})
    expect_good_factor(random_matrix<double>(4200000 / n + 1, n), {Method::tsqr});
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
