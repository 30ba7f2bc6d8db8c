// A whole LOBPCG solve by Anasazi, with skinnyqr's ortho manager. Link skinnyqr::trilinos.
#pragma once

#include <AnasaziLOBPCGSolMgr.hpp>
#include <skinnyqr/impl/anasazi_solve.hpp>

namespace skinnyqr {

/// What solve_lobpcg returns.
using LobpcgResult = EigensolverResult;

/// Does what Anasazi::LOBPCGSolMgr does, with its parameters but "Orthogonalization". The
/// eigenpairs are then in problem.getSolution().
template <class Scalar, class MV, class OP>
EigensolverResult solve_lobpcg(Anasazi::Eigenproblem<Scalar, MV, OP>& problem,
                               Teuchos::ParameterList parameters) {
  return impl::solve_by<Anasazi::LOBPCGSolMgr<Scalar, MV, impl::Wrapped<OP>>>("solve_lobpcg",
                                                                              problem, parameters);
}

}  // namespace skinnyqr
