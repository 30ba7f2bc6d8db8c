// A whole LOBPCG solve by Anasazi, with skinnyqr's ortho manager. Link skinnyqr::trilinos.
#pragma once

#include <AnasaziBasicEigenproblem.hpp>
#include <AnasaziLOBPCGSolMgr.hpp>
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

/// The manager that LOBPCGSolMgr makes by default.
template <class Scalar, class MV, class OP>
class SVQBOrthoManager<Scalar, MV, skinnyqr::impl::Wrapped<OP>>
    : public skinnyqr::AnasaziOrthoManager<Scalar, MV, skinnyqr::impl::Wrapped<OP>> {
 public:
  using skinnyqr::AnasaziOrthoManager<Scalar, MV, skinnyqr::impl::Wrapped<OP>>::AnasaziOrthoManager;
};

}  // namespace Anasazi

namespace skinnyqr {

/// Whether the solve converged, and in how many iterations.
struct [[nodiscard]] LobpcgResult {
  Anasazi::ReturnType status = Anasazi::Unconverged;
  int iterations = 0;
};

/// Does what Anasazi::LOBPCGSolMgr does, with its parameters but "Orthogonalization". The
/// eigenpairs are then in problem.getSolution().
template <class Scalar, class MV, class OP>
LobpcgResult solve_lobpcg(Anasazi::Eigenproblem<Scalar, MV, OP>& problem,
                          Teuchos::ParameterList parameters) {
  if (!problem.isProblemSet())
    throw std::invalid_argument("skinnyqr::solve_lobpcg: setProblem() has not succeeded");
  Anasazi::BasicEigenproblem<Scalar, MV, impl::Wrapped<OP>> wrapped(
      impl::wrap(problem.getOperator()), impl::wrap(problem.getM()),
      Teuchos::rcp_const_cast<MV>(problem.getInitVec()));
  wrapped.setPrec(impl::wrap(problem.getPrec()));
  wrapped.setAuxVecs(problem.getAuxVecs());
  wrapped.setNEV(problem.getNEV());
  wrapped.setHermitian(problem.isHermitian());
  wrapped.setProblem();

  parameters.set("Orthogonalization", "SVQB");
  Anasazi::LOBPCGSolMgr<Scalar, MV, impl::Wrapped<OP>> solver(Teuchos::rcpFromRef(wrapped),
                                                              parameters);
  const Anasazi::ReturnType status = solver.solve();
  problem.setSolution(wrapped.getSolution());
  return {status, solver.getNumIters()};
}

}  // namespace skinnyqr
