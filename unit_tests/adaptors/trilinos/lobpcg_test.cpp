#include <skinnyqr/lobpcg.hpp>

#include "support.hpp"

namespace {

/// After the first, the Laplacian's least eigenvalues come in threes.
struct Lobpcg : testing::Test {
  static constexpr int side = 6;
  Teuchos::RCP<const Operator> a = laplacian(side);
  Anasazi::BasicEigenproblem<double, Vectors, Operator> problem;
  Teuchos::ParameterList parameters;

  void pose(int wanted, int block) {
    problem.setA(a);
    problem.setInitVec(rcp(new Vectors(random_vectors(a->getDomainMap(), block))));
    problem.setHermitian(true);
    problem.setNEV(wanted);
    ASSERT_TRUE(problem.setProblem());
    parameters.set("Block Size", block).set("Convergence Tolerance", 1e-8);
    parameters.set("Maximum Iterations", 2000);
  }

  static std::vector<double> eigenvalues() {
    const auto mode = [](int k) {
      return 2 - 2 * std::cos((k % side + 1) * std::acos(-1.0) / (side + 1));
    };
    std::vector<double> all(std::size_t(side) * side * side);
    for (int k = 0; k < int(all.size()); ++k)
      all[k] = mode(k) + mode(k / side) + mode(k / side / side);
    std::sort(all.begin(), all.end());
    return all;
  }

  void expect_eigenpairs(const std::vector<double>& exact) {
    ASSERT_EQ(skinnyqr::solve_lobpcg(problem, parameters).status, Anasazi::Converged);
    const auto& found = problem.getSolution();
    ASSERT_EQ(found.numVecs, problem.getNEV());
    Dense values(found.numVecs, found.numVecs);
    for (int j = 0; j < found.numVecs; ++j) {
      values(j, j) = found.Evals[j].realpart;
      EXPECT_NEAR(values(j, j), exact[j], 1e-11);
    }
    const Vectors& x = *found.Evecs;
    const Vectors mx = problem.getM().is_null() ? x : image(*problem.getM(), x);
    EXPECT_LT(distance(products(x, mx), identity(found.numVecs)), 1e-11);
    Vectors ax = image(*a, x);
    EXPECT_LT(subtract(ax, mx, values), 1e-6);
  }
};

TEST_F(Lobpcg, FindsRepeatedEigenvalues) {
  pose(7, 7);
  expect_eigenpairs(eigenvalues());
}

TEST_F(Lobpcg, LocksMoreThanABlockWithAPreconditioner) {
  problem.setPrec(preconditioner_for(a));
  pose(7, 4);
  parameters.set("Use Locking", true);
  expect_eigenpairs(eigenvalues());
}

TEST_F(Lobpcg, SolvesAGeneralizedProblem) {
  problem.setM(rcp(new FunctionOperator(a->getDomainMap(), [&](const Vectors& x, Vectors& y) {
    a->apply(x, y);
    y.update(1, x, 0.1);
  })));
  pose(4, 4);
  auto exact = eigenvalues();
  for (double& value : exact) value /= 1 + 0.1 * value;
  expect_eigenpairs(exact);
}

/// No stock manager accepts this start: it shows whose runs.
TEST_F(Lobpcg, UsesOurManagerWhateverTheListNames) {
  pose(4, 4);
  const auto start = Teuchos::rcp_const_cast<Vectors>(problem.getInitVec());
  start->scale(1e200);
  parameters.set("Orthogonalization", "DGKS");
  expect_eigenpairs(eigenvalues());
}

TEST_F(Lobpcg, SaysWhenItRanOutOfIterations) {
  pose(4, 4);
  parameters.set("Maximum Iterations", 3);
  const auto result = skinnyqr::solve_lobpcg(problem, parameters);
  EXPECT_EQ(result.status, Anasazi::Unconverged);
  EXPECT_EQ(result.iterations, 3);
}

TEST_F(Lobpcg, RejectsAProblemThatIsNotSet) {
  EXPECT_THROW((void)skinnyqr::solve_lobpcg(problem, parameters), std::invalid_argument);
}

}  // namespace
