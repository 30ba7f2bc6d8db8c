#include "views.hpp"

void use_householder(const Space& space, const Matrix& x, const Vector& v) {
  (void)skinnyqr::householder(space, x, v);
  (void)skinnyqr::apply_q(space, x, v, x);
}
