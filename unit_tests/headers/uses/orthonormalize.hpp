#include "views.hpp"

void use_orthonormalize(const Space& space, const Matrix& x, const Indices& order) {
  (void)skinnyqr::orthonormalize(space, x, x);
  (void)skinnyqr::orthonormalize(space, x, x, order);
  (void)skinnyqr::orthonormalize_against(space, x, x, x, x);
  (void)skinnyqr::orthonormalize_against(space, x, x, x, x, order);
  (void)skinnyqr::project(space, x, x, x, {},
                          skinnyqr::InnerProduct{[](const Matrix&, const Matrix&) {}, x});
  (void)skinnyqr::reconstruct_q(space, x, x, x);
}
