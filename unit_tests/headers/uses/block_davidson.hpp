#include "multivectors.hpp"

void use_block_davidson(Anasazi::Eigenproblem<double, MV, Tpetra::Operator<double>>& problem) {
  (void)skinnyqr::solve_block_davidson(problem, {});
}
