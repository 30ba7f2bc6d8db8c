// Pivoting, the Householder form, regression and accumulators, on several MPI ranks.
#include "testing/fits.hpp"
#include "testing/lapack_reflectors.hpp"
#include "world.hpp"

namespace skinnyqr::testing {

struct MpiTask : World {
  /// Gathers every MPI rank's rows into the whole matrix.
  template <class S>
  Matrix<S> whole(const Matrix<S>& own) const {
    Matrix<S> all(0, own.cols);
    for (int from = 0; from < size; ++from) {
      Index rows = own.rows;
      MPI_Bcast(&rows, 1, MPI_INT64_T, from, MPI_COMM_WORLD);
      Matrix<S> part = from == rank ? own : Matrix<S>(rows, own.cols);
      MPI_Bcast(part.entries.data(), int(part.entries.size() * sizeof(S)), MPI_BYTE, from,
                MPI_COMM_WORLD);
      all = adjoint(side_by_side(adjoint(all), adjoint(part)));
    }
    return all;
  }

  template <class S>
  void check_householder() const {
    for (const Index m : {3, 7, 8, 400}) {
      for (const bool uneven : {false, true}) {
        const auto x = with_condition<S>(m, 7, 1e9), c = random_matrix<S>(m, 11, 2);
        const Staged<S> a(share(x, uneven)), tau(std::min<Index>(m, 7), 1), found(share(c, uneven));
        ASSERT_EQ(householder(world, a.view(), tau.vector()).status, Status::ok);
        expect_same_bits(tau.read());
        const auto stored = whole(a.read());
        EXPECT_LT(householder_error(x, stored, tau.read()), few);
        ASSERT_EQ(apply_q(world, a.view(), tau.vector(), found.view(), Apply::adjoint).status,
                  Status::ok);
        EXPECT_LT(column_error(whole(found.read()),
                               Reflectors::stored(stored, tau.read()).times(c, Apply::adjoint)),
                  few);
      }
    }
  }

