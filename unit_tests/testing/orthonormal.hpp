// expect_orthonormal, which calls orthonormalize or orthonormalize_against on host matrices and
// checks the results.
#pragma once

#include "testing/support.hpp"

namespace skinnyqr::testing {

template <class S>
struct Projected {
  int rank;
  Matrix<S> q, c;
};

/// Orthonormalizes x against v, and checks that [V Q] is orthonormal and that X = V C + Q R. If v
/// has no columns, the call is orthonormalize.
template <class S>
Projected<S> expect_orthonormal(const Matrix<S>& v, const Matrix<S>& x,
                                Layout layout = Layout::left, const Options& options = {}) {
  SCOPED_TRACE(::testing::Message() << x.rows << " x " << x.cols << " against " << v.cols);
  const Staged<S> basis(v, layout), q(x, layout), c(v.cols, x.cols), r(x.cols, x.cols);
  const Result result = v.cols == 0 ? orthonormalize(Space(), q.view(), r.view(), options)
                                    : orthonormalize_against(Space(), basis.view(), q.view(),
                                                             c.view(), r.view(), options);
  EXPECT_EQ(result.status, Status::ok);
  if (v.cols == 0 && result.rank == x.cols) expect_method(result, options.method);
  EXPECT_TRUE(basis.unchanged());
  EXPECT_TRUE(is_canonical_triangle(r.read()));
  const auto both = side_by_side(v, q.read());
  EXPECT_LT(orthogonality_error(both), few);
  EXPECT_LT(residual_error(x, both, adjoint(side_by_side(adjoint(c.read()), adjoint(r.read())))),
            few);
  return {result.rank, q.read(), c.read()};
}

template <class S>
Projected<S> expect_orthonormal(const Matrix<S>& x, Layout layout = Layout::left,
                                const Options& options = {}) {
  return expect_orthonormal(Matrix<S>(x.rows, 0), x, layout, options);
}

}  // namespace skinnyqr::testing
