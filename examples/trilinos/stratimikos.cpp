// Solves a convection-diffusion problem with the solver and preconditioner that an XML file names.
// Usage: stratimikos FILE.xml
#include <Teuchos_XMLParameterListHelpers.hpp>
#include <skinnyqr/stratimikos.hpp>

#include "ifpack2_builder.hpp"
#include "laplacian.hpp"

int main(int argc, char** argv) {
  const Tpetra::ScopeGuard tpetra(&argc, &argv);
  Builder builder;
  skinnyqr::register_with_stratimikos(builder);  // the only call to skinnyqr
  builder.setParameterList(
      Teuchos::getParametersFromXmlFile(argc > 1 ? argv[1] : "stratimikos.xml"));

  const auto a = laplacian(12, 0.5);
  Vectors x(a->getDomainMap(), 4), b(a->getRangeMap(), 4);
  b.randomize();
  const auto solver =
      Thyra::linearOpWithSolve(*Thyra::createLinearSolveStrategy(builder),
                               Thyra::createConstLinearOp(Teuchos::RCP<const Operator>(a)));
  const auto status =
      solver->solve(Thyra::NOTRANS, *Thyra::createMultiVector(Teuchos::rcpFromRef(b)),
                    Thyra::createMultiVector(Teuchos::rcpFromRef(x)).ptr());

  Vectors residual(b, Teuchos::Copy);
  a->apply(x, residual, Teuchos::NO_TRANS, -1, 1);
  bool solved = status.solveStatus == Thyra::SOLVE_STATUS_CONVERGED;
  for (std::size_t j = 0; j < b.getNumVectors(); ++j)
    solved = solved && residual.getVector(j)->norm2() < 2e-8 * b.getVector(j)->norm2();
  if (a->getComm()->getRank() == 0) std::cout << status.message << '\n';
  return solved ? 0 : 1;
}
