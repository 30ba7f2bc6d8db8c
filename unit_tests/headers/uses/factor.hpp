#include "views.hpp"

void use_factor(const Space& space, const Matrix& x, const Vector& v, const Indices& order) {
  (void)skinnyqr::factor(space, x, x, {}, v);
  (void)skinnyqr::factor_pivoted(space, x, x, order, {}, v);
}
