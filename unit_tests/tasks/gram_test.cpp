// gram, gram_of_solve and gram_of_product, against long double.
#include "testing/support.hpp"

namespace skinnyqr::testing {

template <class S>
void expect_gram_kernels(const Matrix<S>& y, Index product_columns, Layout layout) {
  const Index n = y.cols;
  const auto b = random_matrix<S>(n, product_columns, 99);
  const auto r = convert<S>(factor_of(random_matrix<S>(Index(8) * n, n)).r);
  const auto expect_gram = [&](const Matrix<S>& of, const auto& call) {
    const Staged<S> g(of.cols, of.cols);
    ASSERT_EQ(call(g.view()).status, Status::ok);
    EXPECT_LT(scaled_distance(convert<Wide<S>>(g.read()), inner_products(of, of)), few * eps<S>)
        << n;
  };
  const Staged<S> plain(y, layout), times_r(product(y, r)), staged_r(r), staged_b(b);
  expect_gram(y, [&](auto g) { return gram(Space(), plain.view(), g); });
  expect_gram(y,
              [&](auto g) { return gram_of_solve(Space(), times_r.view(), staged_r.view(), g); });
  expect_gram(product(y, b),
              [&](auto g) { return gram_of_product(Space(), plain.view(), staged_b.view(), g); });
}

SKINNYQR_SUITE_FOR_EACH_SCALAR(Gram);

TYPED_TEST(Gram, MatchesLongDoubleAtEveryWidth) {
  for (int n = 1; n <= 64; ++n)
    expect_gram_kernels(random_matrix<TypeParam>(300 + 7 * n, n, n), 1 + n * 7 % 23,
                        all_layouts[n % 4]);
}

TYPED_TEST(Gram, MatchesLongDoublePast64Columns) {
  for (const int n : {65, 100, 128})
    expect_gram_kernels(random_matrix<TypeParam>(200, n, n), 190 - n, all_layouts[n % 3]);
}

// On a CPU each narrow width has its own inner loops, which read even unaligned columns in place.
TYPED_TEST(Gram, ReadsSeveralTilesInPlace) {
  for (int n = 1; n <= 18; ++n)
    expect_gram_kernels(random_matrix<TypeParam>(2000 + n, n, n), n, Layout::padded);
}

// On a CPU these widths are transformed through a buffer, in blocks whose sizes depend on n mod 8
// and n mod 12.
TYPED_TEST(Gram, TransformsSeveralTilesAtEveryBlockSize) {
  for (const int n : {19, 20, 21, 22, 23, 24, 25, 26, 32, 47, 48})
    expect_gram_kernels(random_matrix<TypeParam>(500 + n, n, n), n, all_layouts[n % 4]);
}

// Each product keeps only a few bits as a subnormal number, but their sum is a normal one.
TYPED_TEST(Gram, KeepsTheDigitsOfSubnormalProducts) {
  using S = TypeParam;
  auto x = random_matrix<S>(100000, 3);
  const Real<S> tiny = std::sqrt(std::numeric_limits<Real<S>>::min()) / 64;
  for (const Index j : {0, 2}) x.scale_column(j, tiny);
  const Staged<S> staged(x), g(3, 3);
  ASSERT_EQ(gram(Space(), staged.view(), g.view()).status, Status::ok);
  EXPECT_LT(scaled_distance(convert<Wide<S>>(g.read()), inner_products(x, x)), few * eps<S>);
}

TEST(GramInDouble, NanInTheTriangleLeavesGUnwritten) {
  auto triangle = r4();
  triangle(0, 1) = not_a_number<double>;
  const Staged<double> x(a4()), r(triangle), g(2, 2);
  EXPECT_EQ(gram_of_solve(Space(), x.view(), r.view(), g.view()).status, Status::non_finite);
  EXPECT_TRUE(g.unchanged());
}

}  // namespace skinnyqr::testing
