// Solves a linear system twice with block GMRES from Belos's factory: with Belos's default
// orthogonalization, and with skinnyqr's. Only the solver's name differs.
// Usage: block_gmres [SIDE | FILE.mtx]
// The matrix is a Laplacian on SIDE^3 points, or is read from a Matrix Market file.
#include <MatrixMarket_Tpetra.hpp>
#include <Teuchos_XMLParameterListHelpers.hpp>
#include <skinnyqr/belos_solvers.hpp>

#include "laplacian.hpp"

constexpr const char* parameters = R"(
<ParameterList>
  <Parameter name="Block Size" type="int" value="8"/>
  <Parameter name="Num Blocks" type="int" value="15"/>
  <Parameter name="Maximum Restarts" type="int" value="100"/>
  <Parameter name="Convergence Tolerance" type="double" value="1e-8"/>
</ParameterList>)";

/// Solves A X = B with the named solver, and returns whether the true residual is small.
bool solve(const Teuchos::RCP<SparseMatrix>& a, const Vectors& b, const std::string& name) {
  Vectors x(a->getDomainMap(), b.getNumVectors());
  Belos::LinearProblem<double, Vectors, Operator> problem(a, Teuchos::rcpFromRef(x),
                                                          Teuchos::rcpFromRef(b));
  problem.setProblem();
  const auto solver = Belos::SolverFactory<double, Vectors, Operator>().create(
      name, Teuchos::getParametersFromXmlString(parameters));
  solver->setProblem(Teuchos::rcpFromRef(problem));
  const double start = Teuchos::Time::wallTime();
  solver->solve();
  const double seconds = Teuchos::Time::wallTime() - start;

  Vectors residual(b, Teuchos::Copy);
  a->apply(x, residual, Teuchos::NO_TRANS, -1, 1);
  double worst = 0;
  for (std::size_t j = 0; j < b.getNumVectors(); ++j)
    worst = std::max(worst, residual.getVector(j)->norm2() / b.getVector(j)->norm2());
  if (a->getComm()->getRank() == 0) {
    std::cout << name << ": " << solver->getNumIters() << " iterations, " << seconds
              << " s, residual " << worst << '\n';
  }
  return worst < 2e-8;
}

int main(int argc, char** argv) {
  const Tpetra::ScopeGuard tpetra(&argc, &argv);
  skinnyqr::register_with_belos<double, Vectors, Operator>();
  const std::string input = argc > 1 ? argv[1] : "12";
  const auto a = input.find(".mtx") == std::string::npos
                     ? laplacian(std::stoi(input))
                     : Tpetra::MatrixMarket::Reader<SparseMatrix>::readSparseFile(
                           input, Tpetra::getDefaultComm());
  Vectors b(a->getRangeMap(), 8);
  b.randomize();
  (void)solve(a, b, "Block GMRES");
  return solve(a, b, "skinnyqr Block GMRES") ? 0 : 1;
}
