// The Belos adaptors with the template parameter DM, on the stand-in that make_stand_in.py makes.
#include <skinnyqr/belos_solvers.hpp>

#include "../support.hpp"

SKINNYQR_REGISTER_WITH_BELOS(double, Vectors, Operator)

namespace {

using DM = Belos::MirroredMatrix<double>;
using Solver = Belos::SolverManager<double, Vectors, Operator, DM>;

struct NextBelos : testing::Test {
  Teuchos::RCP<const Operator> a = laplacian(6);
  Vectors b = random_vectors(a->getRangeMap(), 4);

  static Teuchos::RCP<Teuchos::ParameterList> list_for(const std::string& name) {
    auto list = Teuchos::parameterList();
    list->set("Convergence Tolerance", 1e-8);
    if (name != "GCRODR") list->set("Block Size", 4);
    if (name != "Block CG") list->set("Num Blocks", 12);
    return list;
  }

  /// Returns the iterations.
  int solve(Solver& solver) const {
    Vectors x(b.getMap(), b.getNumVectors());
    auto problem = rcp(
        new Belos::LinearProblem<double, Vectors, Operator, DM>(a, rcpFromRef(x), rcpFromRef(b)));
    problem->setProblem();
    solver.setProblem(problem);
    EXPECT_EQ(solver.solve(), Belos::Converged);
    EXPECT_LE(true_residual(*a, x, b), 2e-8);
    return solver.getNumIters();
  }
};

TEST_F(NextBelos, TheFactoryGivesEachSolver) {
  skinnyqr::register_with_belos<double, Vectors, Operator>();
  Belos::SolverFactory<double, Vectors, Operator, DM> factory;
  for (const std::string name : {"Block GMRES", "Pseudo Block GMRES", "Block CG", "GCRODR"}) {
    SCOPED_TRACE(name);
    const auto solver = factory.create("skinnyqr " + name, list_for(name));
    if (name == "Block GMRES")
      solver->setDebugStatusTest(
          rcp(new Belos::StatusTestMaxIters<double, Vectors, Operator, DM>(1000)));
    solve(*solver);
  }
}

TEST_F(NextBelos, TheMacroGivesAManagerThatDoesAsWellAsIcgs) {
  const auto iterations_with = [&](const char* manager) {
    const auto list = list_for("Block GMRES");
    list->set("Orthogonalization", manager);
    Belos::BlockGmresSolMgr<double, Vectors, Operator, DM> solver;
    solver.setParameters(list);
    return solve(solver);
  };
  const int expected = iterations_with("ICGS");
  EXPECT_NEAR(iterations_with("skinnyqr"), expected, 0.05 * expected);
}

TEST_F(NextBelos, TheManagerReshapesItsOutputsAndMeasuresErrors) {
  const skinnyqr::BelosOrthoManager<double, Vectors, Operator> manager;
  Vectors q = copy_of(b);
  const auto r = rcp(new DM);
  EXPECT_GT(manager.orthonormError(q), 1);
  manager.normalize(q, r);
  EXPECT_LT(manager.orthonormError(q), 1e-14);
  EXPECT_NEAR(manager.orthogError(q, q), 2, 1e-14);
  EXPECT_LT(subtract(b, q, *r), 1e-13);
}

}  // namespace
