// SKINNYQR_REGISTER_WITH_BELOS, which lets Belos's own solvers use skinnyqr's ortho manager.
#include <BelosBlockGmresSolMgr.hpp>

#include "support.hpp"

using MV = Vectors;
using OP = Operator;
#include "belos_macro.inc"

namespace {

/// Constructs Belos's block GMRES directly, with the named ortho manager. Checks the true residual,
/// and returns the number of iterations.
int iterations(const Teuchos::RCP<const Operator>& a, const Vectors& b, const char* manager) {
  Vectors x(b.getMap(), b.getNumVectors());
  Belos::LinearProblem<double, Vectors, Operator> problem(a, rcpFromRef(x), rcpFromRef(b));
  problem.setProblem();
  const auto list = Teuchos::parameterList();
  list->set("Block Size", int(b.getNumVectors())).set("Num Blocks", 8);
  list->set("Convergence Tolerance", 1e-8).set("Orthogonalization", manager);
  Belos::BlockGmresSolMgr<double, Vectors, Operator> solver(rcpFromRef(problem), list);
  EXPECT_EQ(solver.solve(), Belos::Converged);
  EXPECT_LE(true_residual(*a, x, b), 1e-8);
  return solver.getNumIters();
}

TEST(BelosMacro, AddsTheNameBesideTheStockOnes) {
  const auto a = laplacian(6, 0.5);
  const Vectors b = random_vectors(a->getRangeMap(), 4);
  for (const char* stock : {"DGKS", "ICGS", "IMGS"})
    EXPECT_NEAR(iterations(a, b, "skinnyqr"), iterations(a, b, stock), 1) << stock;
  EXPECT_THROW(iterations(a, b, "QR"), std::invalid_argument);
}

TEST(BelosMacro, SolvesAZeroRightHandSide) {
  const auto a = laplacian(3);
  EXPECT_EQ(iterations(a, Vectors(a->getRangeMap(), 1), "skinnyqr"), 0);
}

TEST(BelosMacro, SolvesInAKrylovSpaceThatFillsTheSpace) {
  const Map map = spread_rows(8);
  const Tpetra::Vector<double> diagonal(vectors_from(map, 1, [](int i, int) { return 1 + i; }), 0);
  const auto a = rcp(new FunctionOperator(
      map, [&](const Vectors& x, Vectors& y) { y.elementWiseMultiply(1, diagonal, x, 0); }));
  EXPECT_EQ(iterations(a, random_vectors(map, 1), "skinnyqr"), 8);
}

}  // namespace
