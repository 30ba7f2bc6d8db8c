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

TEST_F(Misuse, AnEnumOutOfRangeIsNamed) {
  const Staged<double> tau(Matrix<double>(3, 1)), c(10, 1);
  expect_misuse([&] { return apply_q(Space(), x.view(), tau.vector(), c.view(), Apply(7)); },
                "form is 7");
  EXPECT_STREQ(to_string(Method(17)), "unknown");
  EXPECT_STREQ(to_string(Status(17)), "unknown");
}

TEST_F(Misuse, MoreLeftVectorsThanRowsAreNamed) {
  const Staged<double> flat(random_matrix<double>(2, 3)), sigma(3, 1), u(2, 3);
  expect_misuse([&] { return svd(Space(), flat.view(), sigma.vector(), r.view(), u.view()); },
                "U has 3 columns, but X has only 2 rows");
}

TEST_F(Misuse, AnOutputThatOverlapsItselfIsNamed) {
  const decltype(r.view()) folded(r.view().data(), Kokkos::LayoutStride(3, 1, 3, 2));
  expect_misuse([&] { return factor(Space(), x.view(), folded); },
                "R is written, but with strides 1 and 2 its entries overlap");
}

TEST_F(Misuse, APlanThatWasMovedFromSaysSo) {
  Plan<double> plan{Space()};
  const auto use_plan = [&] { return factor(plan, x.view(), r.view()); };
  const Plan<double> taken = std::move(plan);
  expect_misuse(use_plan, "it has been moved from");
}

TEST_F(Misuse, ACentredCheckpointNeedsItsSumOfWeights) {
  Accumulator<double> accumulator(Space(), 1, centring());
  const Staged<double> saved(Matrix<double>::by_rows({{0, 1}, {0, 1}}));
  expect_misuse([&] { return accumulator.restore(saved.view(), 5); }, "R(0, 0) is zero");
}

/// X is the entries 0, 2, 4, ... of an array, and Y the entries 3, 6, 9, ... They meet if X has 4
/// rows.
TEST(Overlap, DifferentStridesAreComparedEntryByEntry) {
  const Staged<double> array(Matrix<double>(13, 1, 1)), c(Matrix<double>(1, 1, 2));
  using View = decltype(array.view());
  const auto column = [&](int first, int stride, int rows) {
    return View(array.view().data() + first, Kokkos::LayoutStride(rows, stride, 1, 13));
  };
  expect_misuse([&] { return multiply(Space(), column(0, 2, 4), c.view(), column(3, 3, 4)); },
                "overlaps");
  ASSERT_EQ(multiply(Space(), column(0, 2, 3), c.view(), column(3, 3, 3)).status, Status::ok);
  EXPECT_EQ(array.read().entries, (std::vector<double>{1, 1, 1, 2, 1, 1, 2, 1, 1, 2, 1, 1, 1}));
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
