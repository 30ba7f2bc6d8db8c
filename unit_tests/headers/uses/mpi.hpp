#include "views.hpp"

void use_mpi(const Space& space, const Matrix& x) {
  const skinnyqr::Distributed world(space, MPI_COMM_WORLD);
  (void)skinnyqr::factor(skinnyqr::Plan<double>(world), x, x);
}
