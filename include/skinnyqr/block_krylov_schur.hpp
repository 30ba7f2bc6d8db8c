/// @file
/// Anasazi's block Krylov-Schur solver with skinnyqr's orthogonalization. Link
/// `skinnyqr::trilinos`.
#pragma once

#include <AnasaziBlockKrylovSchurSolMgr.hpp>
#include <skinnyqr/impl/anasazi_solve.hpp>

namespace skinnyqr {

/// Solves an eigenproblem by `Anasazi::BlockKrylovSchurSolMgr`, with skinnyqr's orthogonalization.
///
/// @param problem The eigenproblem, on which `setProblem()` must have succeeded. Afterwards its
///   `getSolution()` holds the eigenpairs.
/// @param parameters The solver manager's usual parameters. "Orthogonalization" is ignored.
/// @return Whether the solve converged, and the number of iterations.
template <class Scalar, class MV, class OP>
EigensolverResult solve_block_krylov_schur(Anasazi::Eigenproblem<Scalar, MV, OP>& problem,
                                           Teuchos::ParameterList parameters) {
  return impl::solve_by<Anasazi::BlockKrylovSchurSolMgr<Scalar, MV, impl::Wrapped<OP>>>(
      "solve_block_krylov_schur", problem, parameters);
}

}  // namespace skinnyqr
