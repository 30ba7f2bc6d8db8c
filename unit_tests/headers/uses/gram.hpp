#include "views.hpp"

void use_gram(const Space& space, const Matrix& x) {
  (void)skinnyqr::gram(space, x, x);
  (void)skinnyqr::gram_of_solve(space, x, x, x);
  (void)skinnyqr::gram_of_product(space, x, x, x);
}
