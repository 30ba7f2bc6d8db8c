// The calls on Tpetra multivectors, and the TSQR adaptor.
#include <Teuchos_DefaultSerialComm.hpp>
#include <Teuchos_SerialDenseVector.hpp>
#include <Tpetra_TsqrAdaptor.hpp>
#include <skinnyqr/tpetra.hpp>

#include "support.hpp"

namespace {

using Vector = Tpetra::Vector<double>;
using skinnyqr::Status;

struct TpetraCalls : testing::Test {
  Map map = spread_rows(343);
  unsigned seed = 0;

  Vectors random(int n) { return random_vectors(map, n, ++seed); }
  Vector random_vector() { return {random(1), 0}; }
};

/// Three scattered columns of six.
struct ColumnSubset : TpetraCalls {
  Vectors all = random(6);
  const Vectors before{all, Teuchos::Copy};
  const Teuchos::RCP<Vectors> x = all.subViewNonConst(Teuchos::tuple<std::size_t>(4, 0, 3));
  Vectors original{*x, Teuchos::Copy};
  Dense big{7, 7}, r{Teuchos::View, big, 3, 3, 2, 1}, g{3, 3}, c{3, 1};
  std::vector<double> values;
};

TEST_F(ColumnSubset, GivesItsGramMatrix) {
  Dense expected(3, 3);
  ASSERT_EQ(skinnyqr::gram(*x, g).status, skinnyqr::Status::ok);
  Traits::MvTransMv(1, original, original, expected);
  EXPECT_LT(distance(g, expected), 1e-11);
}

TEST_F(ColumnSubset, FitsOneOfItsOwnColumns) {
  EXPECT_EQ(skinnyqr::least_squares(*x, *all.subView(Teuchos::Range1D(3, 3)), c, values).rank, 3);
  EXPECT_NEAR(c(2, 0), 1, 1e-14);
}

TEST_F(ColumnSubset, IsOrthonormalizedInPlaceWithRInAView) {
  Dense q_less(3, 3);
  EXPECT_EQ(skinnyqr::factor(*x, q_less).rank, 3);
  EXPECT_EQ(skinnyqr::orthonormalize(*x, r).rank, 3);
  EXPECT_LT(distance(r, q_less), 1e-12);
  EXPECT_DOUBLE_EQ(big.normFrobenius(), r.normFrobenius());
  EXPECT_LT(subtract(original, *x, r), 1e-12);
  EXPECT_EQ(all.getVector(1)->norm2(), before.getVector(1)->norm2());
}

TEST_F(ColumnSubset, HasUnitSingularValuesOnceOrthonormal) {
  EXPECT_EQ(skinnyqr::orthonormalize(*x, r).rank, 3);
  EXPECT_EQ(skinnyqr::svd(*x, values, g).rank, 3);
  EXPECT_NEAR(values[2], 1, 1e-14);
}

TEST_F(ColumnSubset, IsMultipliedAndTakesProducts) {
  const Vectors wide = random(40);
  Dense b(40, 3);
  ASSERT_EQ(skinnyqr::inner_products(wide, *x, b).status, Status::ok);
  EXPECT_LT(distance(b, products(wide, original)), 1e-11);
  ASSERT_EQ(skinnyqr::multiply_add(wide, b, *x).status, Status::ok);
  Vectors added = copy_of(*x);
  added.update(-1, original, 1);
  EXPECT_LT(subtract(added, wide, b), 1e-10);

  Vectors restarted = copy_of(wide);
  const auto leading = restarted.subViewNonConst(Teuchos::Range1D(0, 2));
  ASSERT_EQ(skinnyqr::multiply(restarted, b, *leading).status, Status::ok);
  EXPECT_LT(subtract(*leading, wide, b), 1e-10);
}

TEST_F(ColumnSubset, IsProjectedAndPivotedInAnInnerProduct) {
  const auto mass = laplacian(7);
  const auto apply = [&](const Vectors& in, Vectors& out) { mass->apply(in, out); };
  Vectors v = random(5), scattered = random(4);
  Dense triangle(5, 5), coefficients(5, 3);
  ASSERT_EQ(
      skinnyqr::orthonormalize(v, triangle, {}, skinnyqr::InnerProduct{apply, random(5)}).rank, 5);
  const auto mx = scattered.subViewNonConst(Teuchos::tuple<std::size_t>(3, 0, 1));
  const skinnyqr::InnerProduct m{apply, *mx};
  ASSERT_EQ(skinnyqr::project(v, *x, coefficients, {}, m).status, Status::ok);
  EXPECT_LT(distance(coefficients, products(v, image(*mass, original))), 1e-12);
  EXPECT_LT(products(v, *mx).normFrobenius(), 1e-12);

  x->getVectorNonConst(0)->assign(*v.getVector(2));
  std::vector<int> order;
  ASSERT_EQ(skinnyqr::orthonormalize_against(v, *x, coefficients, r, order, {}, m).rank, 2);
  EXPECT_EQ(order[2], 0);
  EXPECT_LT(distance(*mx, image(*mass, *x)), 1e-12);
  EXPECT_LT(distance(products(*x, *mx), identity(3)), 1e-13);
  EXPECT_LT(products(v, *mx).normFrobenius(), 1e-13);
}

TEST_F(ColumnSubset, ServesAsABasis) {
  EXPECT_EQ(skinnyqr::orthonormalize(*x, r).rank, 3);
  Dense s(1, 1);
  Vectors next = random(1);
  EXPECT_EQ(skinnyqr::orthonormalize_against(*x, next, c, s).rank, 1);
  Traits::MvTransMv(1, *x, next, c);
  EXPECT_LT(c.normFrobenius(), 1e-14);
}

TEST_F(TpetraCalls, EveryRouteToQIsOrthonormal) {
  const Vectors x = random(3);
  Vectors q = random(3);
  Dense r(3, 3), b(3, 3), g(3, 3);
  std::vector<double> sigma;
  const auto expect_identity = [&](const skinnyqr::Result& result) {
    EXPECT_EQ(result.status, skinnyqr::Status::ok);
    EXPECT_LT(distance(g, identity(3)), 1e-14);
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

TEST_F(TpetraCalls, PivotsAColumnSubset) {
  Vectors all = random(4);
  all.getVectorNonConst(0)->assign(*all.getVector(3));
  const auto x = all.subViewNonConst(Teuchos::tuple<std::size_t>(3, 0, 1));
  Vectors q = copy_of(*x);
  Dense r(3, 3);
  std::vector<int> order, order_of_q;
  EXPECT_EQ(skinnyqr::factor_pivoted(*x, r, order).rank, 2);
  EXPECT_EQ(skinnyqr::orthonormalize(q, r, order_of_q).rank, 2);
  EXPECT_EQ(order.at(2), 1);
  EXPECT_EQ(order, order_of_q);
}

TEST_F(TpetraCalls, ReflectsAColumnSubset) {
  Vectors all = random(4);
  all.getVectorNonConst(0)->assign(*all.getVector(3));
  const auto x = all.subViewNonConst(Teuchos::tuple<std::size_t>(3, 0, 1));
  Vectors c = copy_of(*x), original = copy_of(*x);
  std::vector<double> tau;
  EXPECT_EQ(skinnyqr::householder(*x, tau).rank, 2);
  ASSERT_EQ(skinnyqr::apply_q(*x, tau, c, skinnyqr::Apply::adjoint).status, Status::ok);
  const Vectors leading = vectors_from(map, 3, [](int i, int j) { return i == j ? 1 : 0; });
  Vectors rest = copy_of(c);
  EXPECT_LT(subtract(rest, leading, products(leading, c)), 1e-13);
  ASSERT_EQ(skinnyqr::apply_q(*x, tau, c).status, Status::ok);
  EXPECT_LT(distance(c, original), 1e-13);
}

struct Timestamps : TpetraCalls {
  const Vectors a = vectors_from(map, 1, [](int i, int /*j*/) { return 1e12 + i; });
  const Vectors b = vectors_from(map, 1, [](int i, int /*j*/) { return i % 2; });
  const double spread = 343 * (343.0 * 343 - 1) / 12, squares = 171.0 * 172 / 343;
  const skinnyqr::Options options = [] {
    skinnyqr::Options centred;
    centred.intercept = true;
    return centred;
  }();
  const skinnyqr::None none{};
  Dense r{1, 1}, x{2, 1}, errors{2, 1};
  std::vector<double> means, values;
  skinnyqr::TpetraAccumulator<double> rows{map->getComm(), 2, options};

  void expect_right(const skinnyqr::Fit& fit) const {
    EXPECT_EQ(fit.degrees_of_freedom, 341);
    EXPECT_NEAR(errors(1, 0) / std::sqrt(squares / 341 / spread), 1, 1e-14);
  }
};

TEST_F(Timestamps, GiveTheirMean) {
  EXPECT_EQ(skinnyqr::factor(a, r, options, means).rank, 1);
  EXPECT_EQ(means.at(0), 1e12 + 171);
}

TEST_F(Timestamps, GiveTheirSpread) {
  EXPECT_EQ(skinnyqr::svd(a, values, r, options, means).rank, 1);
  EXPECT_NEAR(values[0] * values[0] / spread, 1, 1e-14);
}

TEST_F(Timestamps, GiveAFitWithStandardErrors) {
  expect_right(skinnyqr::least_squares(a, b, x, values, options, none, none, errors));
}

TEST_F(Timestamps, GiveThatFitFromACheckpoint) {
  auto restored = rows;
  Dense checkpoint(3, 3);
  ASSERT_EQ(rows.append(a, b).status, Status::ok);
  ASSERT_EQ(rows.factor(checkpoint, {}, means).rank, 2);
  ASSERT_EQ(restored.restore(checkpoint, rows.rows(), means).status, Status::ok);
  expect_right(restored.least_squares(x, values, {}, none, errors));
}

TEST_F(Timestamps, FadeInARestoredAccumulator) {
  auto restored = rows;
  Dense checkpoint(3, 3), v(2, 2);
  ASSERT_EQ(rows.append(a, b).status, Status::ok);
  ASSERT_EQ(rows.factor(checkpoint, {}, means).rank, 2);
  ASSERT_EQ(restored.restore(checkpoint, rows.rows(), means).status, Status::ok);
  restored.forget(0.25);
  EXPECT_EQ(4 * restored.effective_rows(), rows.rows());
  EXPECT_EQ(restored.svd(values, v).rank, 2);
  EXPECT_NEAR(4 * values[0] * values[0] / spread, 1, 1e-14);
}

TEST_F(TpetraCalls, AdaptorAgreesWithTheStockOne) {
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

TEST_F(TpetraCalls, VectorGoesWhereverAMultivectorDoes) {
  const Vector x = random_vector();
  Vector q(x, Teuchos::Copy), u(map), next = random_vector();
  const double norm = x.norm2(), overlap = x.dot(next) / norm;
  const skinnyqr::Options tsqr{skinnyqr::Method::tsqr};
  Teuchos::SerialDenseVector<int, double> r(1);
  Dense c(1, 1), g(1, 1);
  std::vector<double> values;
  const auto expect = [](const skinnyqr::Result& result, const double& value, double expected) {
    EXPECT_EQ(result.status, Status::ok);
    EXPECT_NEAR(value, expected, 1e-12);
  };
  expect(skinnyqr::factor(x, r, tsqr), r(0), norm);
  expect(skinnyqr::gram(x, g), g(0, 0), norm * norm);
  expect(skinnyqr::gram_of_solve(x, r, g, tsqr), g(0, 0), 1);
  expect(skinnyqr::gram_of_product(q, g, c), c(0, 0), norm * norm);
  ASSERT_EQ(skinnyqr::svqb(x, c, g, values, tsqr).rank, 1);
  EXPECT_NEAR(values[0], norm, 1e-12);
  expect(skinnyqr::least_squares(x, next, c, values, tsqr), c(0, 0), overlap / norm);
  expect(skinnyqr::orthonormalize(q, g, tsqr), g(0, 0), norm);
  expect(skinnyqr::orthonormalize_against(q, next, c, g, tsqr), c(0, 0), overlap);
  ASSERT_EQ(skinnyqr::svd(x, values, g, u, tsqr).rank, 1);
  EXPECT_NEAR(u.dot(x) * g(0, 0), values[0], 1e-12);
  ASSERT_EQ(skinnyqr::reconstruct_q(x, r, u).status, Status::ok);
  EXPECT_NEAR(u.dot(q), 1, 1e-14);
  skinnyqr::TsqrAdaptor<Vector>().factorExplicit(next, u, g);
  EXPECT_NEAR(u.dot(next), 1, 1e-14);
}

/// Weights and a fit that leaves a residual.
struct WeightedFit : TpetraCalls {
  Vectors a = random(3), b = random(2);
  Vector weights{vectors_from(map, 1, [](int i, int /*j*/) { return i % 4; }), 0};
  Dense solution{3, 2}, r{3, 3};
  std::vector<double> norms;

  Vectors weighted(const Vectors& x) const {
    Vectors y(map, x.getNumVectors());
    y.elementWiseMultiply(1, weights, x, 0);
    return y;
  }
  void expect_normal_equations() const {
    Vectors residual = copy_of(b);
    subtract(residual, a, solution);
    EXPECT_LT(products(a, weighted(residual)).normFrobenius(), 1e-12);
    ASSERT_EQ(norms.size(), 2U);
    EXPECT_NEAR(norms[1] * norms[1], products(residual, weighted(residual))(1, 1), 1e-11);
    Dense squared(3, 3);
    squared.multiply(Teuchos::TRANS, Teuchos::NO_TRANS, 1, r, r, 0);
    EXPECT_LT(distance(squared, products(a, weighted(a))), 1e-11);
  }
};

TEST_F(WeightedFit, MeetsTheNormalEquations) {
  ASSERT_EQ(skinnyqr::least_squares(a, b, solution, norms, {}, weights, r).rank, 3);
  expect_normal_equations();
}

TEST_F(WeightedFit, AccumulatorGivesItFromBatches) {
  skinnyqr::TpetraAccumulator<double> sum(map->getComm(), 5), other(map->getComm(), 5);
  Vector half(weights, Teuchos::Copy);
  half.scale(0.5);
  ASSERT_EQ(sum.append(a, b, {}, half).status, Status::ok);
  ASSERT_EQ(other.append(a, b, {}, half).status, Status::ok);
  sum.merge(other);
  EXPECT_EQ(sum.rows(), 2 * std::int64_t(a.getLocalLength()));
  EXPECT_EQ(sum.columns(), 5);
  ASSERT_EQ(sum.least_squares(solution, norms, {}, r).rank, 3);
  expect_normal_equations();
}

TEST_F(WeightedFit, RejectsWeightsOfSeveralColumns) {
  EXPECT_THROW((void)skinnyqr::least_squares(a, b, solution, norms, {}, b), std::invalid_argument);
}

Map replicated_rows(int rows) {
  return rcp(new Tpetra::Map<>(rows, 0, Tpetra::getDefaultComm(), Tpetra::LocallyReplicated));
}

Map rows_on_last_rank(int rows) {
  const auto world = Tpetra::getDefaultComm();
  return rcp(
      new Tpetra::Map<>(rows, world->getRank() == world->getSize() - 1 ? rows : 0, 0, world));
}

TEST_F(TpetraCalls, AccumulatorCountsEachRowOnceWhateverTheMap) {
  skinnyqr::TpetraAccumulator<double> sum(map->getComm(), 1);
  for (const Map& rows : {spread_rows(20), replicated_rows(7), rows_on_last_rank(9)}) {
    Vector ones(rows);
    ones.putScalar(1);
    ASSERT_EQ(sum.append(ones).status, Status::ok);
  }
  Dense r(1, 1);
  ASSERT_EQ(sum.factor(r).rank, 1);
  EXPECT_NEAR(r(0, 0), 6, 1e-14);
}

TEST_F(TpetraCalls, PlanFollowsTheRanksOfEachMultivector) {
  const skinnyqr::TpetraPlan<double> plan;
  for (const Map& rows : {map, replicated_rows(50), rows_on_last_rank(40), map}) {
    Vectors x = random_vectors(rows, 4), q = copy_of(x);
    Dense r(4, 4);
    ASSERT_EQ(skinnyqr::orthonormalize(plan, q, r).rank, 4);
    EXPECT_LT(distance(products(q, q), identity(4)), 1e-14);
    EXPECT_LT(subtract(x, q, r), 1e-13);
  }
}

int allocations = 0;

TEST_F(TpetraCalls, ReusedPlanAllocatesNothing) {
  const skinnyqr::TpetraPlan<double> plan;
  const Vectors x = random(4);
  Dense r(4, 4);
  Kokkos::Tools::Experimental::set_allocate_data_callback(
      [](Kokkos::Tools::SpaceHandle, const char* label, const void*, std::uint64_t) {
        allocations += std::string(label).rfind("skinnyqr::", 0) == 0 ? 1 : 0;
      });
  EXPECT_EQ(skinnyqr::factor(plan, x, r).rank, 4);
  EXPECT_GT(std::exchange(allocations, 0), 0);
  EXPECT_EQ(skinnyqr::factor(plan, x, r).rank, 4);
  EXPECT_EQ(allocations, 0);
  Kokkos::Tools::Experimental::set_allocate_data_callback(nullptr);
}

TEST(TeuchosCommunicator, MustBeMpisIfItHasSeveralRanks) {
  struct TwoRanks : Teuchos::SerialComm<int> {
    int getSize() const override { return 2; }
  };
  const auto plan_over = skinnyqr::impl::plan_over<double, Vectors::execution_space>;
  EXPECT_THROW(plan_over(rcp(new TwoRanks)), std::invalid_argument);
}

}  // namespace
