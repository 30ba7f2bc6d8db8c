// Appending to and merging Accumulators, with batches of any size and in any order.
#include "testing/accumulated.hpp"

namespace skinnyqr::testing {

template <class S>
void append_rows(Accumulator<S>& accumulator, const Matrix<S>& x, Index first, Index count,
                 const Options& options = {}) {
  append(accumulator, x.block(first, 0, count, x.cols), options);
}

SKINNYQR_SUITE_FOR_EACH_SCALAR(Accumulate);

TYPED_TEST(Accumulate, StartsAsZero) {
  using S = TypeParam;
  for (const Index n : {5, 66}) {
    const Accumulator<S> empty(Space(), n);
    EXPECT_EQ(distance(factor_so_far(empty), Matrix<S>(n, n)), 0);
  }
}

TYPED_TEST(Accumulate, MergesBatchesOfAnySizeAndScale) {
  using S = TypeParam;
  for (const Index n : {5, 66}) {
    auto x = random_matrix<S>(1000, n);
    x.scale_column(0, std::numeric_limits<Real<S>>::max() / 64);
    x.scale_column(1, std::numeric_limits<Real<S>>::min() * 4096);
    Accumulator<S> even(Space(), n), odd(Space(), n);
    for (Index first = 0, count = 0; first < x.rows; first += count++) {
      append_rows(count % 2 == 0 ? even : odd, x, first, std::min(count, x.rows - first));
    }
    even.merge(odd);
    EXPECT_EQ(even.rows(), x.rows);
    EXPECT_TRUE(is_canonical_triangle(factor_so_far(even)));
    EXPECT_LT(factor_error(x, factor_so_far(even)), few);
  }
}

/// Makes one accumulator per batch of rows, and merges them until one is left. With `count` left,
/// choose(count) returns the index of the one to merge into, and of the one that is merged.
template <class S, class Choose>
Accumulator<S> merged_batches(const Matrix<S>& x, Index batch, const Choose& choose) {
  const Plan<S> plan{Space()};
  const Staged<S> all(x);
  std::vector<Accumulator<S>> parts;
  for (Index first = 0; first < x.rows; first += batch) {
    const auto rows =
        Kokkos::subview(all.view(), std::pair(first, std::min(first + batch, x.rows)), Kokkos::ALL);
    EXPECT_EQ(parts.emplace_back(plan, x.cols).append(rows).status, Status::ok);
  }
  while (parts.size() > 1) {
    const auto [taker, taken] = choose(parts.size());
    parts[taker].merge(parts[taken]);
    std::swap(parts[taken], parts.back());
    parts.pop_back();
  }
  return std::move(parts[0]);
}

using Pair = std::pair<std::size_t, std::size_t>;

TYPED_TEST(Accumulate, GivesTheSameFitInEitherDirectionOfMerging) {
  using S = TypeParam;
  Matrix<S> x(3000, 3);
  x.for_each([&](Index k, Index j) { x(k, j) = Real<S>(j == 0 ? 1 : j == 1 ? 3 : k % 5); });
  for (const bool new_takes_total : {false, true}) {
    const auto total = merged_batches(x, 1, [&](std::size_t count) {
      return new_takes_total ? Pair(count - 2, count - 1) : Pair(0, count - 1);
    });
    const Staged<S> solution(2, 1);
    const Staged<Real<S>> norm(1, 1);
    EXPECT_EQ(total.least_squares(solution.view(), norm.vector()).rank, 1);
    EXPECT_LT(distance(solution.read(), Matrix<S>::by_rows({{0.2}, {0.6}})), few * eps<S>);
    EXPECT_LT(factor_error(x, factor_so_far(total)), few / 4);
  }
}

TYPED_TEST(Accumulate, KeepsRankAndAccuracyOverRandomTrees) {
  using S = TypeParam;
  for (unsigned seed = 0; seed < trials(8); ++seed) {
    SCOPED_TRACE(seed);
    std::mt19937 engine(seed);
    const Index n = 1 + engine() % 6;
    auto x = random_matrix<S>(1500, n, seed);
    for (S& entry : x.entries) entry += 2;  // one sign, so that rounding errors add up
    x = side_by_side(x, x.block(0, 0, x.rows, 1));
    for (Index j = 0; j <= n; ++j)
      x.scale_column(j, Real<S>(power_of_ten(by_precision<S>(30, 300), engine)));
    // Choosing pairs near the end of the list gives deep, thin merge trees. Choosing them anywhere
    // gives bushy ones.
    const std::size_t reach = seed % 2 == 0 ? 3 : x.rows;
    const auto total = merged_batches(x, 1 + seed % 3, [&](std::size_t count) {
      const std::size_t other = count - 2 - engine() % std::min(reach, count - 1);
      return engine() % 2 == 0 ? Pair(other, count - 1) : Pair(count - 1, other);
    });
    const Staged<S> r(n + 1, n + 1);
    EXPECT_EQ(total.rows(), x.rows);
    EXPECT_EQ(total.factor(r.view()).rank, n);
    EXPECT_LT(factor_error(x, r.read()), few / 4);
  }
}

// The accumulator buffers single rows on the host, but every call must still see them.
TYPED_TEST(Accumulate, HasEveryWeightedRowAsSoonAsItIsAppended) {
  using S = TypeParam;
  using Limits = std::numeric_limits<Real<S>>;
  const auto x = random_matrix<S>(130, 4);
  auto weighted = x;
  Accumulator<S> accumulator(Space(), 4);
  const auto append = [&](const Matrix<S>& row, Real<S> weight) {
    const Staged<S> a(row.block(0, 0, 1, 3)), b(row.block(0, 3, 1, 1));
    const Staged<Real<S>> weights(Matrix<Real<S>>(1, 1, weight));
    return accumulator.append(a.view(), b.view(), {}, weights.vector());
  };
  const Matrix<S> bad(1, 4, not_a_number<S>);
  for (Index i = 0; i < x.rows; ++i) {
    const Real<S> weight = i % 9 == 8 ? Limits::denorm_min() : Real<S>(1 + i % 4);
    ASSERT_EQ(append(x.block(i, 0, 1, 4), weight).status, Status::ok);
    for (Index j = 0; j < x.cols; ++j) weighted(i, j) *= std::sqrt(weight);
    EXPECT_EQ(append(bad, 1).status, Status::non_finite);
    EXPECT_EQ(append(bad, 0).status, Status::ok);
    expect_misuse([&] { return append(x.block(i, 0, 1, 4), -1); }, "a weight is negative");

    Accumulator<S> other(Space(), 4);
    other.merge(accumulator);
    for (const auto* each : {&accumulator, &other})
      EXPECT_LT(factor_error(weighted.block(0, 0, i + 1, 4), factor_so_far(*each)), few / 4) << i;
  }
}

TEST(AccumulateInDouble, MayMergeItself) {
  Accumulator<double> accumulator(Space(), 2);
  for (Index i = 0; i < 4; ++i) append_rows(accumulator, a4(), i, 1);
  for (int doubling = 0; doubling < 40; ++doubling) accumulator.merge(accumulator);
  auto r = factor_so_far(accumulator);
  for (const int j : {0, 1}) r.scale_column(j, 0x1p-20);
  EXPECT_EQ(accumulator.rows(), Index(4) << 40);
  EXPECT_LT(distance(r, r4()), 1e-13);
}

TEST(AccumulateInDouble, GramMethodsLoseNothingOfABatch) {
  const auto a = random_matrix<double>(200, 3);
  auto b =
      side_by_side(product(a, random_matrix<double>(3, 1, 2)), random_matrix<double>(200, 1, 3));
  b(7, 0) += 1e-10;
  b = side_by_side(b, b.block(0, 1, 200, 1));
  b(9, 2) += 1e-10;
  for (const Index p : {1, 2, 3}) {
    const auto sides = b.block(0, 0, 200, p), both = side_by_side(a, sides);
    for (const Method method : all_methods) {
      SCOPED_TRACE(::testing::Message() << p << ", " << to_string(method));
      Accumulator<double> accumulator(Space(), both.cols);
      ASSERT_EQ(accumulator.append(Staged<double>(a).view(), Staged<double>(sides).view(), {method})
                    .status,
                Status::ok);
      EXPECT_LT(singular_value_error(both, factor_so_far(accumulator)), few);
    }
    Accumulator<double> accumulator(Space(), both.cols);
    append_rows(accumulator, both, 0, 200, {Method::svqb2});
    EXPECT_LT(singular_value_error(both, factor_so_far(accumulator)), few);
  }
}

TEST(AccumulateInFloat, ErrorDoesNotGrowOver100000Batches) {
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

TEST(AccumulateInDouble, EmptyAndSingleRowBatchesGiveOneAnswer) {
  for (const auto& counts : std::vector<std::vector<Index>>{{4, 0}, {1, 0, 3}, {1, 1, 1, 1}}) {
    Accumulator<double> accumulator(Space(), 2);
    for (const Index count : counts) append_rows(accumulator, a4(), accumulator.rows(), count);
    EXPECT_LT(distance(factor_so_far(accumulator), r4()), 1e-14);
  }
}

TEST(AccumulateInDouble, EveryMethodAndPartitionGivesOneAnswer) {
  Matrix<double> x(3600, 2);  // an eighth of the rows is enough for sampled_cholqr
  x.for_each([&](Index i, Index j) { x(i, j) = a4()(i % 4, j) / 30; });
  for (const Method method : all_methods) {
    for (Index parts = 1; parts <= 8; ++parts) {
      Accumulator<double> accumulator(Space(), 2);
      for (Index part = 1; part <= parts; ++part) {
        const Index first = accumulator.rows();
        const Staged<double> batch(x.block(first, 0, x.rows * part / parts - first, 2));
        expect_method(accumulator.append(batch.view(), {method}), method);
      }
      EXPECT_LT(distance(factor_so_far(accumulator), r4()), 1e-14);
    }
  }
}

/// Fits two lines, each to four points that are appended in three batches. disturb() runs after
/// each batch, and must not change the fits.
template <class Disturb>
void expect_two_lines(const Disturb& disturb) {
  const auto b = Matrix<double>::by_rows({{6, 3}, {5, 5}, {7, 7}, {10, 9}});
  Accumulator<double> accumulator(Space(), 4);
  for (const Index count : {1, 0, 3}) {
    const Index first = accumulator.rows();
    const Staged<double> left(a4().block(first, 0, count, 2)), right(b.block(first, 0, count, 2));
    ASSERT_EQ(accumulator.append(left.view(), right.view()).status, Status::ok);
    disturb(accumulator, left);
  }
  const Staged<double> x(2, 2), norms(2, 1);
  ASSERT_EQ(accumulator.least_squares(x.view(), norms.vector()).rank, 2);
  EXPECT_LT(distance(x.read(), Matrix<double>::by_rows({{3.5, 1}, {1.4, 2}})), 1e-14);
  EXPECT_LT(distance(norms.read(), Matrix<double>::by_rows({{std::sqrt(4.2)}, {0}})), 1e-14);
}

TEST(AccumulateInDouble, SolvesSeveralRightHandSides) {
  expect_two_lines([](auto& /*accumulator*/, auto& /*left*/) {});
}

TEST(AccumulateInDouble, SurvivesANonFiniteBatch) {
  expect_two_lines([](auto& accumulator, auto& /*left*/) {
    EXPECT_EQ(accumulator.append(Staged<double>(2, 4).view()).status, Status::non_finite);
  });
}

TEST(AccumulateInDouble, SurvivesABatchOrAMergeOfAnotherWidth) {
  expect_two_lines([](auto& accumulator, auto& left) {
    expect_misuse([&] { return accumulator.append(left.view()); }, "the batch has 2 columns");
    expect_misuse([&] { accumulator.merge(Accumulator<double>(Space(), 3)); },
                  "the other has 3 columns");
  });
}

}  // namespace skinnyqr::testing
