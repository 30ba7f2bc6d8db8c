#include "views.hpp"

void use_products(const Space& space, const Matrix& x) {
  (void)skinnyqr::multiply(space, x, x, x);
  (void)skinnyqr::multiply_add(space, x, x, x);
  (void)skinnyqr::inner_products(space, x, x, x);
}
