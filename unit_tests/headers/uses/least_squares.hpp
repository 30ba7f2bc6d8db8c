#include "views.hpp"

void use_least_squares(const Space& space, const Matrix& x, const Vector& v) {
  (void)skinnyqr::least_squares(space, x, x, x, v);
  (void)skinnyqr::least_squares(space, x, x, x, v, {}, v, x, x);
}
