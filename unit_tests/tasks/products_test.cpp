// inner_products, multiply and multiply_add.
#include "testing/support.hpp"

namespace skinnyqr::testing {

SKINNYQR_SUITE_FOR_EACH_SCALAR(Products);

/// Whole numbers make every sum exact, so a term that is lost or taken twice shows.
TYPED_TEST(Products, AreExactForWholeNumbersOfAnyShape) {
  using S = TypeParam;
  const Plan<S> plan{Space()};
  std::mt19937 engine(1);
  const std::vector<std::array<Index, 3>> shapes{
      {0, 3, 2},    {5, 0, 2},     {5, 3, 0},     {1, 1, 1},     {1000, 32, 1}, {601, 7, 2},
      {420, 64, 8}, {211, 33, 17}, {210, 300, 3}, {100, 600, 9}, {53, 90, 70}};
  for (std::size_t turn = 0; turn < 2 * shapes.size(); ++turn) {
    const auto [m, k, n] = shapes[turn / 2];
    SCOPED_TRACE(::testing::Message() << m << " x " << k << " x " << n << ", turn " << turn);
    const Layout layout = turn % 2 == 0 ? Layout::left : all_layouts[1 + turn / 2 % 3];
    const auto x = whole_numbers<S>(m, k, 5, engine), b = whole_numbers<S>(k, n, 5, engine);
    auto y = whole_numbers<S>(m, n, 5, engine);
    const Staged<S> wide(x, layout), small(b, all_layouts[turn % 4]), sum(y, layout),
        fresh(m, n, all_layouts[turn / 3 % 4]), c(k, n);
    ASSERT_EQ(skinnyqr::inner_products(plan, wide.view(), sum.view(), c.view()).status, Status::ok);
    EXPECT_EQ(c.read().entries, convert<S>(inner_products(x, y)).entries);

    const auto expected = product(x, b);
    ASSERT_EQ(multiply(plan, wide.view(), small.view(), fresh.view()).status, Status::ok);
    EXPECT_EQ(fresh.read().entries, expected.entries);
    ASSERT_EQ(multiply_add(plan, wide.view(), small.view(), sum.view()).status, Status::ok);
    y.for_each([&](Index i, Index j) { y(i, j) += expected(i, j); });
    EXPECT_EQ(sum.read().entries, y.entries);
    EXPECT_TRUE(wide.unchanged() && small.unchanged());
  }
}

/// A CPU has an inner loop for each width of Y, and for each number of leftover columns of X.
TYPED_TEST(Products, AreExactAtEachNarrowWidth) {
  using S = TypeParam;
  const Plan<S> plan{Space()};
  std::mt19937 engine(4);
  const Index m = 101;
  for (Index n = 1; n <= 9; ++n) {
    for (const Index k : {31, 32, 33, 34}) {
      SCOPED_TRACE(::testing::Message() << k << " x " << n);
      const auto x = whole_numbers<S>(m, k, 5, engine), b = whole_numbers<S>(k, n, 5, engine);
      const Staged<S> wide(x), y(m, n), c(k, n);
      ASSERT_EQ(multiply(plan, wide.view(), Staged<S>(b).view(), y.view()).status, Status::ok);
      EXPECT_EQ(y.read().entries, product(x, b).entries);
      ASSERT_EQ(skinnyqr::inner_products(plan, wide.view(), y.view(), c.view()).status, Status::ok);
      EXPECT_EQ(c.read().entries, convert<S>(inner_products(x, product(x, b))).entries);
    }
  }
}

TYPED_TEST(Products, ARestartOverwritesTheLeadingColumnsAlone) {
  using S = TypeParam;
  std::mt19937 engine(2);
  int turn = 0;
  for (const auto& [k, n] :
       std::vector<std::pair<Index, Index>>{{1, 1}, {20, 20}, {40, 6}, {300, 5}, {280, 270}}) {
    const Index m = n > 100 ? 29 : 300;
    const auto v = whole_numbers<S>(m, k, 3, engine), s = whole_numbers<S>(k, n, 3, engine);
    const Staged<S> basis(v, all_layouts[turn++ % 4]);
    const auto leading = Kokkos::subview(basis.view(), Kokkos::ALL, std::pair(Index(0), Index(n)));
    ASSERT_EQ(multiply(Space(), basis.view(), Staged<S>(s).view(), leading).status, Status::ok);
    EXPECT_EQ(basis.read().entries, side_by_side(product(v, s), v.block(0, n, m, k - n)).entries)
        << k;
  }
}

/// A CPU writes a product this large with streaming stores, which bypass the caches. Y's columns
/// start at different offsets in a cache line.
template <class S>
void expect_a_large_product_to_be_exact() {
  constexpr Index n = 17, m = (Index(32) << 20) / Index(sizeof(S)) / 16 + 1;
  std::mt19937 engine(3);
  const auto x = whole_numbers<S>(m, 2, 5, engine), b = whole_numbers<S>(2, n, 5, engine);
  const Staged<S> y(m, n);
  ASSERT_EQ(multiply(Space(), Staged<S>(x).view(), Staged<S>(b).view(), y.view()).status,
            Status::ok);
  EXPECT_TRUE(y.read().entries == product(x, b).entries);
}

TEST(Large, ProductsAreWrittenWhole) {
  expect_a_large_product_to_be_exact<float>();
  expect_a_large_product_to_be_exact<double>();
}

// Equal terms round alike, so their errors do not cancel.
TYPED_TEST(Products, ConstantColumnsOfAnySizeLoseLittle) {
  using S = TypeParam;
  constexpr Index m = 60000;
  Matrix<S> x(m, 5, Real<S>(0.1)), y(m, 2, Real<S>(0.7));
  x.scale_column(1, std::sqrt(std::numeric_limits<Real<S>>::max()));
  x.scale_column(2, std::sqrt(std::numeric_limits<Real<S>>::min()));
  const Staged<S> c(5, 2);
  ASSERT_EQ(
      skinnyqr::inner_products(Space(), Staged<S>(x).view(), Staged<S>(y).view(), c.view()).status,
      Status::ok);
  EXPECT_LT(column_error(adjoint(c.read()), inner_products(y, x)), few);
}

TYPED_TEST(Products, SayWhatIsNotFinite) {
  using S = TypeParam;
  const auto x = random_matrix<S>(700, 9), b = random_matrix<S>(9, 2);
  auto bad_b = b;
  bad_b(8, 1) = not_a_number<S>;
  const Staged<S> y(random_matrix<S>(700, 2)), c(9, 2);
  EXPECT_EQ(multiply(Space(), Staged<S>(x).view(), Staged<S>(bad_b).view(), y.view()).status,
            Status::non_finite);
  EXPECT_TRUE(y.unchanged());
  for (const S entry : {S(not_a_number<S>), S(std::numeric_limits<Real<S>>::max())}) {
    for (const Index row : {0, 333, 699}) {
      auto bad_x = x;
      bad_x(row, 4) = entry;
      const Staged<S> wide(bad_x), large(Matrix<S>(700, 2, 4));
      EXPECT_EQ(skinnyqr::inner_products(Space(), wide.view(), large.view(), c.view()).status,
                Status::non_finite);
      EXPECT_TRUE(c.unchanged());
      EXPECT_EQ(
          multiply(Space(), wide.view(), Staged<S>(Matrix<S>(9, 2, 4)).view(), y.view()).status,
          Status::non_finite);
    }
  }
}

TEST(ProductsInDouble, NameWhatIsWrong) {
  const Staged<double> x(10, 4), y(10, 2), b(4, 2), square(2, 2), wide(4, max_columns + 1);
  const auto columns = [&](Index first, Index last) {
    return Kokkos::subview(x.view(), Kokkos::ALL, std::pair(first, last));
  };
  expect_misuse([&] { return multiply(Space(), x.view(), square.view(), y.view()); },
                "multiply: B is 2 x 2, but must be 4 x 2");
  expect_misuse([&] { return multiply_add(Space(), x.view(), b.view(), square.view()); },
                "multiply_add: Y is 2 x 2, but must be 10 x 2");
  expect_misuse([&] { return multiply(Space(), x.view(), b.view(), columns(1, 3)); },
                "Y (10 x 2) overlaps X");
  expect_misuse(
      [&] { return multiply(Space(), columns(0, 1), Staged<double>(1, 2).view(), columns(0, 2)); },
      "Y (10 x 2) overlaps X");
  expect_misuse([&] { return multiply(Space(), x.view(), wide.view(), y.view()); },
                "B has 513 columns");
  expect_misuse([&] { return skinnyqr::inner_products(Space(), x.view(), b.view(), b.view()); },
                "inner_products: Y is 4 x 2, but must be 10 x 2");
  expect_misuse(
      [&] { return skinnyqr::inner_products(Space(), x.view(), y.view(), square.view()); },
      "C is 2 x 2, but must be 4 x 2");
}

}  // namespace skinnyqr::testing
