#include "multivectors.hpp"

void use_lobpcg(Anasazi::Eigenproblem<double, MV, Tpetra::Operator<double>>& problem) {
  const skinnyqr::LobpcgResult result = skinnyqr::solve_lobpcg(problem, {});
  (void)result;
}
