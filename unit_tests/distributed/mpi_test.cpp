#include <skinnyqr/mpi.hpp>

#include "../support.hpp"

static int collectives = 0;
extern "C" int MPI_Allreduce(const void* from, void* to, int count, MPI_Datatype type,
                             MPI_Op operation, MPI_Comm communicator) {
  ++collectives;
  return PMPI_Allreduce(from, to, count, type, operation, communicator);
}

namespace skinnyqr::testing {

struct Mpi : ::testing::Test {
  int rank = 0;
  int size = 1;
  Distributed<Space> world{Space(), MPI_COMM_WORLD};

  Mpi() {
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
  }
  bool last() const { return rank == size - 1; }

  /// If uneven, the first rank has one row, and the last has the rest.
  template <class S>
  Matrix<S> share(const Matrix<S>& x, bool uneven = false) const {
    const auto start = [&](int r) {
      return r == size ? x.rows : uneven ? std::min(r, 1) : x.rows * r / size;
    };
    return x.block(start(rank), 0, start(rank + 1) - start(rank), x.cols);
  }
  template <class S>
  void expect_same_bits(const Matrix<S>& a) const {
    auto first = a.entries;
    MPI_Bcast(first.data(), int(first.size() * sizeof(S)), MPI_BYTE, 0, MPI_COMM_WORLD);
    EXPECT_EQ(first, a.entries);
  }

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
  for (const auto& [method, passes] :
       {std::pair(Method::automatic, 1), {Method::cholqr2, 2}, {Method::shifted_cholqr3, 3}}) {
    collectives = 0;
    EXPECT_EQ(factor(world, x.view(), r.view(), {method}).rank, 5);
    EXPECT_EQ(collectives, size > 1 ? passes + 1 : 0);  // one more compares the arguments
  }
}

TEST_F(Mpi, SolvesDecomposesAndOrthonormalizes) {
  const auto a = with_condition<double>(500, 6, 1e3);
  const auto expected = random_matrix<double>(6, 1, 3);
  const Staged<double> local(share(a, true)), b(share(product(a, expected), true)), x(6, 1),
      norm(1, 1), sigma(6, 1), r(6, 6), c(6, 6);
  EXPECT_EQ(least_squares(world, local.view(), b.view(), x.view(), norm.vector()).rank, 6);
  EXPECT_LT(distance(x.read(), expected), 1e-11);
  expect_same_bits(x.read());
  EXPECT_EQ(svd(world, local.view(), sigma.vector(), r.view()).rank, 6);
  EXPECT_NEAR(sigma.read()(5, 0), lapack_singular_values(a)[5], 1e-13);

  const Staged<double> dependent(local.read());
  EXPECT_EQ(orthonormalize(world, local.view(), r.view()).rank, 6);
  EXPECT_LT(distance(product(local.read(), r.read()), share(a, true)), 1e-14);
  EXPECT_EQ(orthonormalize_against(world, local.view(), dependent.view(), c.view(), r.view()).rank,
            0);
  const auto both = side_by_side(local.read(), dependent.read());
  auto products = convert<double>(inner_products(both, both));
  MPI_Allreduce(MPI_IN_PLACE, products.entries.data(), 144, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD);
  EXPECT_LT(distance(products, identity<double>(12, 12)), 1e-14);
}

TEST_F(Mpi, OneRanksFaultReachesAll) {
  Matrix<double> rows(4, 3, 1);
  if (last()) rows(3, 1) = not_a_number<double>;
  const Staged<double> x(rows), r(3, 3), wrong(3, last() ? 2 : 3);
  for (const Method method : all_methods)
    EXPECT_EQ(factor(world, x.view(), r.view(), {method}).status, Status::non_finite);
  EXPECT_EQ(orthonormalize(world, x.view(), r.view()).status, Status::non_finite);
  expect_misuse([&] { return factor(world, x.view(), wrong.view()); }, "R is 3 x 2");
  if (size == 1) return;
  const Staged<double> ragged(4, 2 + rank), own(2 + rank, 2 + rank);
  expect_misuse([&] { return factor(world, ragged.view(), own.view()); }, "the ranks disagree");
}

}  // namespace skinnyqr::testing
