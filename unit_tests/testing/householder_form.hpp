// Helpers that call householder and apply_q on host matrices.
#pragma once

#include "testing/lapack_reflectors.hpp"
#include "testing/support.hpp"

namespace skinnyqr::testing {

/// The output of householder: `a` holds R and the reflectors, as after geqrf.
template <class S>
struct Form {
  Result result;
  Matrix<S> a, tau;

  /// Returns Q c or Q^H c, by apply_q.
  Matrix<S> times(const Matrix<S>& c, Apply form, Layout layout = Layout::left) const {
    const Staged<S> reflectors(a, layout), factors(tau), product(c, layout);
    EXPECT_EQ(apply_q(Space(), reflectors.view(), factors.vector(), product.view(), form).status,
              Status::ok);
    EXPECT_TRUE(reflectors.unchanged() && factors.unchanged());
    return product.read();
  }
};

/// Calls householder on x, and checks that LAPACK's ungqr turns the output into a QR of x.
template <class S>
Form<S> checked_form(const Matrix<S>& x, Method method = Method::automatic,
                     Layout layout = Layout::left) {
  SCOPED_TRACE(::testing::Message() << x.rows << " x " << x.cols << ", " << to_string(method));
  const Staged<S> a(x, layout), tau(std::min(x.rows, x.cols), 1, Layout::strided);
  Form<S> form{householder(Space(), a.view(), tau.vector(), {method}), a.read(), tau.read()};
  EXPECT_EQ(form.result.status, Status::ok);
  EXPECT_LT(householder_error(x, form.a, form.tau), few);
  for (Index j = 0; j < form.tau.rows; ++j) EXPECT_EQ(std::imag(form.a(j, j)), 0);
  return form;
}

}  // namespace skinnyqr::testing