  template <class S>
  void check_regression() const {
    auto a = with_large_means(random_matrix<S>(900, 4), huge_mean<S>);
    for (Index i = 0; i < 900; ++i) a(i, 0) += Real<S>(i) / 256;  // so that the ranks' means differ
    const auto b = random_matrix<S>(900, 1, 2);
    Matrix<long double> weights(900, 1, 3);
    for (Index i = 0; i < 900; i += 9) weights(i, 0) = 0;
    const PreciseFit<S> expected(a, b, true, 800, weights.entries);
    for (const bool uneven : {false, true}) {
      const auto own_a = share(a, uneven), own_b = share(b, uneven);
      const auto own_weights = share(weights, uneven);
      const auto found = regress(own_a, own_b, centring(), own_weights.entries, world);
      expect_fit(found, expected);
      expect_same_bits(found.errors);

      Accumulator<S> rows(world, 5, centring());
      const Staged<Real<S>> staged(convert<Real<S>>(own_weights));
      ASSERT_EQ(
          rows.append(Staged<S>(own_a).view(), Staged<S>(own_b).view(), {}, staged.vector()).status,
          Status::ok);
      const Staged<S> r(6, 6), means(5, 1);
      ASSERT_EQ(Accumulator<S>(rows).factor(r.view(), {}, means.vector()).rank, 5);
      expect_same_bits(means.read());
      Accumulator<S> restored(world, 5, centring());
      ASSERT_EQ(
          restored.restore(r.view(), rows.rows(), means.vector(), rows.effective_rows()).status,
          Status::ok);
      expect_fit(regress_rows<S>(rows, centring()), expected);
      expect_fit(regress_rows<S>(restored, centring()), expected);
    }
  }
};

TEST_F(MpiTask, TheReflectorsTriangleMaySpanRanks) {
  check_householder<double>();
  check_householder<std::complex<float>>();
}

TEST_F(MpiTask, RegressionAndCheckpointsUseTheMeansOfAllRanks) {
  check_regression<double>();
  check_regression<std::complex<float>>();
}

// The second input is nonzero only in one old row, which is all that the first MPI rank holds.
TEST_F(MpiTask, AStreamKeepsAnIdleInputAndAnyCommonWeight) {
  for (const bool intercept : {false, true}) {
    const Options options = intercept ? centring() : Options{};
    const auto append = [&](Accumulator<double>& rows, const Matrix<double>& batch) {
      const auto own = batch.block(0, int(intercept), batch.rows, rows.columns());
      EXPECT_EQ(rows.append(Staged<double>(own).view()).status, Status::ok);
    };
    Accumulator<double> rows(world, intercept ? 3 : 4, options);
    if (rank == 0) append(rows, Matrix<double>::by_rows({{1, 1, 1, 4}}));
    rows.forget(1e-60);
    if (last()) append(rows, Matrix<double>::by_rows({{1, 1, 0, 7}, {1, 2, 0, 9}, {1, 7, 0, 19}}));
    for (int turn = 0; turn < 70; ++turn) rows.merge(rows);
    for (int turn = 0; turn < 100; ++turn) rows.forget(1e-300);
    const Staged<double> x(3, 1), norm(1, 1);
    EXPECT_EQ(rows.least_squares(x.view(), norm.vector(), options).rank, 3);
    EXPECT_LT(distance(x.read(), column_of<double>({5, 2, -3})), 1e-12);
  }
}

TEST_F(MpiTask, PrincipalComponentsUseTheMeansOfAllRanks) {
  const auto x = with_large_means(random_matrix<double>(300, 4), 1e12);
  const Staged<double> own(share(x, true)), u(share(x, true).rows, 4), sigma(4, 1), v(4, 4);
  ASSERT_EQ(svd(world, own.view(), sigma.vector(), v.view(), u.view(), centring()).rank, 4);
  auto scores = whole(u.read());
  for (Index j = 0; j < 4; ++j) scores.scale_column(j, sigma.read()(j, 0));
  EXPECT_LT(column_error(product(scores, adjoint(v.read())), PreciselyCentred<double>(x).rows),
            few);
}

TEST_F(MpiTask, EveryRankGetsTheSamePivots) {
  const auto x = columns_in_order(with_condition<double>(300, 4, 1e3), {0, 1, 0, 2, 3});
  const Staged<double> q(share(x, true)), r(5, 5);
  std::vector<int> order(5);
  const Kokkos::View<int*, Kokkos::HostSpace> permutation(order.data(), 5);
  ASSERT_EQ(factor_pivoted(world, q.view(), r.view(), permutation).rank, 4);
  EXPECT_EQ(std::exchange(order[4], 0), 2);
  expect_same_bits(r.read());
  ASSERT_EQ(orthonormalize(world, q.view(), r.view(), permutation).rank, 4);
  EXPECT_EQ(order[4], 2);
  EXPECT_LT(orthogonality_error_over_ranks(q.read()), few);
  EXPECT_LT(residual_error(columns_in_order(x, order), whole(q.read()), r.read()), few);
}

TEST_F(MpiTask, OneRanksNanStopsAllWithNothingWritten) {
  auto own = random_matrix<double>(20, 2, rank);
  const Staged<double> a(own), tau(2, 1), r(2, 2);
  if (last()) own(19, 1) = not_a_number<double>;
  const Staged<double> bad(own);
  EXPECT_EQ(householder(world, bad.view(), tau.vector()).status, Status::non_finite);
  ASSERT_EQ(householder(world, a.view(), tau.vector()).status, Status::ok);
  EXPECT_EQ(apply_q(world, a.view(), tau.vector(), bad.view()).status, Status::non_finite);
  EXPECT_EQ(factor(world, bad.view(), r.view(), centring()).status, Status::non_finite);
  EXPECT_TRUE(bad.unchanged() && r.unchanged());
}

TEST_F(MpiTask, RanksThatAskForDifferentThingsStopWithNothingWritten) {
  if (size == 1) return;
  const auto own = random_matrix<double>(20, 2, rank);
  const Staged<double> a(own), c(own), tau(2, 1), r(2, 2);
  ASSERT_EQ(householder(world, a.view(), tau.vector()).status, Status::ok);
  expect_misuse([&] { return factor(world, a.view(), r.view(), last() ? centring() : Options{}); },
                "intercept 1");
  expect_misuse(
      [&] {
        return apply_q(world, a.view(), tau.vector(), c.view(), last() ? Apply::q : Apply::adjoint);
      },
      "the ranks disagree");
  EXPECT_TRUE(c.unchanged() && r.unchanged());
}

}  // namespace skinnyqr::testing
