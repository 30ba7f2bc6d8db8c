// An Accumulator that centres, forgets, is copied and is restored.
#include <numeric>
#include <thread>

#include "testing/accumulated.hpp"
#include "testing/fits.hpp"

namespace skinnyqr::testing {

/// Saves an accumulator's state and restores it into a new one, as a program would across a
/// restart.
template <class S>
Accumulator<S> through_checkpoint(const Accumulator<S>& rows, const Options& options) {
  const Index n = rows.columns(), size = n + int(options.intercept);
  const Staged<S> r(size, size), means(n, 1);
  Accumulator<S> restored(Space(), n, options);
  append(restored, Matrix<S>(1, n, 5));  // restore() must discard this row
  const auto save_and_load = [&](const auto& any_means) {
    EXPECT_EQ(rows.factor(r.view(), {}, any_means).status, Status::ok);
    EXPECT_EQ(restored.restore(r.view(), rows.rows(), any_means, rows.effective_rows()).status,
              Status::ok);
  };
  options.intercept ? save_and_load(means.vector()) : save_and_load(None{});
  return restored;
}

SKINNYQR_SUITE_FOR_EACH_SCALAR(AccumulatorState);

TYPED_TEST(AccumulatorState, AnySequenceOfCallsGivesTheWeightedFit) {
  using S = TypeParam;
  for (unsigned seed = 0; seed < trials(24); ++seed) {
    SCOPED_TRACE(seed);
    std::mt19937 engine(seed);
    const Options options = seed % 2 == 0 ? centring() : Options{};
    const Index m = 1500, n = 1 + Index(engine() % 6);
    const auto all =
        with_large_means(random_matrix<S>(m, n + 1, seed), options.intercept ? huge_mean<S> : 0);
    const auto a = all.block(0, 0, m, n), b = all.block(0, n, m, 1);
    Accumulator<S> rows(Space(), n + 1, options);
    Weights weights, counts;
    for (Index first = 0; first < m; first = Index(weights.size())) {
      const Index count = std::min(m - first, 1 + Index(engine() % (engine() % 3 == 0 ? 90 : 8)));
      Matrix<Real<S>> given(count, 1, 1);
      const auto action = engine() % 12;
      for (auto& weight : given.entries) {
        if (action < 4) weight = Real<S>(engine() % 3);
        weights.push_back(weight);
        counts.push_back(weight > 0 ? 1 : 0);
      }
      if (action < 4) {
        const Staged<S> left(a.block(first, 0, count, n)), right(b.block(first, 0, count, 1));
        ASSERT_EQ(
            rows.append(left.view(), right.view(), {}, Staged<Real<S>>(given).vector()).status,
            Status::ok);
      } else if (action == 4) {
        Accumulator<S> other(Space(), n + 1, options);
        append(other, all.block(first, 0, count, n + 1));
        rows.merge(other);
      } else {
        append(rows, all.block(first, 0, count, n + 1));
      }
      if (action == 5) rows = Accumulator<S>(rows);
      if (action == 6) rows = through_checkpoint(rows, options);
      if (engine() % 3 != 0) continue;
      rows.forget(0.9);
      for (auto& weight : weights) weight *= 0.9;
      for (auto& share : counts) share *= 0.9;
    }
    const long double effective = std::accumulate(counts.begin(), counts.end(), 0.0L);
    EXPECT_EQ(rows.rows(), m);
    EXPECT_NEAR(rows.effective_rows() / effective, 1, 1e-14);
    expect_fit(regress_rows<S>(rows, options),
               PreciseFit<S>(a, b, options.intercept, effective, weights));
  }
}

TYPED_TEST(AccumulatorState, GivesThePrincipalComponentsOfItsBatches) {
  using S = TypeParam;
  auto x = random_matrix<S>(2000, 4);
  // Each batch has its own mean.
  for (Index i = 0; i < x.rows; ++i)
    x(i, 0) += Real<S>(huge_mean<S> + std::floor(double(i) / 100) / 8);
  Accumulator<S> rows(Space(), 4, centring());
  for (Index first = 0; first < x.rows; first += 100) append(rows, x.block(first, 0, 100, 4));
  const PreciselyCentred<S> expected(x);
  EXPECT_LT(expected.factor_error(factor_so_far(rows)), few);
  const Staged<S> v(4, 4), means(4, 1);
  const Staged<Real<S>> sigma(4, 1);
  ASSERT_EQ(rows.svd(sigma.vector(), v.view(), {}, means.vector()).rank, 4);
  auto rebuilt = v.read();
  for (Index j = 0; j < 4; ++j) rebuilt.scale_column(j, sigma.read()(j, 0));
  EXPECT_LT(expected.factor_error(adjoint(rebuilt)), few);
  EXPECT_LT(column_error(means.read(), expected.means), 2);
}

TEST(AccumulatorStateInFloat, ForgettingAtEveryRowDoesNotAddUpErrors) {
  const Index m = 200000;
  const double factor = 1 - 1e-5;
  const auto x = with_large_means(random_matrix<float>(m, 3), 100);
  Weights weights(m, 1);
  for (Index i = m - 2; i >= 0; --i) weights[i] = weights[i + 1] * factor;
  for (const Options& options : {Options{}, centring()}) {
    using Host = Kokkos::DefaultHostExecutionSpace;
    Accumulator<float, Host> rows(Host(), 3, options);
    const Kokkos::View<float**, Kokkos::HostSpace> row("row", 1, 3);
    for (Index i = 0; i < m; ++i) {
      for (Index j = 0; j < 3; ++j) row(0, j) = x(i, j);
      rows.forget(factor);
      ASSERT_EQ(rows.append(row).status, Status::ok);
    }
    Matrix<float> r(3, 3);
    ASSERT_EQ(rows.factor(Kokkos::View<float**, Kokkos::LayoutLeft, Kokkos::HostSpace>(
                              r.entries.data(), 3, 3))
                  .rank,
              3);
    EXPECT_LT(PreciselyCentred<float>(x, weights, options.intercept).factor_error(r), few);
  }
}

TEST(AccumulatorStateInDouble, RowsThatFadeOutOfRangeLeaveNoTrace) {
  const auto recent = random_matrix<double>(30, 2);
  for (const Options& options : {Options{}, centring()}) {
    for (const int times : {1, 3, 17, 5000}) {
      Accumulator<double> rows(Space(), 2, options);
      append(rows, with_large_means(random_matrix<double>(100, 2, 2), 1e100));
      append(rows, Matrix<double>(1, 2, 1e100));
      for (int turn = 0; turn < times; ++turn) rows.forget(1e-300);
      append(rows, recent);
      EXPECT_LT(
          PreciselyCentred<double>(recent, {}, options.intercept).factor_error(factor_so_far(rows)),
          few);
      EXPECT_EQ(rows.effective_rows(), 30);
    }
  }
}

TEST(AccumulatorStateInDouble, ForgettingAllEmptiesIt) {
  for (const Options& options : {Options{}, centring()}) {
    Accumulator<double> rows(Space(), 2, options);
    append(rows, with_large_means(random_matrix<double>(100, 2), 1e100));
    rows.forget(0.5);
    append(rows, Matrix<double>(1, 2, 1e100));
    rows.forget(0);
    EXPECT_EQ(rows.rows(), 0);
    EXPECT_EQ(factor_so_far(rows).entries, std::vector<double>(4));
  }
}

TEST(AccumulatorStateInDouble, AConstantColumnStaysZero) {
  auto x = random_matrix<double>(500, 2);
  for (Index i = 0; i < 500; ++i) x(i, 0) = 0.1;
  Accumulator<double> rows(Space(), 2, centring());
  for (const Index count : {3, 100, 7, 390}) {
    append(rows, x.block(rows.rows(), 0, count, 2));
    rows.forget(0.7);
    rows = through_checkpoint(rows, centring());
  }
  EXPECT_EQ(factor_so_far(rows)(0, 0), 0);
}

TEST(AccumulatorStateInDouble, ACopyHasTheSameBitsAndGoesItsOwnWay) {
  using Host = Kokkos::DefaultHostExecutionSpace;
  auto x = random_matrix<double>(5000, 3);
  const auto rows_of = [&](Index count) {
    return Kokkos::View<double**, Kokkos::LayoutLeft, Kokkos::HostSpace>(x.entries.data(), count,
                                                                         3);
  };
  const auto carry_on = [&](Accumulator<double, Host>& rows, std::vector<double>& r) {
    for (int turn = 0; turn < 20; ++turn) EXPECT_EQ(rows.append(rows_of(5000)).status, Status::ok);
    EXPECT_EQ(rows.factor(Kokkos::View<double**, Kokkos::HostSpace>(r.data(), 3, 3)).rank, 3);
  };
  Accumulator<double, Host> original(Host(), 3, centring()), assigned(Host(), 1);
  for (const Index count : {100, 3}) ASSERT_EQ(original.append(rows_of(count)).status, Status::ok);
  original.forget(0.5);
  assigned = original;
  std::vector<double> r(9), copys_r(9);
  std::thread beside([&] { carry_on(assigned, copys_r); });
  carry_on(original, r);
  beside.join();
  EXPECT_EQ(r, copys_r);
  EXPECT_EQ(original.rows(), 100103);
}

TEST(AccumulatorStateInDouble, RestoresFromAnyFactorAndARowCount) {
  const auto x = random_matrix<double>(100, 3);
  const auto a = x.block(0, 0, 100, 2), b = x.block(0, 2, 100, 1);
  for (const Options& options : {Options{}, centring()}) {
    const auto saved = x.block(0, 0, 60, 3);
    auto r = factor_of(side_by_side(Matrix<double>(60, int(options.intercept), 1), saved)).r;
    for (Index j = 0; j < r.cols; ++j) r(0, j) = -r(0, j);  // as geqrf may give it
    Accumulator<double> rows(Space(), 3, options);
    ASSERT_EQ(rows.restore(Staged<double>(r).view(), 60).status, Status::ok);
    append(rows, x.block(60, 0, 40, 3));
    expect_fit(regress_rows<double>(rows, options),
               PreciseFit<double>(a, b, options.intercept, 100));
  }
}

TEST(AccumulatorStateInDouble, ARestoredFactorOfAnySignAndSizeComesBackCanonical) {
  for (const double scale : {1.0, 0x1p1000, 0x1p-1000}) {
    auto expected = r4();
    expected.scale_column(1, scale);
    auto given = expected;
    given(1, 1) = -given(1, 1);
    Accumulator<double> rows(Space(), 2);
    ASSERT_EQ(rows.restore(Staged<double>(given).view(), 4).status, Status::ok);
    const Staged<double> r(2, 2);
    EXPECT_EQ(rows.factor(r.view()).rank, 2);
    EXPECT_EQ(r.read().entries, expected.entries);
  }
}

/// Also checks that a refused call leaves the accumulator unchanged.
struct AccumulatorRefuses : ::testing::Test {
  Accumulator<double> rows{Space(), 2}, centred{Space(), 2, centring()};
  Matrix<double> before{0, 0};
  const Staged<double> r{r4()}, full{Matrix<double>(2, 2, 1)}, means{Matrix<double>(2, 1)}, x{1, 1};

