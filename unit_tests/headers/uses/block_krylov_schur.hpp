#include "multivectors.hpp"

void use_block_krylov_schur(Anasazi::Eigenproblem<double, MV, Tpetra::Operator<double>>& problem) {
  (void)skinnyqr::solve_block_krylov_schur(problem, {});
}
