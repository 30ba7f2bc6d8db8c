// Helpers for calling the library directly on a host Matrix. Unlike Staged, they add no Kokkos
// allocation, copy or fence, so a test of Kokkos's hooks or of threads sees only the library's.
#pragma once

#include "testing/support.hpp"

namespace skinnyqr::testing {

using Host = Kokkos::DefaultHostExecutionSpace;

/// An unmanaged View of the entries.
template <class S>
auto on_host(Matrix<S>& a) {
  return Kokkos::View<S**, Kokkos::LayoutLeft, Kokkos::HostSpace>(a.entries.data(), a.rows, a.cols);
}
template <class T>
auto on_host(std::vector<T>& entries) {
  return Kokkos::View<T*, Kokkos::HostSpace>(entries.data(), entries.size());
}

/// Makes a series of public calls on x, and returns their statuses, matrix ranks and small results
/// in one vector, so that two runs can be compared exactly. `where` is a host space or a plan.
template <class S, class Where>
std::vector<S> results_of_every_call(const Where& where, Matrix<S> x) {
  const Index n = x.cols;
  auto b = x.block(0, n - 1, x.rows, 1), q = x;
  Matrix<S> r(n, n), z(n, n), column(n, 1), one(1, 1);
  std::vector<Real<S>> sigma(n), norm(1), weights(x.rows, 2);
  weights[0] = 0;
  std::vector<S> all;
  const auto record = [&](const Result& result, const Matrix<S>& a) {
    all.push_back(Real<S>(int(result.status)));
    all.push_back(Real<S>(result.rank));
    all.insert(all.end(), a.entries.begin(), a.entries.end());
  };
  for (const Method method : all_methods) {
    record(factor(where, on_host(x), on_host(r), {method}), r);
    record(least_squares(where, on_host(x), on_host(b), on_host(column), on_host(norm),
                         {method, -1, method == Method::tsqr ? 1.0 : 0.0}, on_host(weights)),
           column);
  }
  record(gram(where, on_host(x), on_host(z)), z);
  record(reconstruct_q(where, on_host(x), on_host(r), on_host(q)), r);
  record(svqb(where, on_host(x), on_host(r), on_host(z), on_host(sigma)), z);
  record(svd(where, on_host(x), on_host(sigma), on_host(z), on_host(q)), z);
  record(svd(where, on_host(x), on_host(sigma), on_host(z), centring()), z);
  std::vector<int> order(n);
  record(factor_pivoted(where, on_host(x), on_host(r), on_host(order)), r);
  auto reflectors = x, c = b;
  std::vector<S> tau(std::min(x.rows, n));
  const Result form = householder(where, on_host(reflectors), on_host(tau));
  record(form, one);
  if (form.status == Status::ok)
    record(apply_q(where, on_host(reflectors), on_host(tau), on_host(c), Apply::adjoint), one);
  all.insert(all.end(), tau.begin(), tau.end());
  const Result basis = orthonormalize(where, on_host(x), on_host(r));
  record(basis, r);
  if (basis.status == Status::ok && x.rows > n)
    record(orthonormalize_against(where, on_host(x), on_host(b), on_host(column), on_host(one)),
           one);
  Accumulator<S, typename impl::Place<Where>::Space> rows(where, n);
  record(rows.append(on_host(q)), one);
  rows.forget(0.3);
  rows.merge(rows);
  record(rows.factor(on_host(r)), r);
  return all;
}

}  // namespace skinnyqr::testing