  void SetUp() override {
    append(rows, a4());
    before = factor_so_far(rows);
  }
  void TearDown() override {
    EXPECT_EQ(factor_so_far(rows).entries, before.entries);
    EXPECT_EQ(rows.rows(), 4);
  }
  template <class Call>
  static void refused(const Call& call, const char* words) {
    expect_misuse([&] { return call(), 0; }, words);
  }
};

TEST_F(AccumulatorRefuses, AForgettingFactorOutOfRange) {
  for (const double factor : {-0.5, 1.5, not_a_number<double>})
    refused([&] { rows.forget(factor); }, "but must be 0 to 1");
}

TEST_F(AccumulatorRefuses, ToMixCentredAndPlainRows) {
  refused([&] { rows.merge(centred); }, "one of the two was made with options.intercept");
  expect_misuse([&] { return rows.append(r.view(), centring()); },
                "the accumulator was made without it");
}

TEST_F(AccumulatorRefuses, ACheckpointThatIsNoTriangleOfItsSize) {
  expect_misuse([&] { return rows.restore(full.view(), 4); }, "R(1, 0) is not zero");
  expect_misuse([&] { return rows.restore(x.view(), 4); }, "R is 1 x 1, but must be 2 x 2");
}

TEST_F(AccumulatorRefuses, ACheckpointWithImpossibleRowCounts) {
  expect_misuse([&] { return rows.restore(r.view(), -1); }, "rows is -1");
  expect_misuse([&] { return rows.restore(r.view(), 0); }, "rows is 0, but R is not zero");
  expect_misuse([&] { return rows.restore(r.view(), 4, None{}, 5); }, "effective_rows is 5");
}

TEST_F(AccumulatorRefuses, ACheckpointThatDisagreesOnTheIntercept) {
  expect_misuse([&] { return rows.restore(r.view(), 4, means.vector()); }, "has no intercept");
  expect_misuse([&] { return centred.restore(r.view(), 4, means.vector()); },
                "one more row and column");
}

TEST_F(AccumulatorRefuses, ASolutionWithNoRowForTheIntercept) {
  expect_misuse([&] { return centred.least_squares(x.view(), Staged<double>(1, 1).vector()); },
                "a row for the intercept");
}

TEST_F(AccumulatorRefuses, ANonFiniteCheckpoint) {
  EXPECT_EQ(rows.restore(Staged<double>(2, 2).view(), 4).status, Status::non_finite);
}

}  // namespace skinnyqr::testing
