#include "views.hpp"

void use_svd(const Space& space, const Matrix& x, const Vector& v) {
  (void)skinnyqr::svd(space, x, v, x, {}, v);
  (void)skinnyqr::svd(space, x, v, x, x);
  (void)skinnyqr::svqb(space, x, x, x, v);
}
