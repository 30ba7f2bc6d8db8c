// The members that Belos's interfaces require of the adaptors, but that none of its solvers calls.
// A user's status test, or a later Belos, may call them.
#include <skinnyqr/belos_solvers.hpp>

#include "support.hpp"

namespace belos_forwarding {

using Types = skinnyqr::impl::BelosTypes<double, Vectors, Operator>;

/// Stands in for a solver's iteration. Its members only keep count.
struct CountingIteration : Types::Inner::Iteration {
  Types::Inner::Problem problem;
  Teuchos::RCP<Vectors> update = rcp(new Vectors(spread_rows(4), 1));
  int iterations = 0, block_size = 1;
  bool initialized = false;

  const Types::Inner::Problem& getProblem() const override { return problem; }
  void iterate() override { ++iterations; }
  void initialize() override { initialized = true; }
  int getNumIters() const override { return iterations; }
  void resetNumIters(int count) override { iterations = count; }
  Teuchos::RCP<const Vectors> getNativeResiduals(std::vector<double>* /*norms*/) const override {
    return update;
  }
  Teuchos::RCP<Vectors> getCurrentUpdate() const override { return update; }
  int getBlockSize() const override { return block_size; }
  void setBlockSize(int size) override { block_size = size; }
  bool isInitialized() override { return initialized; }
};

TEST(BelosForwarding, AUsersStatusTestReachesTheSolversIteration) {
  CountingIteration inner;
  skinnyqr::impl::UnwrappedIteration<Types> iteration(inner);
  EXPECT_FALSE(iteration.isInitialized());
  iteration.initialize();
  EXPECT_TRUE(iteration.isInitialized());
  iteration.resetNumIters(5);
  iteration.iterate();
  EXPECT_EQ(inner.iterations, 6);
  iteration.setBlockSize(3);
  EXPECT_EQ(iteration.getBlockSize(), 3);
  EXPECT_EQ(iteration.getCurrentUpdate().get(), inner.update.get());
}

TEST(BelosForwarding, ASolverReachesTheUsersNormTest) {
  const auto users = rcp(new Belos::StatusTestGenResNorm<double, Vectors, Operator>(1e-3));
  skinnyqr::impl::WrappedNormTest<Types> test(users);
  test.setTolerance(0.25);
  test.setQuorum(2);
  test.setShowMaxResNormOnly(true);
  EXPECT_TRUE(users->getTolerance() == 0.25 && test.getTolerance() == 0.25);
  EXPECT_TRUE(users->getQuorum() == 2 && test.getQuorum() == 2);
  EXPECT_TRUE(users->getShowMaxResNormOnly() && test.getShowMaxResNormOnly());
  EXPECT_TRUE(test.convIndices().empty() && test.getSolution().is_null() && !test.getLOADetected());
  // Belos allows only one definition of the scale, so this shows that the first one arrived.
  test.defineScaleForm(Belos::NormOfRHS, Belos::TwoNorm, 1);
  EXPECT_THROW(users->defineScaleForm(Belos::NormOfRHS, Belos::TwoNorm), Belos::StatusTestError);
}

TEST(BelosForwarding, AWrappedOperatorAppliesTheUsers) {
  const Teuchos::RCP<const Operator> a = laplacian(3);
  const Vectors x = random_vectors(a->getDomainMap(), 2);
  Vectors y(a->getRangeMap(), 2);
  Belos::OperatorTraits<double, Vectors, skinnyqr::impl::Wrapped<Operator>>::Apply(
      *skinnyqr::impl::wrap(a), x, y);
  EXPECT_EQ(distance(y, image(*a, x)), 0);
}

TEST(BelosForwarding, TheFactoriesDescribeWhatTheyMake) {
  std::ostringstream names;
  Belos::OrthoManagerFactory<double, Vectors, skinnyqr::impl::Wrapped<Operator>>().printValidNames(
      names);
  EXPECT_EQ(names.str(), "\"skinnyqr\"");

  const skinnyqr::impl::BelosSolvers<double, Vectors, Operator> solvers;
  EXPECT_EQ(solvers.numSupportedSolvers(), int(solvers.supportedSolverNames().size()));
}

TEST(BelosForwarding, TheManagerKeepsItsLabel) {
  skinnyqr::BelosOrthoManager<double, Vectors, Operator> manager("first");
  EXPECT_EQ(manager.getLabel(), "first");
  manager.setLabel("second");
  EXPECT_EQ(manager.getLabel(), "second");
}

}  // namespace belos_forwarding
