// The public calls orthonormalize, orthonormalize_against and project, which share one entry point
// with the Trilinos adaptors. That function checks the arguments, computes M X for an inner product
// M unless it is given, and then takes one of three routes:
// - Without an R, project_block computes X <- X - V C.
// - With an R, orthonormalize_block computes X = V C + Q R. Both are in explicit_q.cpp.
// - With a permutation too, with_pivoting computes X P = V C + Q R.
#include "dense/pivoting.hpp"
#include "methods/block_passes.hpp"
#include "runtime/passes.hpp"
#include "tasks/explicit_q.hpp"

namespace skinnyqr::impl::tasks {
namespace {

/// Checks the arguments of an inner product: M X, and any M V.
template <class Scalar>
void check_metric(Arguments& arguments, const BlockProblem<Scalar>& problem) {
  const Footprint x("X", problem.x), mx("MX", problem.metric->mx);
  arguments.output(mx, x.rows, x.cols);
  const Footprint c("C", problem.c), r("R", problem.r.value_or(MatrixRef<Scalar>{}));
  arguments.apart(mx, {x, c, r});
  for (int b = 0; b < problem.basis_count; ++b) {
    const Footprint v("V", problem.bases[b]);
    arguments.apart(mx, {v});
    if (problem.metric->m_bases == nullptr) continue;
    const Footprint mv("MV", problem.metric->m_bases[b]);
    arguments.extents(mv, v.rows, v.cols);
    arguments.apart(mv, {x, mx});
  }
}

/// Orthonormalizes up to the last pass, which gives X = V C + Y last^-1 R, and pivots the small
/// factor: R P = Q1 R1. Then X P = V (C P) + (Y last^-1 Q1) R1, so the last pass multiplies Y by
/// rotation = last^-1 Q1.
template <class Scalar>
Result with_pivoting(const ActiveCall<Scalar>& call, const BlockProblem<Scalar>& problem) {
  const Index k = problem.c.rows, n = problem.x.cols;
  require_room(call, k + n);
  if (n == 0) return {Status::ok, 0, call.options().method};
  require_tile_for_product(call, problem.x);
  const AlmostQ<Scalar> q = almost_orthonormalize(call, problem);
  if (q.result.status != Status::ok) return q.result;
  int* order = call.arena().template take<int>(n);
  const auto rotation = call.zeros(n, n), c = call.zeros(k, n);
  call.collectives().on_first_rank(
      [&] {
        // R's columns are judged relative to X's column norms. A column in the span of V leaves
        // only rounding errors in R, and so counts as dependent.
        choose_among_scaled_columns(call.arena(), q.relative, q.result.rank, order);
        const auto projections = ScaledFactor<Scalar>{q.c, q.r.exponents}.copy(call.arena());
        const auto adjoint = call.zeros(n, n);
        factor_in_order(call.arena(), q.r, q.result.rank, order, adjoint);
        for_entries(rotation, [&](Index i, Index j) { rotation(i, j) = conj_of(adjoint(j, i)); });
        Lapack<Scalar>::solve(q.last, rotation);
        const auto picked = picked_columns(call.arena(), projections, order, n);
        q.r.set_exponents(0);
        picked.set_exponents(0);
        clamp_to_finite(q.r.r);
        clamp_to_finite(picked.r);
        assign(c, picked.r);
      },
      rotation, q.r.r, c, HostArray{order, n});
  store_pass(call, q.y, multiply_by(call.transfers().to_device(rotation)), problem.x);
  if (problem.metric) apply_and_wait(call, *problem.metric);
  call.transfers().copy(problem.c, c.as_const());
  call.transfers().copy(*problem.r, q.r.r.as_const());
  call.transfers().copy(*problem.permutation, order);
  return q.result;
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
  if (problem.permutation) {
    const Footprint order("permutation", *problem.permutation);
    arguments.output(order, x.cols, 1);
    for (const Footprint& other : {x, r, c}) arguments.apart(other, {order});
    for (int b = 0; b < problem.basis_count; ++b)
      arguments.apart(order, {Footprint("V", problem.bases[b])});
  }
  const Index variant = 8 * problem.basis_count + (problem.r ? 4 : 0) + (problem.metric ? 2 : 0) +
                        (problem.permutation ? 1 : 0);
  const CallSize size = CallSize{x.rows, x.cols, basis, variant}.changing_in_steps();
  const ActiveCall<Scalar> call(
      context, arguments, problem.metric || problem.permutation ? size : size.as_krylov_step());
  if (problem.metric && problem.metric->image == Image::exact && x.cols > 0) {
    call.transfers().fence();
    apply_and_wait(call, *problem.metric);
  }
  if (!problem.r) return project_block(call, problem);
  return problem.permutation ? with_pivoting(call, problem)
                             : orthonormalize_block(call, problem, options.method);
}

SKINNYQR_INSTANTIATE_FUNCTION(orthonormalize);

}  // namespace skinnyqr::impl::tasks
