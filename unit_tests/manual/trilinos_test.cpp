#include <skinnyqr/belos_solvers.hpp>
#include <skinnyqr/lobpcg.hpp>
#include <skinnyqr/tpetra.hpp>

#include "adaptors/trilinos/support.hpp"

namespace {

struct TrilinosManual : testing::Test {
  using MV = Vectors;
  using OP = Operator;
  const Teuchos::RCP<SparseMatrix> matrix = laplacian(4);
  const Map map = matrix->getRangeMap();

  static void check(const skinnyqr::Result& result) {
    EXPECT_EQ(result.status, skinnyqr::Status::ok);
  }
};

TEST_F(TrilinosManual, SolvesByBelossFactory) {
  const auto list = Teuchos::parameterList();
  list->set("Num Blocks", 20);
#include "belos_factory.inc"
  MV x(map, 1);
  const MV b = random_vectors(map, 1);
  Belos::LinearProblem<double, MV, OP> problem(matrix, rcpFromRef(x), rcpFromRef(b));
  problem.setProblem();
  solver->setProblem(rcpFromRef(problem));
  EXPECT_EQ(solver->solve(), Belos::Converged);
}

TEST_F(TrilinosManual, FindsAnEigenpair) {
  Anasazi::BasicEigenproblem<double, MV, OP> problem(matrix, rcp(new MV(random_vectors(map, 1))));
  problem.setHermitian(true);
  problem.setNEV(1);
  problem.setProblem();
  Teuchos::ParameterList list;
  list.set("Convergence Tolerance", 1e-6);
#include "lobpcg.inc"
  EXPECT_EQ(result.status, Anasazi::Converged);
}

TEST_F(TrilinosManual, FitsMultivectors) {
  const int n = 3, p = 1;
  MV X = random_vectors(map, n);
  const MV A = copy_of(X), B = copy_of(*A.getVector(1));
  Tpetra::Vector<double> weights(map);
  weights.putScalar(2);
  const auto comm = map->getComm();
#include "tpetra.inc"
  EXPECT_NEAR(solution(1, 0), 1, 1e-14);
}

}  // namespace
