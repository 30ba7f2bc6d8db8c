#include "multivectors.hpp"

void use_tpetra_calls(MV& x, const Tpetra::Vector<double>& weights, Dense& r,
                      std::vector<double>& v, std::vector<int>& order) {
  (void)skinnyqr::factor(x, r, {}, v);
  (void)skinnyqr::factor_pivoted(x, r, order);
  (void)skinnyqr::gram(x, r);
  (void)skinnyqr::gram_of_solve(x, r, r);
  (void)skinnyqr::gram_of_product(x, r, r);
  (void)skinnyqr::svqb(x, r, r, v);
  (void)skinnyqr::svd(x, v, r);
  (void)skinnyqr::svd(x, v, r, x);
  (void)skinnyqr::least_squares(x, x, r, v, {}, weights, r, r);
  (void)skinnyqr::orthonormalize(x, r);
  (void)skinnyqr::orthonormalize(x, r, order);
  (void)skinnyqr::householder(x, v);
  (void)skinnyqr::apply_q(x, v, x);
  (void)skinnyqr::orthonormalize_against(x, x, r, r);
  (void)skinnyqr::reconstruct_q(x, r, x);
}
