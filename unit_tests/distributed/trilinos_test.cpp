#include <gtest/gtest.h>

#include <BelosOrthoManagerTest.hpp>
#include <Tpetra_TsqrAdaptor.hpp>
#include <skinnyqr/anasazi.hpp>
#include <skinnyqr/belos.hpp>
#include <skinnyqr/tpetra.hpp>

#include "examples/trilinos/laplacian.hpp"

using Dense = Teuchos::SerialDenseMatrix<int, double>;
using Traits = Belos::MultiVecTraits<double, Vectors>;
using Teuchos::rcpFromRef;

struct Trilinos : testing::Test {
  Teuchos::RCP<SparseMatrix> a = laplacian(7);

  Vectors random(int n) const {
    Vectors x(a->getRowMap(), n);
    x.randomize();
    return x;
  }
  /// |x - q r|, which overwrites x.
  static double subtract(Vectors& x, const Vectors& q, const Dense& r) {
    Traits::MvTimesMatAddMv(-1, q, r, 1, x);
    std::vector<double> norms(x.getNumVectors());
    Traits::MvNorm(x, norms);
    return std::accumulate(norms.begin(), norms.end(), 0.0);
  }
  static double distance(const Dense& x, const Dense& y) {
    Dense difference(Teuchos::Copy, x, x.numRows(), x.numCols());
    difference -= y;
    return difference.normFrobenius();
  }
};

TEST_F(Trilinos, CallsTakeColumnSubsetsAndStridedResults) {
  Vectors all = random(6);
  const Vectors before(all, Teuchos::Copy);
  const auto x = all.subViewNonConst(Teuchos::tuple<std::size_t>(4, 0, 3));
  Vectors original(*x, Teuchos::Copy);
  Dense big(7, 7), r(Teuchos::View, big, 3, 3, 2, 1), q_less(3, 3), g(3, 3), expected(3, 3),
      c(3, 1), s(1, 1);
  ASSERT_EQ(skinnyqr::gram(*x, g).status, skinnyqr::Status::ok);
  Traits::MvTransMv(1, original, original, expected);
  EXPECT_LT(distance(g, expected), 1e-11);

  std::vector<double> values;
  EXPECT_EQ(skinnyqr::least_squares(*x, *all.subView(Teuchos::Range1D(3, 3)), c, values).rank, 3);
  EXPECT_NEAR(c(2, 0), 1, 1e-14);
  EXPECT_EQ(skinnyqr::factor(*x, q_less).rank, 3);
  EXPECT_EQ(skinnyqr::orthonormalize(*x, r).rank, 3);
  EXPECT_LT(distance(r, q_less), 1e-12);
  EXPECT_DOUBLE_EQ(big.normFrobenius(), r.normFrobenius());
  EXPECT_LT(subtract(original, *x, r), 1e-12);
  EXPECT_EQ(all.getVector(1)->norm2(), before.getVector(1)->norm2());
  EXPECT_EQ(skinnyqr::svd(*x, values, g).rank, 3);
  EXPECT_NEAR(values[2], 1, 1e-14);

  Vectors next = random(1);
  EXPECT_EQ(skinnyqr::orthonormalize_against(*x, next, c, s).rank, 1);
  Traits::MvTransMv(1, *x, next, c);
  EXPECT_LT(c.normFrobenius(), 1e-14);
}

TEST_F(Trilinos, EveryRouteToQIsOrthonormal) {
  const Vectors x = random(3);
  Vectors q = random(3);
  Dense r(3, 3), b(3, 3), g(3, 3), identity(3, 3);
  std::vector<double> sigma;
  for (int j = 0; j < 3; ++j) identity(j, j) = 1;
  const auto expect_identity = [&](const skinnyqr::Result& result) {
    EXPECT_EQ(result.status, skinnyqr::Status::ok);
    EXPECT_LT(distance(g, identity), 1e-14);
    g.putScalar(0);
  };
  ASSERT_EQ(skinnyqr::factor(x, r).rank, 3);
  expect_identity(skinnyqr::gram_of_solve(x, r, g));
  ASSERT_EQ(skinnyqr::reconstruct_q(x, r, q).status, skinnyqr::Status::ok);
  expect_identity(skinnyqr::gram(q, g));
  ASSERT_EQ(skinnyqr::svqb(x, b, r, sigma).rank, 3);
  expect_identity(skinnyqr::gram_of_product(x, b, g));
  q.putScalar(0);
  ASSERT_EQ(skinnyqr::svd(x, sigma, b, q).rank, 3);
  expect_identity(skinnyqr::gram(q, g));
}

