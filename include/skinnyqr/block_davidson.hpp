// A whole block Davidson solve by Anasazi, with skinnyqr's ortho manager. Link skinnyqr::trilinos.
#pragma once

#include <AnasaziBlockDavidsonSolMgr.hpp>
#include <skinnyqr/impl/anasazi_solve.hpp>
#include <skinnyqr/impl/davidson_locking.hpp>

namespace skinnyqr {

/// Does what Anasazi::BlockDavidsonSolMgr does, with its parameters but "Orthogonalization". The
/// eigenpairs are then in problem.getSolution().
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
