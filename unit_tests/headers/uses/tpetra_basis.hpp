#include "multivectors.hpp"

void use_tpetra_basis(MV& x, Dense& r, std::vector<int>& order) {
  const skinnyqr::InnerProduct m{[](const MV& in, MV& out) { out.assign(in); }, x};
  (void)skinnyqr::orthonormalize(x, r);
  (void)skinnyqr::orthonormalize(x, r, order, {}, m);
  (void)skinnyqr::orthonormalize_against(x, x, r, r);
  (void)skinnyqr::orthonormalize_against(x, x, r, r, order);
  (void)skinnyqr::project(x, x, r, {}, m);
  (void)skinnyqr::multiply(x, r, x);
  (void)skinnyqr::multiply_add(x, r, x);
  (void)skinnyqr::inner_products(x, x, r);
}