TEST_F(Trilinos, AdaptorAgreesWithTheStockOne) {
  Tpetra::TsqrAdaptor<Vectors> stock;
  skinnyqr::TsqrAdaptor<Vectors> ours(Teuchos::parameterList(*stock.getValidParameters()));
  for (const int rank : {5, 4}) {
    Vectors x = random(5), q = random(5), stock_q = random(5);
    if (rank == 4) x.getVectorNonConst(4)->update(2, *x.getVector(1), 0);
    Vectors destroyed(x, Teuchos::Copy);
    Dense r(5, 5), stock_r(5, 5);
    stock.factorExplicit(destroyed, stock_q, stock_r, true);
    ours.factorExplicit(x, q, r, true);
    EXPECT_LT(distance(r, stock_r), 1e-12);
    EXPECT_EQ(stock.revealRank(stock_q, stock_r, 1e-10), rank);
    EXPECT_EQ(ours.revealRank(q, r, 1e-10), rank);
    EXPECT_LT(
        subtract(x, *q.subView(Teuchos::Range1D(0, rank - 1)), Dense(Teuchos::View, r, rank, 5)),
        1e-12);
  }
}

TEST_F(Trilinos, BelosManagerPassesBelossOwnTester) {
  for (const auto& metric : {Teuchos::RCP<const Operator>(), Teuchos::RCP<const Operator>(a)}) {
    skinnyqr::BelosOrthoManager<double, Vectors, Operator> manager("test", metric);
    std::ostringstream log;
    Belos::OutputManager<double> output(Belos::Errors | Belos::Warnings | Belos::Debug,
                                        rcpFromRef(log));
    Vectors x = random(5);
    EXPECT_EQ((Belos::Test::OrthoManagerTester<double, Vectors>::runTests(
                  rcpFromRef(manager), false, rcpFromRef(x), 11, 13, rcpFromRef(output))),
              0)
        << log.str();
  }
}

TEST_F(Trilinos, AnasaziManagerHonoursAnInnerProduct) {
  const skinnyqr::AnasaziOrthoManager<double, Vectors, Operator> manager(a);
  Vectors v = random(6), x = random(3), mx = random(3);
  ASSERT_EQ(manager.normalizeMat(v), 6);
  x.getVectorNonConst(1)->update(1, *v.getVector(2), 0);
  Vectors original(x, Teuchos::Copy);
  Dense c(6, 3), b(3, 3), products(3, 3), identity(3, 3);
  ASSERT_EQ(
      manager.projectAndNormalizeMat(x, Teuchos::tuple<Teuchos::RCP<const Vectors>>(rcpFromRef(v)),
                                     Teuchos::tuple(rcpFromRef(c)), rcpFromRef(b), rcpFromRef(mx)),
      3);
  subtract(original, v, c);
  EXPECT_LT(subtract(original, x, b), 1e-12);
  Traits::MvTransMv(1, x, mx, products);
  for (int j = 0; j < 3; ++j) identity(j, j) = 1;
  EXPECT_LT(distance(products, identity), 1e-14);
  Traits::MvTransMv(1, v, mx, c);
  EXPECT_LT(c.normFrobenius(), 1e-14);
  EXPECT_NEAR(manager.orthogErrorMat(x, x), std::sqrt(3.0), 1e-14);
  EXPECT_LT(manager.orthonormErrorMat(x), 1e-14);
}
