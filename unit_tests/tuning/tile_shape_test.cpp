// A user's choice of tile depth, and the configuration that the library reports.
#include <sstream>

#include "runtime/context.hpp"
#include "testing/support.hpp"

namespace skinnyqr::testing {

SKINNYQR_SUITE_FOR_EACH_SCALAR(TileShapes);

TYPED_TEST(TileShapes, AnyDepthGivesTheSameAnswer) {
  const auto x = random_matrix<TypeParam>(5000, 11);
  const auto usual = expect_good_factor(x, {Method::tsqr}).r;
  for (const int depth : {1, 7, 20}) {
    const auto r = expect_good_factor(x, {Method::tsqr, -1, 0, {0, 0, depth}}).r;
    EXPECT_LT(column_error(r, usual), few) << depth;
    // Another depth sums in another order, so equal bits would mean that it was ignored.
    EXPECT_NE(r.entries, usual.entries) << depth;
  }
}

// scripts/checks/sycl.sh sets the size of SYCL's sub-groups. This test confirms that the kernels
// got that size.
TEST(Configuration, HasTheLanesThatTheDeviceWasToldToGrant) {
  const char* const expected = std::getenv("SKINNYQR_EXPECTED_LANES");
  if (expected == nullptr) GTEST_SKIP() << "SKINNYQR_EXPECTED_LANES is not set";
  EXPECT_EQ(impl::Place<Space>::context<double>(Space())->limits.lanes, std::stoi(expected));
}

TEST(Configuration, NamesTheExecutionSpace) {
  std::ostringstream out;
  print_configuration(out);
  EXPECT_PRED_FORMAT2(::testing::IsSubstring, Space::name(), out.str());
}

TEST(Configuration, NamesTheVersionOfTheHeaders) {
  std::ostringstream out, expected;
  print_configuration(out);
  expected << "skinnyqr " << SKINNYQR_VERSION / 10000 << '.' << SKINNYQR_VERSION / 100 % 100 << '.'
           << SKINNYQR_VERSION % 100 << '\n';
  EXPECT_PRED_FORMAT2(::testing::IsSubstring, expected.str(), out.str());
}

}  // namespace skinnyqr::testing
