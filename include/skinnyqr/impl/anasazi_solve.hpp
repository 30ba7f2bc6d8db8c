// Runs one of Anasazi's solver managers with skinnyqr's orthogonalization, by giving it wrapped
// operators (see wrapped_operator.hpp).
#pragma once

#include <AnasaziBasicEigenproblem.hpp>
#include <AnasaziOutputStreamTraits.hpp>
#include <AnasaziSVQBOrthoManager.hpp>
#include <skinnyqr/anasazi.hpp>
#include <skinnyqr/impl/wrapped_operator.hpp>

namespace Anasazi {

template <class Scalar, class MV, class OP>
class OperatorTraits<Scalar, MV, skinnyqr::impl::Wrapped<OP>> {
 public:
  static void Apply(const skinnyqr::impl::Wrapped<OP>& op, const MV& x, MV& y) {
    OperatorTraits<Scalar, MV, OP>::Apply(*op.inner, x, y);
  }
};

template <class OP>
struct OutputStreamTraits<skinnyqr::impl::Wrapped<OP>> {
  static Teuchos::RCP<Teuchos::FancyOStream> getOutputStream(const skinnyqr::impl::Wrapped<OP>& op,
                                                             int root = 0) {
    return OutputStreamTraits<OP>::getOutputStream(*op.inner, root);
  }
};

/// The solver managers construct an SVQBOrthoManager by default. For wrapped operators, this
/// specialization makes that class skinnyqr's manager.
template <class Scalar, class MV, class OP>
class SVQBOrthoManager<Scalar, MV, skinnyqr::impl::Wrapped<OP>>
    : public skinnyqr::AnasaziOrthoManager<Scalar, MV, skinnyqr::impl::Wrapped<OP>> {
 public:
  using skinnyqr::AnasaziOrthoManager<Scalar, MV, skinnyqr::impl::Wrapped<OP>>::AnasaziOrthoManager;
};

}  // namespace Anasazi

namespace skinnyqr::impl {

/// Solves a copy of `problem` whose operators are wrapped, and stores the solution in `problem`.
/// Stock is Anasazi's solver manager, instantiated for wrapped operators. `prepare`, if given, is
/// called on the solver manager before the solve.
template <class Stock, class Scalar, class MV, class OP>
EigensolverResult solve_by(const char* routine, Anasazi::Eigenproblem<Scalar, MV, OP>& problem,
                           Teuchos::ParameterList& parameters,
                           const std::function<void(Stock&)>& prepare = {}) {
  if (!problem.isProblemSet()) {
    throw std::invalid_argument(std::string("skinnyqr::") + routine +
                                ": setProblem() has not succeeded");
  }
  Anasazi::BasicEigenproblem<Scalar, MV, Wrapped<OP>> wrapped(
      wrap(problem.getOperator()), wrap(problem.getM()),
      Teuchos::rcp_const_cast<MV>(problem.getInitVec()));
  wrapped.setPrec(wrap(problem.getPrec()));
  wrapped.setAuxVecs(problem.getAuxVecs());
  wrapped.setNEV(problem.getNEV());
  wrapped.setHermitian(problem.isHermitian());
  wrapped.setProblem();

  parameters.set("Orthogonalization", "SVQB");
  Stock solver(Teuchos::rcpFromRef(wrapped), parameters);
  if (prepare) prepare(solver);
  const Anasazi::ReturnType status = solver.solve();
  problem.setSolution(wrapped.getSolution());
  return {status, solver.getNumIters()};
}

}  // namespace skinnyqr::impl
