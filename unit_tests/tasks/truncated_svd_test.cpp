// svd with a V of fewer than n columns, with options.truncation, and with options.quick_svd.
#include "../../examples/tensor_train.hpp"
#include "testing/support.hpp"

namespace skinnyqr::testing {
namespace {

Options truncating(double share, bool quick = false) {
  Options options;
  options.truncation = share;
  options.quick_svd = quick;
  return options;
}

/// Returns |X - X V V^H| / |X|, in the Frobenius norm.
template <class S>
long double share_left_out(const Matrix<S>& x, const Matrix<S>& v) {
  const auto wide_x = convert<Wide<S>>(x), wide_v = convert<Wide<S>>(v);
  auto rest = product(product(wide_x, wide_v), adjoint(wide_v));
  rest.for_each([&](Index i, Index j) { rest(i, j) -= wide_x(i, j); });
  return frobenius_norm(rest) / frobenius_norm(wide_x);
}

}  // namespace

SKINNYQR_SUITE_FOR_EACH_SCALAR(TruncatedSvd);

TYPED_TEST(TruncatedSvd, ANarrowVTakesTheLeadingColumns) {
  using S = TypeParam;
  const Staged<S> x(with_condition<S>(60, 7, 100)), whole(7, 7);
  const Staged<Real<S>> all(7, 1);
  ASSERT_EQ(svd(Space(), x.view(), all.vector(), whole.view()).rank, 7);
  for (const Index k : {0, 1, 6}) {
    for (const Index values : {k, Index(7)}) {
      const Staged<S> v(7, k, Layout::padded);
      const Staged<Real<S>> sigma(values, 1);
      EXPECT_EQ(svd(Space(), x.view(), sigma.vector(), v.view()).rank, 7);
      EXPECT_EQ(v.read().entries, whole.read().block(0, 0, 7, k).entries);
      EXPECT_EQ(sigma.read().entries, all.read().block(0, 0, values, 1).entries);
    }
  }
}

TYPED_TEST(TruncatedSvd, KeepsTheFewestVectorsThatMeetTheTolerance) {
  using S = TypeParam;
  for (unsigned seed = 0; seed < trials(12); ++seed) {
    SCOPED_TRACE(seed);
    std::mt19937 engine(seed);
    const Index n = 2 + engine() % 34;
    const double share = std::pow(0.1, 0.3 + double(engine() % 30) / 10);
    auto x = with_condition<S>(n + 20, n, 1e4, seed);
    const auto unit = Real<S>(power_of_ten(by_precision<S>(30, 290), engine));
    for (Index j = 0; j < n; ++j) x.scale_column(j, unit);
    const Staged<S> v(Matrix<S>(n, n, 7)), u(Matrix<S>(x.rows, n, 7));
    const Staged<Real<S>> sigma(n, 1);
    const Index k = svd(Space(), Staged<S>(x).view(), sigma.vector(), v.view(), u.view(),
                        truncating(share, seed % 2 == 0))
                        .rank;
    ASSERT_GE(k, 1);
    const auto kept = v.read().block(0, 0, n, k);
    EXPECT_LT(share_left_out(x, kept), share + few * eps<S>);
    EXPECT_GT(share_left_out(x, kept.block(0, 0, n, k - 1)), share - few * eps<S>);
    auto left = u.read().block(0, 0, x.rows, k);
    EXPECT_LT(orthogonality_error(left), few);
    for (Index j = 0; j < k; ++j) left.scale_column(j, sigma.read()(j, 0));
    EXPECT_LT(distance(left, product(x, kept)), few * eps<S> * sigma.read()(0, 0));
    EXPECT_EQ(v.read().block(0, k, n, n - k).entries, Matrix<S>(n, n - k, 7).entries);
    EXPECT_EQ(u.read().block(0, k, x.rows, n - k).entries, Matrix<S>(x.rows, n - k, 7).entries);
  }
}

TYPED_TEST(TruncatedSvd, KeepsNoMoreThanVOrTheRowsHold) {
  using S = TypeParam;
  const auto kept = [](const Matrix<S>& x, Index k, double share) {
    const Staged<Real<S>> sigma(k, 1);
    return svd(Space(), Staged<S>(x).view(), sigma.vector(), Staged<S>(x.cols, k).view(),
               truncating(share, true))
        .rank;
  };
  EXPECT_EQ(kept(random_matrix<S>(20, 6), 4, 1e-3), 4);
  EXPECT_EQ(kept(random_matrix<S>(3, 6), 6, 0), 3);
  EXPECT_EQ(kept(Matrix<S>(20, 6), 6, 0), 0);
  EXPECT_EQ(kept(Matrix<S>(20, 6), 6, 0.5), 0);
}

TYPED_TEST(TruncatedSvd, TheQuickValuesAreLapacksRelativeToTheLargest) {
  using S = TypeParam;
  for (const Index n : {1, 9, 40}) {
    const auto x = with_condition<S>(90, n, 1e12);
    const Staged<S> v(n, n);
    const Staged<Real<S>> sigma(n, 1);
    ASSERT_EQ(
        svd(Space(), Staged<S>(x).view(), sigma.vector(), v.view(), truncating(-1, true)).status,
        Status::ok);
    EXPECT_LT(orthogonality_error(v.read()), few);
    const auto expected = lapack_singular_values(x);
    const auto images = product(x, v.read());
    for (Index j = 0; j < n; ++j) {
      EXPECT_NEAR(sigma.read()(j, 0), expected[j], few * eps<S> * expected[0]);
      EXPECT_NEAR(frobenius_norm(images.block(0, j, 90, 1)), expected[j],
                  few * eps<S> * expected[0]);
    }
  }
}

TEST(TruncatedSvdInDouble, RefusesABadShareAndAWideV) {
  const Staged<double> x(a4()), sigma(2, 1), v(2, 2), wide(2, 3);
  for (const double share : {1.0, not_a_number<double>}) {
    expect_misuse(
        [&] { return svd(Space(), x.view(), sigma.vector(), v.view(), truncating(share)); },
        "options.truncation");
  }
  expect_misuse([&] { return svd(Space(), x.view(), sigma.vector(), wide.view()); }, "V is 2 x 3");
}

TEST(TruncatedSvdInDouble, ATensorTrainMeetsItsTolerance) {
  const std::vector<int> modes{3, 4, 2, 5, 3, 4};
  Matrix<double> values(3 * 4 * 2 * 5 * 3 * 4, 1);
  values.for_each([&](Index i, Index j) { values(i, j) = 1 / (1 + 0.05 * double(i)); });
  Plan<double> plan{Space()};
  std::size_t stored_before = 0;
  for (const double tolerance : {1e-2, 1e-6, 1e-11}) {
    const Staged<double> staged(values);
    const tensor_train::Tensor tensor(staged.view().data(), values.entries.size());
    const auto cores = tensor_train::compress(plan, tensor, modes, tolerance, 64);
    auto error = values;
    error.for_each([&](Index i, Index j) { error(i, j) -= tensor_train::entry(cores, modes, i); });
    EXPECT_LT(frobenius_norm(error), tolerance * frobenius_norm(values));
    std::size_t stored = 0;
    for (const auto& core : cores) stored += core.size();
    EXPECT_GT(stored, std::exchange(stored_before, stored));
  }
}

}  // namespace skinnyqr::testing
