// skinnyqr's adaptors for Anasazi's LOBPCG, block Davidson and block Krylov-Schur.
#include <skinnyqr/block_davidson.hpp>
#include <skinnyqr/block_krylov_schur.hpp>
#include <skinnyqr/lobpcg.hpp>

#include "support.hpp"

namespace {

enum class Eigensolver { lobpcg, davidson, krylov_schur };

/// After the first, the Laplacian's smallest eigenvalues come in threes.
struct Eigensolvers : testing::TestWithParam<Eigensolver> {
  static constexpr int side = 6;
  Teuchos::RCP<const Operator> a = laplacian(side);
  Anasazi::BasicEigenproblem<double, Vectors, Operator> problem;
  Teuchos::ParameterList parameters;

  void pose(int wanted, int block, unsigned seed = 1) {
    problem.setA(a);
    problem.setInitVec(rcp(new Vectors(random_vectors(a->getDomainMap(), block, seed))));
    problem.setHermitian(true);
    problem.setNEV(wanted);
    ASSERT_TRUE(problem.setProblem());
    parameters.set("Block Size", block).set("Convergence Tolerance", 1e-8);
    parameters.set("Maximum Iterations", 2000).set("Which", "SR");
    parameters.set("Num Blocks", 8).set("Maximum Restarts", 200);
  }

  skinnyqr::EigensolverResult solve() {
    if (GetParam() == Eigensolver::lobpcg) return skinnyqr::solve_lobpcg(problem, parameters);
    if (GetParam() == Eigensolver::davidson)
      return skinnyqr::solve_block_davidson(problem, parameters);
    return skinnyqr::solve_block_krylov_schur(problem, parameters);
  }

  /// Multiplies row i by (1 + i mod 3)^power.
  Teuchos::RCP<const Operator> diagonal(int power) const {
    const Map map = a->getDomainMap();
    const Tpetra::Vector<double> entries(
        vectors_from(map, 1, [=](int i, int) { return std::pow(1 + i % 3, power); }), 0);
    return rcp(new FunctionOperator(
        map, [entries](const Vectors& x, Vectors& y) { y.elementWiseMultiply(1, entries, x, 0); }));
  }

