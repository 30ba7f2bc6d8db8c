// Finds the smallest eigenvalues of a Laplacian by Anasazi's LOBPCG with skinnyqr's
// orthogonalization, and compares them with the exact values.
#include <skinnyqr/lobpcg.hpp>

#include "laplacian.hpp"

int main(int argc, char** argv) {
  const Tpetra::ScopeGuard tpetra(&argc, &argv);
  constexpr int side = 10, wanted = 4;
  const auto a = laplacian(side);
  const auto start = Teuchos::rcp(new Vectors(a->getDomainMap(), wanted));
  start->randomize();
  Anasazi::BasicEigenproblem<double, Vectors, Operator> problem(a, start);
  problem.setHermitian(true);
  problem.setNEV(wanted);
  problem.setProblem();

  Teuchos::ParameterList parameters;
  parameters.set("Which", "SR").set("Convergence Tolerance", 1e-6).set("Maximum Iterations", 500);
  const skinnyqr::EigensolverResult result = skinnyqr::solve_lobpcg(problem, parameters);
  if (result.status != Anasazi::Converged) return 1;

  const auto mode = [](int k) { return 2 - 2 * std::cos(k * std::acos(-1.0) / (side + 1)); };
  double worst = 0;
  for (int j = 0; j < wanted; ++j) {
    const double exact = 2 * mode(1) + mode(j == 0 ? 1 : 2);
    worst = std::max(worst, std::abs(problem.getSolution().Evals[j].realpart - exact));
  }
  if (a->getComm()->getRank() == 0)
    std::cout << result.iterations << " iterations, largest error " << worst << '\n';
  return worst < 1e-10 ? 0 : 1;
}
