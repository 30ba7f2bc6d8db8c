#include "views.hpp"

void use_orthonormalize(const Space& space, const Matrix& x, const Indices& order) {
  (void)skinnyqr::orthonormalize(space, x, x);
  (void)skinnyqr::orthonormalize(space, x, x, order);
  (void)skinnyqr::orthonormalize_against(space, x, x, x, x);
  (void)skinnyqr::reconstruct_q(space, x, x, x);
}
