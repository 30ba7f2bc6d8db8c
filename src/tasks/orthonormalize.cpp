// orthonormalize, with pivoting or against a basis. The rounds that make Q are in explicit_q.cpp.
#include "dense/pivoting.hpp"
#include "runtime/passes.hpp"
#include "tasks/explicit_q.hpp"

namespace skinnyqr::impl::tasks {
namespace {

template <class Scalar>
void check_metric(Arguments& arguments, const BlockProblem<Scalar>& problem) {
  const Footprint x("X", problem.x), mx("MX", problem.metric->mx);
  arguments.output(mx, x.rows, x.cols);
  arguments.apart(mx, {x});
  for (int b = 0; b < problem.basis_count; ++b) {
    const Footprint v("V", problem.bases[b]);
    arguments.apart(mx, {v});
    if (problem.metric->m_bases == nullptr) continue;
    const Footprint mv("MV", problem.metric->m_bases[b]);
    arguments.extents(mv, v.rows, v.cols);
    arguments.apart(mv, {x, mx});
  }
}

}  // namespace

template <class Scalar>
Result orthonormalize(Context<Scalar>& context, const char* routine,
                      const BlockProblem<Scalar>& problem, const Options& options) {
  const Footprint x("X", problem.x), c("C", problem.c),
      r("R", problem.r.value_or(MatrixRef<Scalar>{}));
  Arguments arguments(routine, options);
  arguments.tall(x);
  arguments.output(x, x.rows, x.cols);
  if (problem.r) arguments.output(r, x.cols, x.cols);
  Index basis = 0;
  for (int b = 0; b < problem.basis_count; ++b) {
    const Footprint v("V", problem.bases[b]);
    arguments.extents(v, x.rows, v.cols);
    for (const Footprint& written : {x, c, r}) arguments.apart(written, {v});
    basis += v.cols;
  }
  arguments.output(c, basis, problem.basis_count > 0 ? x.cols : c.cols);
  arguments.apart(x, {c, r});
  arguments.apart(c, {r});
  if (problem.metric) check_metric(arguments, problem);
  const ActiveCall<Scalar> call(
      context, arguments, CallSize{x.rows, x.cols, basis, problem.basis_count}.changing_in_steps());
  return orthonormalize_block(call, problem, options.method);
}

/// With R P = Q1 R1, X P = (Y / last) Q1 R1.
template <class Scalar>
Result orthonormalize_pivoted(Context<Scalar>& context, MatrixRef<Scalar> x, MatrixRef<Scalar> r,
                              MatrixRef<int> permutation, const Options& options) {
  const Footprint tall("X", x), triangle("R", r), indices("permutation", permutation);
  Arguments arguments("orthonormalize", options);
  arguments.tall(tall);
  arguments.output(tall, x.rows, x.cols);
  arguments.output(triangle, x.cols, x.cols);
  arguments.output(indices, x.cols, 1);
  arguments.apart(tall, {triangle, indices});
  arguments.apart(triangle, {indices});
  const ActiveCall<Scalar> call(context, arguments,
                                CallSize{x.rows, x.cols, 0, -1}.changing_in_steps());

  const Index n = x.cols;
  require_room(call, n);
  if (n == 0) return {Status::ok, 0, call.options().method};
  require_tile_for_product(call, x);
  const AlmostQ<Scalar> q = almost_orthonormalize(call, x);
  if (q.result.status != Status::ok) return q.result;
  int* order = call.arena().template take<int>(n);
  const auto rotation = call.zeros(n, n);
  call.on_first_rank(
      [&] {
        const auto adjoint = call.zeros(n, n);
        pivot(call.arena(), q.r, q.r, q.result.rank, order, adjoint);
        for_entries(rotation, [&](Index i, Index j) { rotation(i, j) = conj_of(adjoint(j, i)); });
        Lapack<Scalar>::solve(q.last, rotation);
        q.r.set_exponents(0);
        clamp_to_finite(q.r.r);
      },
      rotation, q.r.r, HostArray{order, n});
  gram_pass(call, q.y, storing(multiply_by(call.to_device(rotation)), x));
  call.copy(r, q.r.r.as_const());
  call.copy_ints(permutation, order);
  return q.result;
}

SKINNYQR_INSTANTIATE_FUNCTION(orthonormalize);
SKINNYQR_INSTANTIATE_FUNCTION(orthonormalize_pivoted);

}  // namespace skinnyqr::impl::tasks
