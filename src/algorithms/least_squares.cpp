#include "algorithms/least_squares.hpp"

#include "dense/conditioning.hpp"

namespace skinnyqr::impl {
namespace {

/// Adds the rows sqrt(ridge) [I 0].
template <class Scalar>
void add_ridge(const Call<Scalar>& call, const ScaledFactor<Scalar>& joint, Index n) {
  const Step step(call);
  const auto penalty = ScaledFactor<Scalar>::zeros(call.arena(), joint.r.cols);
  for (Index j = 0; j < n; ++j) {
    penalty.r(j, j) =
        Real<Scalar>(std::frexp(std::sqrt(call.options().ridge), &penalty.exponents[j]));
  }
  joint.absorb(call.arena(), penalty);
}

/// y <- the pseudo-inverse of a, times b. Returns the rank, and a's right singular vectors in vh.
template <class Scalar>
int solve_by_svd(const Call<Scalar>& call, const MatrixRef<Scalar>& a, const MatrixRef<Scalar>& b,
                 Real<Scalar> tolerance, Index most_rank, const MatrixRef<Scalar>& vh,
                 const MatrixRef<Scalar>& y) {
  const Step step(call);
  const auto u = call.zeros(a.rows, a.cols);
  const auto rotated = call.zeros(a.cols, b.cols);
  Real<Scalar>* sigma = call.reals(a.cols);
  Lapack<Scalar>::svd(call.arena(), a, sigma, u, vh);
  const int rank = int(std::min<Index>(count_significant(sigma, a.cols, tolerance), most_rank));
  Lapack<Scalar>::multiply(Op::adjoint, u, Op::plain, b, rotated);
  for_entries(rotated, [&](Index i, Index j) {
    rotated(i, j) = i < rank ? rotated(i, j) / sigma[i] : Scalar(0);
  });
  Lapack<Scalar>::multiply(Op::adjoint, vh, Op::plain, rotated, y);
  return rank;
}

/// For a rank-deficient r: y <- the solution of r y = y that is least in the user's variables,
/// y(i) / 2^exponents[i]. Rank is judged with unit columns, where "least" means something else, so
/// the solution found there is then moved along the null space.
template <class Scalar>
int solve_minimum_norm(const Call<Scalar>& call, const ScaledFactor<Scalar>& factor,
                       Real<Scalar> tolerance, Index most_rank, const MatrixRef<Scalar>& y) {
  using R = Real<Scalar>;
  const Step step(call);
  const Index n = y.rows;
  R* norms = call.reals(n);
  const auto vh = call.zeros(n, n);
  const auto unit = with_unit_columns(call.arena(), factor.r, norms);
  const int rank = solve_by_svd(call, unit, copy_of(call.arena(), y), tolerance, most_rank, vh, y);

  // Entries at the level of rounding would, once weighted, pass for real dependencies.
  const auto null = call.zeros(n, n - rank);
  int least_exponent = -ScaledFactor<Scalar>::no_exponent;
  for_entries(null, [&](Index i, Index k) {
    if (norms[i] == 0 || std::abs(vh(rank + k, i)) <= 4 * gram_noise<Scalar>(n)) return;
    null(i, k) = conj_of(vh(rank + k, i));
    least_exponent = std::min(least_exponent, factor.exponents[i]);
  });
  const auto weighted_null = call.zeros(n, n - rank);
  const auto weighted_y = call.zeros(n, y.cols);
  for (Index i = 0; i < n; ++i) {
    if (largest_part(null.block(i, 0, 1, null.cols)) == 0) continue;
    const R weight = std::ldexp(1 / norms[i], least_exponent - factor.exponents[i]);
    for (Index k = 0; k < null.cols; ++k) weighted_null(i, k) = null(i, k) * weight;
    for (Index k = 0; k < y.cols; ++k) weighted_y(i, k) = y(i, k) * weight;
  }
  if (rank < n) {
    const auto move = call.zeros(n - rank, y.cols);
    solve_by_svd(call, weighted_null, weighted_y, 4 * gram_noise<Scalar>(n), n,
                 vh.block(0, 0, n - rank, n - rank), move);
    Lapack<Scalar>::multiply(Op::plain, null, Op::plain, move, y, -1, 1);
  }
  for_entries(y,
              [&](Index i, Index k) { y(i, k) = norms[i] > 0 ? y(i, k) / norms[i] : Scalar(0); });
  return rank;
}

}  // namespace

template <class Scalar>
void LeastSquares<Scalar>::check(Arguments& arguments, const LeastSquaresOutputs<Scalar>& outputs,
                                 Index n, Index p) {
  const Footprint solution("solution", outputs.solution),
      norms("residual_norms", outputs.residual_norms);
  arguments.output(solution, n, p);
  arguments.output(norms, p, 1);
  arguments.apart(solution, {norms});
  if (!outputs.r) return;
  arguments.output({"R", *outputs.r}, n, n);
  arguments.apart({"R", *outputs.r}, {solution, norms});
}

template <class Scalar>
Result LeastSquares<Scalar>::solve(const Call<Scalar>& call, const Factorization<Scalar>& joint,
                                   const LeastSquaresOutputs<Scalar>& outputs) {
  if (joint.status != Status::ok) return joint.failure();
  const Index n = outputs.solution.rows;
  const Index p = outputs.solution.cols;
  const bool ridge = call.options().ridge > 0 && n > 0;
  const auto data = joint.factor.copy(call.arena());
  const auto system = joint.factor.copy(call.arena());
  if (ridge) add_ridge(call, system, n);
  system.normalize();
  for (Index j = 0; j < n + p; ++j) data.set_exponent(j, system.exponents[j]);

  // [R11 R12; 0 R22] is the factor of [A B], and the solution is R11 \ R12.
  const ScaledFactor<Scalar> r11{system.r.block(0, 0, n, n), system.exponents};
  const auto y = copy_of(call.arena(), system.r.block(0, n, n, p));
  const Real<Scalar> tolerance = rank_tolerance<Scalar>(call.options(), n);
  const Index most_rank = ridge ? n : call.global_rows();
  int rank = n == 0 ? 0 : int(std::min<Index>(rank_of(call.arena(), r11.r, tolerance), most_rank));
  if (rank == n) {
    Lapack<Scalar>::solve(r11.r, y);
  } else {
    rank = solve_minimum_norm(call, r11, tolerance, most_rank, y);
  }

  // B - A y, rotated, is [R12 - R11 y; R22]. Its top is zero for a plain full-rank solve.
  const auto residual = data.r.columns(n, p);
  const auto top = residual.block(0, 0, n, p);
  if (rank == n && !ridge) {
    for_entries(top, [&](Index i, Index k) { top(i, k) = 0; });
  } else {
    Lapack<Scalar>::multiply(Op::plain, data.r.block(0, 0, n, n), Op::plain, y, top, -1, 1);
  }
  const MatrixRef<Real<Scalar>> norms{call.reals(p), p, 1, 1, p};
  for (Index k = 0; k < p; ++k)
    norms(k, 0) = safe_norm_of(residual.columns(k, 1), data.exponents[n + k]);
  for_entries(y, [&](Index i, Index k) {
    scale_by_power_of_two(y.block(i, k, 1, 1), system.exponents[n + k] - system.exponents[i]);
  });
  if (outputs.r) r11.set_exponents(0);
  if (!is_finite(y) || !is_finite(norms) || !is_finite(r11.r))
    return {Status::non_finite, unknown_rank, joint.method};

  call.copy(outputs.solution, y.as_const());
  call.copy_reals(outputs.residual_norms, norms.data);
  if (outputs.r) call.copy(*outputs.r, r11.r.as_const());
  return {Status::ok, rank, joint.method};
}

SKINNYQR_INSTANTIATE(struct LeastSquares);

}  // namespace skinnyqr::impl
