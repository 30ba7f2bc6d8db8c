#include "support.hpp"

namespace skinnyqr::testing {

template <class S>
Matrix<S> factor_so_far(const Accumulator<S>& accumulator) {
  const Staged<S> r(accumulator.columns(), accumulator.columns());
  EXPECT_EQ(accumulator.factor(r.view()).status, Status::ok);
  return r.read();
}

template <class S>
void append_rows(Accumulator<S>& accumulator, const Matrix<S>& x, Index first, Index count,
                 const Options& options = {}) {
  EXPECT_EQ(accumulator.append(Staged<S>(x.block(first, 0, count, x.cols)).view(), options).status,
            Status::ok);
}

template <class S>
class Accumulate : public ::testing::Test {};
TYPED_TEST_SUITE(Accumulate, Scalars, );

TYPED_TEST(Accumulate, MergesBatchesOfAnySizeAndScale) {
  using S = TypeParam;
  for (const Index n : {5, 66}) {
    auto x = random_matrix<S>(1000, n);
    x.scale_column(0, std::numeric_limits<Real<S>>::max() / 64);
    x.scale_column(1, std::numeric_limits<Real<S>>::min() * 4096);
    Accumulator<S> even(Space(), n), odd(Space(), n);
    EXPECT_EQ(distance(factor_so_far(even), Matrix<S>(n, n)), 0);
    for (Index first = 0, count = 0; first < x.rows; first += count++) {
      append_rows(count % 2 == 0 ? even : odd, x, first, std::min(count, x.rows - first));
    }
    even.merge(odd);
    EXPECT_EQ(even.rows(), x.rows);
    EXPECT_TRUE(is_canonical_triangle(factor_so_far(even)));
    EXPECT_LT(factor_error(x, factor_so_far(even)), few);
  }
}

TEST(AccumulateCases, ErrorDoesNotGrowOver100000Batches) {
  const auto x = with_condition<float>(100000, 3, 100);
  const Staged<float> all(x);
  Accumulator<float> accumulator(Space(), 3);
  for (Index i = 0; i < x.rows; ++i) {
    ASSERT_EQ(
        accumulator.append(Kokkos::subview(all.view(), std::pair(i, i + 1), Kokkos::ALL)).status,
        Status::ok);
  }
  EXPECT_LT(factor_error(x, factor_so_far(accumulator)), few / 4);
}

TEST(AccumulateCases, PartitionsGiveOneAnswer) {
  for (const auto& counts : std::vector<std::vector<Index>>{{4, 0}, {1, 0, 3}, {1, 1, 1, 1}}) {
    Accumulator<double> accumulator(Space(), 2);
    for (const Index count : counts) append_rows(accumulator, a4(), accumulator.rows(), count);
    EXPECT_LT(distance(factor_so_far(accumulator), r4()), 1e-14);
  }
  Matrix<double> x(100, 2);
  x.for_each([&](Index i, Index j) { x(i, j) = a4()(i % 4, j) / 5; });
  for (const Method method : all_methods) {
    for (Index parts = 1; parts <= 8; ++parts) {
      Accumulator<double> accumulator(Space(), 2);
      for (Index part = 1; part <= parts; ++part)
        append_rows(accumulator, x, accumulator.rows(), 100 * part / parts - accumulator.rows(),
                    {method});
      EXPECT_LT(distance(factor_so_far(accumulator), r4()), 1e-14);
    }
  }
}

TEST(AccumulateCases, SolvesSeveralRightHandSidesAndSurvivesBadBatches) {
  const auto b = Matrix<double>::by_rows({{6, 3}, {5, 5}, {7, 7}, {10, 9}});
  Accumulator<double> accumulator(Space(), 4);
  for (const Index count : {1, 0, 3}) {
    const Index first = accumulator.rows();
    const Staged<double> left(a4().block(first, 0, count, 2)), right(b.block(first, 0, count, 2));
    ASSERT_EQ(accumulator.append(left.view(), right.view()).status, Status::ok);
    EXPECT_EQ(accumulator.append(Staged<double>(2, 4).view()).status, Status::non_finite);
    expect_misuse([&] { return accumulator.append(left.view()); }, "the batch has 2 columns");
  }
  expect_misuse([&] { accumulator.merge(Accumulator<double>(Space(), 3)); },
                "the other has 3 columns");
  const Staged<double> x(2, 2), norms(2, 1);
  ASSERT_EQ(accumulator.least_squares(x.view(), norms.vector()).rank, 2);
  EXPECT_LT(distance(x.read(), Matrix<double>::by_rows({{3.5, 1}, {1.4, 2}})), 1e-14);
  EXPECT_LT(distance(norms.read(), Matrix<double>::by_rows({{std::sqrt(4.2)}, {0}})), 1e-14);
}

}  // namespace skinnyqr::testing