  static Teuchos::RCP<const Operator> product(const Teuchos::RCP<const Operator>& left,
                                              const Teuchos::RCP<const Operator>& right) {
    return rcp(new FunctionOperator(right->getDomainMap(), [=](const Vectors& x, Vectors& y) {
      left->apply(image(*right, x), y);
    }));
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
    ASSERT_EQ(solve().status, Anasazi::Converged);
    const auto& found = problem.getSolution();
    ASSERT_EQ(found.numVecs, problem.getNEV());
    Dense values(found.numVecs, found.numVecs);
    std::vector<double> ascending(found.numVecs);
    for (int j = 0; j < found.numVecs; ++j) {
      values(j, j) = ascending[j] = found.Evals[j].realpart;
    }
    std::sort(ascending.begin(), ascending.end());
    for (int j = 0; j < found.numVecs; ++j) EXPECT_NEAR(ascending[j], exact[j], 1e-11);
    const Vectors& x = *found.Evecs;
    const Vectors mx = problem.getM().is_null() ? x : image(*problem.getM(), x);
    EXPECT_LT(distance(products(x, mx), identity(found.numVecs)), 1e-11);
    Vectors ax = image(*a, x);
    EXPECT_LT(subtract(ax, mx, values), 1e-6);
  }
};

std::string name_of(const testing::TestParamInfo<Eigensolver>& info) {
  const char* const names[] = {"Lobpcg", "Davidson", "KrylovSchur"};
  return names[int(info.param)];
}

INSTANTIATE_TEST_SUITE_P(, Eigensolvers,
                         testing::Values(Eigensolver::lobpcg, Eigensolver::davidson,
                                         Eigensolver::krylov_schur),
                         name_of);

struct Davidson : Eigensolvers {};
INSTANTIATE_TEST_SUITE_P(, Davidson, testing::Values(Eigensolver::davidson), name_of);

TEST_P(Eigensolvers, FindRepeatedEigenvalues) {
  pose(7, 7);
  expect_eigenpairs(eigenvalues());
}

/// Krylov-Schur has neither locking nor a preconditioner, and ignores both.
TEST_P(Eigensolvers, FindMoreThanABlockWithLockingAndAPreconditioner) {
  problem.setPrec(preconditioner_for(a));
  pose(7, 4);
  parameters.set("Use Locking", true);
  expect_eigenpairs(eigenvalues());
}

/// With Anasazi's own test for locking, block Davidson's basis loses its orthogonality in this
/// case.
TEST_P(Davidson, LocksRepeatedEigenvaluesRightAfterARestart) {
  problem.setPrec(preconditioner_for(a));
  for (unsigned seed = 1; seed <= 3; ++seed) {
    pose(4, 3, seed);
    parameters.set("Use Locking", true).set("Num Blocks", 2).set("Maximum Restarts", 1000);
    expect_eigenpairs(eigenvalues());
  }
}

/// D A D x = lambda D^2 x has the eigenvalues of A.
TEST_P(Eigensolvers, SolveAProblemWithAMassMatrix) {
  a = product(diagonal(1), product(a, diagonal(1)));
  problem.setM(diagonal(2));
  if (GetParam() == Eigensolver::krylov_schur) problem.setOperator(product(diagonal(-2), a));
  pose(7, 4);
  parameters.set("Use Locking", true);
  expect_eigenpairs(eigenvalues());
}

TEST_P(Eigensolvers, LeaveOutTheAuxiliaryVectors) {
  pose(1, 3);
  expect_eigenpairs(eigenvalues());
  problem.setAuxVecs(problem.getSolution().Evecs);
  pose(3, 3);
  const auto all = eigenvalues();
  expect_eigenpairs({all.begin() + 1, all.end()});
}

/// None of Anasazi's own ortho managers accepts starting vectors this large, so success shows that
/// skinnyqr's ran.
TEST_P(Eigensolvers, UseOurManagerWhateverTheListNames) {
  pose(4, 4);
  const auto start = Teuchos::rcp_const_cast<Vectors>(problem.getInitVec());
  start->scale(1e200);
  parameters.set("Orthogonalization", "DGKS");
  expect_eigenpairs(eigenvalues());
}

TEST_P(Eigensolvers, StartFromEqualColumns) {
  pose(4, 4);
  const auto start = Teuchos::rcp_const_cast<Vectors>(problem.getInitVec());
  for (int j = 1; j < 4; ++j) start->getVectorNonConst(j)->assign(*start->getVector(0));
  expect_eigenpairs(eigenvalues());
}

TEST_P(Eigensolvers, SayWhenTheyRanOutOfIterations) {
  pose(4, 4);
  parameters.set("Maximum Iterations", 3).set("Num Blocks", 4).set("Maximum Restarts", 0);
  const auto result = solve();
  EXPECT_EQ(result.status, Anasazi::Unconverged);
  EXPECT_EQ(result.iterations, GetParam() == Eigensolver::krylov_schur ? 4 : 3);
}

/// The auxiliary vector has norm 2, so each projection increases the block's component along it.
TEST_P(Eigensolvers, GiveUpIfTheBasisIsNotOrthonormal) {
  const Map map = a->getDomainMap();
  const auto along_first_axis = [&](double length, double rest) {
    return vectors_from(map, 1, [=](int i, int) { return i == 0 ? length : i == 1 ? rest : 0; });
  };
  problem.setAuxVecs(rcp(new Vectors(along_first_axis(2, 0))));
  pose(1, 1);
  Teuchos::rcp_const_cast<Vectors>(problem.getInitVec())->assign(along_first_axis(0.3, 1));
  parameters.set("Verbosity", 0);
  EXPECT_EQ(solve().status, Anasazi::Unconverged);
}

TEST_P(Eigensolvers, RejectAProblemThatIsNotSet) {
  EXPECT_THROW((void)solve(), std::invalid_argument);
}

/// With a Peclet number of 2, the eigenvalues are 6 + 2 sqrt(3) i times sums of three cosines.
TEST(KrylovSchur, FindsAComplexPairOfAMatrixThatIsNotSymmetric) {
  constexpr int side = 6;
  const auto a = laplacian(side, 2);
  Anasazi::BasicEigenproblem<double, Vectors, Operator> problem(
      a, rcp(new Vectors(random_vectors(a->getDomainMap(), 2))));
  problem.setNEV(2);
  ASSERT_TRUE(problem.setProblem());
  Teuchos::ParameterList parameters;
  parameters.set("Block Size", 2).set("Num Blocks", 20).set("Maximum Restarts", 100);
  parameters.set("Convergence Tolerance", 1e-12);
  ASSERT_EQ(skinnyqr::solve_block_krylov_schur(problem, parameters).status, Anasazi::Converged);
  const auto& values = problem.getSolution().Evals;
  const double height = 6 * std::sqrt(3.0) * std::cos(std::acos(-1.0) / (side + 1));
  EXPECT_NEAR(values[0].realpart, 6, 1e-8);
  EXPECT_NEAR(std::abs(values[0].imagpart), height, 1e-8);
  EXPECT_EQ(values[1].imagpart, -values[0].imagpart);
}

}  // namespace
