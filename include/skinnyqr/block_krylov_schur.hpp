// A whole block Krylov-Schur solve by Anasazi, with skinnyqr's ortho manager. Link
// skinnyqr::trilinos.
#pragma once

#include <AnasaziBlockKrylovSchurSolMgr.hpp>
#include <skinnyqr/impl/anasazi_solve.hpp>

namespace skinnyqr {

/// Does what Anasazi::BlockKrylovSchurSolMgr does, with its parameters but "Orthogonalization". The
/// eigenpairs are then in problem.getSolution().
template <class Scalar, class MV, class OP>
EigensolverResult solve_block_krylov_schur(Anasazi::Eigenproblem<Scalar, MV, OP>& problem,
                                           Teuchos::ParameterList parameters) {
  return impl::solve_by<Anasazi::BlockKrylovSchurSolMgr<Scalar, MV, impl::Wrapped<OP>>>(
      "solve_block_krylov_schur", problem, parameters);
}

}  // namespace skinnyqr
