// The main calls on several MPI ranks: their results, their collectives, and errors on one rank.
#include "testing/collectives.hpp"
#include "world.hpp"

namespace skinnyqr::testing {

struct Mpi : World {
  template <class S>
  void check_factor() const {
    auto x = with_condition<S>(3000, 9, 10);
    x.scale_column(2, std::numeric_limits<Real<S>>::max() / 1024);
    for (const Method method : all_methods) {
      for (const bool uneven : {false, true}) {
        const Staged<S> r(9, 9);
        EXPECT_EQ(factor(world, Staged<S>(share(x, uneven)).view(), r.view(), {method}).rank, 9);
        EXPECT_LT(factor_error(x, r.read()), few);
        expect_same_bits(r.read());
      }
    }
  }
};

TEST_F(Mpi, EveryMethodGivesEveryRankTheSameFactor) {
  check_factor<double>();
  check_factor<std::complex<float>>();
}

TEST_F(Mpi, RanksMayHoldFewRowsOrNone) {
  for (const auto& rows :
       {share(a4()), share(a4(), true), rank == 0 ? a4() : Matrix<double>(0, 2)}) {
    const Staged<double> x(rows), r(2, 2), streamed(2, 2);
    EXPECT_EQ(factor(world, x.view(), r.view()).rank, 2);
    EXPECT_LT(distance(r.read(), r4()), 1e-14);
    Accumulator<double> accumulator(world, 2);
    EXPECT_EQ(accumulator.append(x.view()).status, Status::ok);
    EXPECT_EQ(accumulator.factor(streamed.view()).rank, 2);
    EXPECT_LT(distance(streamed.read(), r4()), 1e-14);
  }
}

TEST_F(Mpi, APassCostsOneCollective) {
  const Staged<double> x(random_matrix<double>(100, 5, rank)), r(5, 5);
  for (const auto& [method, passes] : std::vector<std::pair<Method, int>>{
           {Method::automatic, 1}, {Method::cholqr2, 2}, {Method::shifted_cholqr3, 3}}) {
    reductions = 0;
    EXPECT_EQ(factor(world, x.view(), r.view(), {method}).rank, 5);
    EXPECT_EQ(reductions, size > 1 ? passes + 1 : 0);  // one more compares the arguments
  }
}

// The rows are divided evenly, or the last MPI rank holds nearly all. An outlying row that the
// sample misses makes only its own rank fall back to TSQR.
TEST_F(Mpi, EachRankSamplesItsOwnRowsWithNoFurtherCollective) {
  const bool is_host = Kokkos::SpaceAccessibility<Space, Kokkos::HostSpace>::accessible;
  const Method method = is_host ? Method::automatic : Method::sampled_cholqr;
  for (const bool uneven : {false, true}) {
    for (const bool outlier : {false, true}) {
      auto x = with_condition<double>(Index(10000) * size, 5, 1e6);
      for (Index j = 0; outlier && j < 5; ++j) x(x.rows - 2, j) = 1e3;
      const Staged<double> own(share(x, uneven)), r(5, 5);
      reductions = 0;
      const Result result = factor(world, own.view(), r.view(), {method});
      EXPECT_EQ(reductions, size > 1 ? 2 : 0);
      const bool none_served = outlier && (uneven || size == 1);
      EXPECT_EQ(result.method, none_served ? Method::tsqr : Method::sampled_cholqr);
      EXPECT_LT(factor_error(x, r.read()), few);
      EXPECT_LT(singular_value_error(x, r.read()), few);
      expect_same_bits(r.read());
    }
  }
}

TEST_F(Mpi, OrthonormalizingOneColumnCostsNoBroadcast) {
  const Staged<double> v(share(identity<double>(100, 4))), x(share(Matrix<double>(100, 1, 3))),
      c(4, 1), r(1, 1);
  broadcasts = 0;
  EXPECT_EQ(orthonormalize_against(world, v.view(), x.view(), c.view(), r.view()).rank, 1);
  EXPECT_EQ(broadcasts, 0);
  EXPECT_NEAR(r.read()(0, 0), 3 * std::sqrt(96.0), 1e-13);
  expect_same_bits(r.read());
  expect_same_bits(c.read());
}

TEST_F(Mpi, AnyOneRankThatDiffersInAnOptionIsNoticed) {
  if (size == 1) return;
  const Staged<double> x(random_matrix<double>(10, 2, rank)), r(2, 2);
  for (int odd = 0; odd < size; ++odd) {
    for (const Options& other : {Options{Method::tsqr}, Options{Method::automatic, 1e-9}}) {
      expect_misuse(
          [&] { return factor(world, x.view(), r.view(), rank == odd ? other : Options{}); },
          "the ranks disagree");
    }
  }
}

TEST_F(Mpi, EveryRankGetsTheSameFit) {
  const auto a = with_condition<double>(500, 6, 1e3);
  const auto expected = random_matrix<double>(6, 1, 3);
  const Staged<double> local(share(a, true)), b(share(product(a, expected), true)), x(6, 1),
      norm(1, 1);
  EXPECT_EQ(least_squares(world, local.view(), b.view(), x.view(), norm.vector()).rank, 6);
  EXPECT_LT(distance(x.read(), expected), 1e-11);
  expect_same_bits(x.read());
}

TEST_F(Mpi, SingularValuesAreThoseOfAllRows) {
  const auto a = with_condition<double>(500, 6, 1e3);
  const Staged<double> local(share(a, true)), sigma(6, 1), r(6, 6);
  EXPECT_EQ(svd(world, local.view(), sigma.vector(), r.view()).rank, 6);
  EXPECT_NEAR(sigma.read()(5, 0), lapack_singular_values(a)[5], 1e-13);
}

TEST_F(Mpi, AllRanksKeepTheSameVectorsAndMustHaveRoomForAsMany) {
  const Staged<double> local(share(with_condition<double>(500, 6, 1e10))), sigma(6, 1), v(6, 6),
      narrow(6, 2);
  Options options;
  options.truncation = 1e-5;
  EXPECT_EQ(svd(world, local.view(), sigma.vector(), v.view(), options).rank, 3);
  expect_same_bits(v.read().block(0, 0, 6, 3));
  if (size == 1) return;
  expect_misuse(
      [&] {
        return svd(world, local.view(), sigma.vector(), (last() ? narrow : v).view(), options);
      },
      "the ranks disagree");
}

TEST_F(Mpi, QAndRRebuildEachRanksRows) {
  const auto a = with_condition<double>(500, 6, 1e3);
  const Staged<double> local(share(a, true)), r(6, 6);
  EXPECT_EQ(orthonormalize(world, local.view(), r.view()).rank, 6);
  EXPECT_LT(distance(product(local.read(), r.read()), share(a, true)), 1e-14);
}

TEST_F(Mpi, ABlockInsideTheBasisIsCompleted) {
  const auto a = with_condition<double>(500, 6, 1e3);
  const Staged<double> local(share(a, true)), dependent(local.read()), r(6, 6), c(6, 6);
  EXPECT_EQ(orthonormalize(world, local.view(), r.view()).rank, 6);
  EXPECT_EQ(orthonormalize_against(world, local.view(), dependent.view(), c.view(), r.view()).rank,
            0);
  EXPECT_LT(orthogonality_error_over_ranks(side_by_side(local.read(), dependent.read())), few);
}

TEST_F(Mpi, ArnoldiStaysOrthonormal) {
  const auto diagonal = share(random_matrix<double>(90, 1, 2), true);
  auto x = share(random_matrix<double>(90, 1), true);
  Matrix<double> v(x.rows, 0);
  while (v.cols < 90) {
    const Staged<double> q(x), c(v.cols, 1), r(1, 1);
    EXPECT_EQ(
        orthonormalize_against(world, Staged<double>(v).view(), q.view(), c.view(), r.view()).rank,
        1);
    x = q.read();
    v = side_by_side(v, x);
    for (Index i = 0; i < x.rows; ++i) x(i, 0) *= 0.7 + diagonal(i, 0);
  }
  EXPECT_LT(orthogonality_error_over_ranks(v), few);
}

TEST_F(Mpi, RefusesCommunicatorsThatCannotReduce) {
  expect_misuse([] { return Distributed(Space(), MPI_COMM_NULL); }, "the communicator is null");
  if (size == 1) return;
  MPI_Comm group = MPI_COMM_NULL, between = MPI_COMM_NULL;
  MPI_Comm_split(MPI_COMM_WORLD, last() ? 1 : 0, rank, &group);
  MPI_Intercomm_create(group, 0, MPI_COMM_WORLD, last() ? 0 : size - 1, 0, &between);
  expect_misuse([&] { return Distributed(Space(), between); }, "is an intercommunicator");
  MPI_Comm_free(&between);
  MPI_Comm_free(&group);
}

TEST_F(Mpi, OneRanksNanReachesAll) {
  Matrix<double> rows(4, 3, 1);
  if (last()) rows(3, 1) = not_a_number<double>;
  const Staged<double> x(rows), r(3, 3);
  for (const Method method : all_methods)
    EXPECT_EQ(factor(world, x.view(), r.view(), {method}).status, Status::non_finite);
  EXPECT_EQ(orthonormalize(world, x.view(), r.view()).status, Status::non_finite);
}

TEST_F(Mpi, OneRanksWrongExtentsReachAll) {
  const Staged<double> x(Matrix<double>(4, 3, 1)), wrong(3, last() ? 2 : 3);
  expect_misuse([&] { return factor(world, x.view(), wrong.view()); }, "R is 3 x 2");
}

TEST_F(Mpi, RanksOfDifferentWidthsAreRefused) {
  if (size == 1) return;
  const Staged<double> ragged(4, 2 + rank), own(2 + rank, 2 + rank);
  expect_misuse([&] { return factor(world, ragged.view(), own.view()); }, "the ranks disagree");
}

/// Up to 16000 numbers are summed in double. A longer message keeps its own precision.
TEST_F(Mpi, AWideGramMatrixIsSummedInFloat) {
  const auto x = random_matrix<float>(200, 130);
  const Staged<float> g(130, 130);
  EXPECT_EQ(gram(world, Staged<float>(share(x)).view(), g.view()).status, Status::ok);
  EXPECT_LT(scaled_distance(convert<Wide<float>>(g.read()), inner_products(x, x)) / eps<float>,
            few);
  expect_same_bits(g.read());
}

TEST_F(Mpi, ProjectingNoColumnsStillComparesTheArguments) {
  const Staged<double> v(share(identity<double>(9, 2))), x(v.read().rows, 0), c(2, 0), wrong(3, 0);
  EXPECT_EQ(project(world, v.view(), x.view(), c.view()).status, Status::ok);
  expect_misuse([&] { return project(world, v.view(), x.view(), (last() ? wrong : c).view()); },
                "C is 3 x 0");
}

}  // namespace skinnyqr::testing
