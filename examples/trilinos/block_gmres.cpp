// Block GMRES with a stock manager and with skinnyqr's. Usage: block_gmres [SIDE | FILE.mtx]
#include <BelosBlockGmresSolMgr.hpp>
#include <MatrixMarket_Tpetra.hpp>
#include <skinnyqr/belos.hpp>

#include "laplacian.hpp"

SKINNYQR_REGISTER_WITH_BELOS(double, Vectors, Operator)

/// Returns the iterations, or -1 if the true residual is too large.
int solve(const Teuchos::RCP<SparseMatrix>& a, const Vectors& b,
          const std::string& orthogonalization) {
  Vectors x(a->getDomainMap(), b.getNumVectors());
  Belos::LinearProblem<double, Vectors, Operator> problem(a, Teuchos::rcpFromRef(x),
                                                          Teuchos::rcpFromRef(b));
  problem.setProblem();
  const auto list = Teuchos::parameterList();
  list->set("Block Size", int(b.getNumVectors()))
      .set("Num Blocks", 15)
      .set("Maximum Restarts", 100);
  list->set("Convergence Tolerance", 1e-8).set("Orthogonalization", orthogonalization);
  Belos::BlockGmresSolMgr<double, Vectors, Operator> solver(Teuchos::rcpFromRef(problem), list);
  const double start = MPI_Wtime();
  solver.solve();
  const double seconds = MPI_Wtime() - start;

  Vectors residual(b, Teuchos::Copy);
  a->apply(x, residual, Teuchos::NO_TRANS, -1, 1);
  double worst = 0;
  for (std::size_t j = 0; j < b.getNumVectors(); ++j)
    worst = std::max(worst, residual.getVector(j)->norm2() / b.getVector(j)->norm2());
  if (a->getComm()->getRank() == 0) {
    std::cout << orthogonalization << ": " << solver.getNumIters() << " iterations, " << seconds
              << " s, residual " << worst << '\n';
  }
  return worst < 2e-8 ? solver.getNumIters() : -1;
}

int main(int argc, char** argv) {
  const Tpetra::ScopeGuard tpetra(&argc, &argv);
  const std::string input = argc > 1 ? argv[1] : "12";
  const auto a = input.find(".mtx") == std::string::npos
                     ? laplacian(std::stoi(input))
                     : Tpetra::MatrixMarket::Reader<SparseMatrix>::readSparseFile(
                           input, Tpetra::getDefaultComm());
  Vectors b(a->getRangeMap(), 8);
  b.randomize();
  const int stock = solve(a, b, "ICGS");
  const int ours = solve(a, b, "skinnyqr");
  return ours > 0 && std::abs(ours - stock) <= 1 ? 0 : 1;
}
