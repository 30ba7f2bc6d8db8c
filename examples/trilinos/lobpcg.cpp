// The least eigenvalues of a Laplacian by LOBPCG, with a stock manager and with skinnyqr's.
// Anasazi's solver managers take no outside ortho manager, so this drives the iteration itself.
#include <AnasaziBasicEigenproblem.hpp>
#include <AnasaziBasicOutputManager.hpp>
#include <AnasaziBasicSort.hpp>
#include <AnasaziLOBPCG.hpp>
#include <AnasaziSVQBOrthoManager.hpp>
#include <AnasaziStatusTestCombo.hpp>
#include <AnasaziStatusTestMaxIters.hpp>
#include <AnasaziStatusTestResNorm.hpp>
#include <skinnyqr/anasazi.hpp>

#include "laplacian.hpp"

constexpr int side = 10;
constexpr int wanted = 4;

/// Returns the iterations, or -1 if an eigenvalue is wrong.
int solve(const Teuchos::RCP<SparseMatrix>& a, const Vectors& start,
          const Teuchos::RCP<Anasazi::MatOrthoManager<double, Vectors, Operator>>& ortho) {
  using Teuchos::rcp;
  using Test = Anasazi::StatusTest<double, Vectors, Operator>;
  using Either = Anasazi::StatusTestCombo<double, Vectors, Operator>;
  const auto problem = rcp(new Anasazi::BasicEigenproblem<double, Vectors, Operator>(
      a, rcp(new Vectors(start, Teuchos::Copy))));
  problem->setHermitian(true);
  problem->setNEV(wanted);
  problem->setProblem();
  const auto tests = Teuchos::tuple<Teuchos::RCP<Test>>(
      rcp(new Anasazi::StatusTestResNorm<double, Vectors, Operator>(1e-6)),
      rcp(new Anasazi::StatusTestMaxIters<double, Vectors, Operator>(500)));
  Teuchos::ParameterList list;
  list.set("Block Size", wanted).set("Full Ortho", true);
  Anasazi::LOBPCG<double, Vectors, Operator> solver(
      problem, rcp(new Anasazi::BasicSort<double>("SR")),
      rcp(new Anasazi::BasicOutputManager<double>()), rcp(new Either(Either::OR, tests)), ortho,
      list);
  solver.iterate();

  const auto mode = [](int k) { return 2 - 2 * std::cos(k * std::acos(-1.0) / (side + 1)); };
  for (int j = 0; j < wanted; ++j) {
    const double exact = 2 * mode(1) + mode(j == 0 ? 1 : 2);
    if (!(std::abs(solver.getRitzValues()[j].realpart - exact) < 1e-10)) return -1;
  }
  return solver.getNumIters();
}

int main(int argc, char** argv) {
  const Tpetra::ScopeGuard tpetra(&argc, &argv);
  const auto a = laplacian(side);
  Vectors start(a->getDomainMap(), wanted);
  start.randomize();
  const int stock =
      solve(a, start, Teuchos::rcp(new Anasazi::SVQBOrthoManager<double, Vectors, Operator>()));
  const int ours =
      solve(a, start, Teuchos::rcp(new skinnyqr::AnasaziOrthoManager<double, Vectors, Operator>()));
  if (a->getComm()->getRank() == 0)
    std::cout << "iterations: SVQB " << stock << ", skinnyqr " << ours << '\n';
  return ours > 0 && std::abs(ours - stock) <= stock / 10 ? 0 : 1;
}
