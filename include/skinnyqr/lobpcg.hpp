/// @file
/// Anasazi's LOBPCG solver with skinnyqr's orthogonalization. Link `skinnyqr::trilinos`.
#pragma once

#include <AnasaziLOBPCGSolMgr.hpp>
#include <skinnyqr/impl/anasazi_solve.hpp>

namespace skinnyqr {

/// Another name for EigensolverResult, which solve_lobpcg() returns.
using LobpcgResult = EigensolverResult;

/// Solves an eigenproblem by `Anasazi::LOBPCGSolMgr`, with skinnyqr's orthogonalization.
///
/// @param problem The eigenproblem, on which `setProblem()` must have succeeded. Afterwards its
///   `getSolution()` holds the eigenpairs.
/// @param parameters The solver manager's usual parameters. "Orthogonalization" is ignored.
/// @return Whether the solve converged, and the number of iterations.
template <class Scalar, class MV, class OP>
EigensolverResult solve_lobpcg(Anasazi::Eigenproblem<Scalar, MV, OP>& problem,
                               Teuchos::ParameterList parameters) {
  return impl::solve_by<Anasazi::LOBPCGSolMgr<Scalar, MV, impl::Wrapped<OP>>>("solve_lobpcg",
                                                                              problem, parameters);
}

}  // namespace skinnyqr
