// The exceptions for wrong extents, overlapping arguments and bad options.
#include "testing/support.hpp"

namespace skinnyqr::testing {

/// Also checks that a call which throws leaves X and R unchanged.
struct Misuse : ::testing::Test {
  const Staged<double> x{random_matrix<double>(10, 3)}, r{3, 3};

  auto with(Options options) const {
    return [this, options] { return factor(Space(), x.view(), r.view(), options); };
  }
  void TearDown() override { EXPECT_TRUE(x.unchanged() && r.unchanged()); }
};

TEST_F(Misuse, WrongExtentsAreNamedWithTheRoutine) {
  const Staged<double> wrong(3, 2), sigma(2, 1);
  expect_misuse([&] { return factor(Space(), x.view(), wrong.view()); },
                "skinnyqr::factor: R is 3 x 2, but must be 3 x 3");
  expect_misuse([&] { return svd(Space(), x.view(), sigma.vector(), r.view()); },
                "skinnyqr::svd: sigma is 2 x 1");
}

TEST_F(Misuse, TooManyColumnsAreNamedWithTheLimit) {
  const Staged<double> wide(1, 513);
  expect_misuse([&] { return factor(Space(), wide.view(), r.view()); },
                "513 columns, but the limit is 512");
}

TEST_F(Misuse, TooFewRowsForQAreNamed) {
  const Staged<double> flat(2, 3);
  expect_misuse([&] { return orthonormalize(Space(), flat.view(), r.view()); },
                "3 orthonormal columns do not fit in 2 rows");
}

TEST_F(Misuse, OverlappingArgumentsAreNamed) {
  expect_misuse(
      [&] {
        return factor(Space(), x.view(), Kokkos::subview(x.view(), std::pair(7, 10), Kokkos::ALL));
      },
      "R (3 x 3) overlaps X (10 x 3)");
  expect_misuse(
      [&] { return orthonormalize_against(Space(), x.view(), x.view(), r.view(), r.view()); },
      "overlaps V");
}

TEST_F(Misuse, ABadOptionIsNamedWithItsValue) {
  expect_misuse(with({Method(17)}), "options.method is 17");
  expect_misuse(with({Method::tsqr, not_a_number<double>}), "options.rank_tolerance");
  expect_misuse(with({Method::tsqr, -1, -2}), "options.ridge is -2");
  expect_misuse(with({Method::tsqr, -1, 0, {0, 3, 0}}), "lanes 3");
}

TEST(Overlap, BlocksOfOneArrayAreApart) {
  for (const Layout layout : all_layouts) {
    const Staged<double> array(random_matrix<double>(13, 3), layout);
    const auto rows = [&](int first, int last) {
      return Kokkos::subview(array.view(), std::pair(first, last), Kokkos::ALL);
    };
    EXPECT_EQ(factor(Space(), rows(0, 10), rows(10, 13)).rank, 3);
  }
}

}  // namespace skinnyqr::testing
