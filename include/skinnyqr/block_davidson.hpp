/// @file
/// Anasazi's block Davidson solver with skinnyqr's orthogonalization. Link `skinnyqr::trilinos`.
#pragma once

#include <AnasaziBlockDavidsonSolMgr.hpp>
#include <skinnyqr/impl/anasazi_solve.hpp>
#include <skinnyqr/impl/davidson_locking.hpp>

namespace skinnyqr {

/// Solves an eigenproblem by `Anasazi::BlockDavidsonSolMgr`, with skinnyqr's orthogonalization.
///
/// @param problem The eigenproblem, on which `setProblem()` must have succeeded. Afterwards its
///   `getSolution()` holds the eigenpairs.
/// @param parameters The solver manager's usual parameters. "Orthogonalization" is ignored.
/// @return Whether the solve converged, and the number of iterations.
template <class Scalar, class MV, class OP>
EigensolverResult solve_block_davidson(Anasazi::Eigenproblem<Scalar, MV, OP>& problem,
                                       Teuchos::ParameterList parameters) {
  using Stock = Anasazi::BlockDavidsonSolMgr<Scalar, MV, impl::Wrapped<OP>>;
  return impl::solve_by<Stock>("solve_block_davidson", problem, parameters, [&](Stock& solver) {
    solver.setLockingStatusTest(
        Teuchos::rcp(new impl::DavidsonLockingTest<Scalar, MV, impl::Wrapped<OP>>(parameters)));
  });
}

}  // namespace skinnyqr
