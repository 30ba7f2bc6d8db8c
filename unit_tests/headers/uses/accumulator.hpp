#include "views.hpp"

template class skinnyqr::Accumulator<double>;

void use_accumulator(const Space& space, const Matrix& x, const Vector& v) {
  skinnyqr::Accumulator<double> rows(space, 1);
  (void)rows.append(x);
  (void)rows.append(x, x, {}, v);
  (void)rows.restore(x, 1, v);
  (void)rows.factor(x, {}, v);
  (void)rows.svd(v, x, {}, v);
  (void)rows.least_squares(x, v, {}, x, x);
}
