#include "multivectors.hpp"

void use_lobpcg(Anasazi::Eigenproblem<double, MV, Tpetra::Operator<double>>& problem) {
  (void)skinnyqr::solve_lobpcg(problem, {});
}
