// Accumulators that run so long that their row counts and weights would overflow or underflow. Also
// covers idle inputs: columns that are zero in all recent rows, and nonzero only in faded ones.
#include "testing/accumulated.hpp"
#include "testing/fits.hpp"
#include "testing/structured.hpp"

namespace skinnyqr::testing {

/// The points (1, 6), (2, 5), (3, 7) and (4, 10), whose line is 3.5 + 1.4 t.
template <class S>
Accumulator<S> four_points(bool intercept, double scale_of_b = 1) {
  auto rows = Matrix<S>::by_rows({{1, 1, 6}, {1, 2, 5}, {1, 3, 7}, {1, 4, 10}});
  rows.scale_column(2, Real<S>(scale_of_b));
  Accumulator<S> stream(Space(), intercept ? 2 : 3, intercept ? centring() : Options{});
  append(stream, intercept ? rows.block(0, 1, 4, 2) : rows);
  return stream;
}

template <class S>
Solved<S> fit_of(const Accumulator<S>& rows, const Options& options) {
  const Staged<S> x(rows.columns() - 1 + int(options.intercept), 1);
  const Staged<Real<S>> norm(1, 1);
  const Result result = rows.least_squares(x.view(), norm.vector(), options);
  return {result, x.read(), norm.read()};
}

/// The error may grow with the logarithm of the number of batches.
template <class S>
void expect_line(const Accumulator<S>& rows, bool intercept, double scale = 1, int doublings = 0) {
  const auto found = fit_of(rows, intercept ? centring() : Options{});
  EXPECT_EQ(found.result.rank, 2);
  EXPECT_LT(column_error(found.x, column_of<S>({3.5 * scale, 1.4 * scale})), few + 2 * doublings);
}

SKINNYQR_SUITE_FOR_EACH_SCALAR(LongStream);

TYPED_TEST(LongStream, TheCountOfRowsStopsAtItsLimit) {
  using S = TypeParam;
  for (const bool intercept : {false, true}) {
    auto rows = four_points<S>(intercept);
    for (int turn = 1; turn <= 130; ++turn) {
      rows.merge(rows);
      rows.forget(0.5);
      if (turn >= 60) expect_line(rows, intercept, 1, turn);
    }
    EXPECT_EQ(rows.rows(), std::numeric_limits<std::int64_t>::max());
    EXPECT_EQ(rows.effective_rows(), 4);
    rows.merge(four_points<S>(intercept, 3));
    expect_line(rows, intercept, 2, 130);
  }
}

TYPED_TEST(LongStream, AWeightThatOverflowsCanBeForgottenAgain) {
  using S = TypeParam;
  for (const bool intercept : {false, true}) {
    auto rows = four_points<S>(intercept);
    for (int turn = 0; turn < 17000; ++turn) rows.merge(rows);
    EXPECT_EQ(rows.effective_rows(), std::numeric_limits<double>::max());
    EXPECT_EQ(fit_of(rows, intercept ? centring() : Options{}).result.status, Status::non_finite);
    for (int turn = 0; turn < 17; ++turn) rows.forget(0x1p-1000);
    EXPECT_EQ(rows.effective_rows(), 4);
    expect_line(rows, intercept, 1, 17000);
  }
}

TEST(LongStreamInDouble, ACheckpointMayHoldMoreRowsThanCanBeCounted) {
  auto rows = four_points<double>(false);
  for (int turn = 0; turn < 70; ++turn) rows.merge(rows);
  Accumulator<double> restored(Space(), 3);
  ASSERT_EQ(restored
                .restore(Staged<double>(factor_so_far(rows)).view(), rows.rows(), None{},
                         rows.effective_rows())
                .status,
            Status::ok);
  append(restored, Matrix<double>(1, 3));
  EXPECT_EQ(restored.rows(), rows.rows());
  EXPECT_EQ(restored.effective_rows(), 0x1p72);
  expect_line(restored, false, 1, 70);
}

TYPED_TEST(LongStream, ACommonWeightNeverUnderflows) {
  using S = TypeParam;
  for (const bool intercept : {false, true}) {
    auto rows = four_points<S>(intercept), other = four_points<S>(intercept, 3);
    for (int turn = 0; turn < 17000; ++turn) rows.forget(0.5), other.forget(0.5);
    expect_line(rows, intercept);
    for (int turn = 0; turn < 5000; ++turn) rows.forget(1e-300), other.forget(1e-300);
    rows.merge(Accumulator<S>(Space(), rows.columns(), intercept ? centring() : Options{}));
    if (!intercept) append(rows, Matrix<S>(20, 3));  // which says nothing about the line
    expect_line(rows, intercept);

    // The two accumulators' weights still have the right ratio, and new rows outweigh both.
    other.forget(1.0 / 3);
    rows.merge(other);
    expect_line(rows, intercept, 1.5);
    rows.merge(four_points<S>(intercept, 5));
    expect_line(rows, intercept, 5);
  }
}

TYPED_TEST(LongStream, AnInputThatHasLongBeenIdleKeepsItsCoefficientOrGetsZero) {
  using S = TypeParam;
  for (const double factor : {1e-10, 1e-20, 1e-35, 1e-60, 1e-100, 1e-300}) {
    for (const int times : {1, 2, 100}) {
      SCOPED_TRACE(::testing::Message() << factor << ", " << times << " times");
      Accumulator<S> rows(Space(), 3, centring());
      append(rows, Matrix<S>::by_rows({{1, 1, 4}}));
      for (int turn = 0; turn < times; ++turn) rows.forget(factor);
      append(rows, Matrix<S>::by_rows({{1, 0, 7}, {2, 0, 9}, {4, 0, 13}, {7, 0, 19}}));
      const auto found = fit_of(rows, centring());
      const bool remembered = std::pow(factor, times) > std::numeric_limits<Real<S>>::min();
      EXPECT_EQ(found.result.rank, remembered ? 3 : 2);
      EXPECT_LT(column_error(found.x, column_of<S>({5, 2, remembered ? -3.0 : 0.0})), few);
    }
  }
}

// Noisy rows in batches of any size, under steady or sudden forgetting. The idle inputs may be any
// of the columns, and another column may be redundant.
TYPED_TEST(LongStream, IdleInputsMatchTheWeightedFit) {
  using S = TypeParam;
  for (unsigned seed = 0; seed < trials(40); ++seed) {
    SCOPED_TRACE(seed);
    std::mt19937 engine(seed);
    const Index m = 600, active = 100, n = 2 + engine() % 5, idle = engine() % n;
    Options options = seed % 2 == 0 ? centring() : Options{};
    const bool redundant = seed % 5 >= 3;
    options.basic_solution = seed % 5 == 4;
    auto a = random_matrix<S>(m, n, seed);
    auto b = random_matrix<S>(m, 1, seed + 1000);
    for (Index i = active; i < m; ++i) {
      a(i, idle) = 0;
      if (n > 3 && seed % 3 == 0) a(i, (idle + 2) % n) = 0;
    }
    const Index twin = (idle + 1) % n;
    const auto all = side_by_side(side_by_side(a, a.block(0, twin, m, int(redundant))), b);

    const int decades = int(engine() % by_precision<S>(30, 280));
    const bool sudden = engine() % 2 == 0;
    const Index batch = std::array{1, 5, 20, 100}[engine() % 4];
    Accumulator<S> rows(Space(), all.cols, options);
    Weights weights;
    for (Index first = 0; first < m; first += batch) {
      const double steady = std::pow(10.0, -std::min(decades, 40) * double(batch) / (m - active));
      const double factor =
          sudden ? (first == active ? std::pow(10.0, -decades) : 1) : std::max(steady, 1e-3);
      rows.forget(factor);
      for (auto& weight : weights) weight *= factor;
      weights.resize(first + batch, 1);
      if (engine() % 4 == 0) {  // merge the old rows into the new
        Accumulator<S> newer(Space(), all.cols, options);
        append(newer, all.block(first, 0, batch, all.cols));
        newer.merge(rows);
        rows = std::move(newer);
      } else {
        append(rows, all.block(first, 0, batch, all.cols));
      }
    }

    const PreciselyCentred<S> left(a, weights, options.intercept),
        right(b, weights, options.intercept);
    const auto expected = precise_solution(left.rows, right.rows);
    auto found = fit_of(rows, options);
    const int first = int(options.intercept);
    ASSERT_EQ(found.result.rank, n + first);
    if (redundant) found.x(first + twin, 0) += found.x(first + n, 0);
    EXPECT_LT(distance(found.x.block(first, 0, n, 1), expected), few * eps<S>);
  }
}

}  // namespace skinnyqr::testing
