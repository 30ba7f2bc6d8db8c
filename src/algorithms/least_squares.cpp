#include "algorithms/least_squares.hpp"

#include "dense/small_least_squares.hpp"

namespace skinnyqr::impl {
namespace {

/// Adds the rows sqrt(ridge) I.
template <class Scalar>
void add_ridge(const Call<Scalar>& call, const ScaledFactor<Scalar>& factor) {
  const Step step(call);
  const auto penalty = ScaledFactor<Scalar>::zeros(call.arena(), factor.r.cols);
  for (Index j = 0; j < factor.r.cols; ++j) {
    penalty.r(j, j) =
        Real<Scalar>(std::frexp(std::sqrt(call.options().ridge), &penalty.exponents[j]));
  }
  factor.absorb(call.arena(), penalty);
}

/// The norm of column k's residual, which is held like that column of the factor. Weights can carry
/// even the rounding errors of a perfect fit out of range; those count as zero.
template <class Scalar>
Real<Scalar> residual_norm(const ScaledFactor<Scalar>& joint, const MatrixRef<Scalar>& x, Index k,
                           const MatrixRef<Scalar>& residual) {
  const int exponent = joint.exponents[x.rows + k];
  const Real<Scalar> held = safe_norm_of(residual);
  const Real<Scalar> norm = times_power_of_two(held, exponent);
  if (!std::isinf(norm)) return norm;
  Real<Scalar> terms = norm_of(joint.r.columns(x.rows + k, 1));
  for (Index j = 0; j < x.rows; ++j)
    terms += norm_of(joint.r.columns(j, 1)) *
             std::ldexp(std::abs(x(j, k)), joint.exponents[j] - exponent);
  return held <= 16 * eps<Scalar> * terms ? 0 : norm;
}

/// [R11 R12; 0 R22] is the factor of [A B], and the solution is R11 \ R12. Returns the rank of r,
/// which comes in as R11 and takes the ridge.
template <class Scalar>
int solve_from_factor(const Call<Scalar>& call, const ScaledFactor<Scalar>& joint,
                      const ScaledFactor<Scalar>& r, const MatrixRef<Scalar>& x,
                      Real<Scalar>* norms) {
  const Index n = x.rows;
  const Index p = x.cols;
  const double ridge = n > 0 ? call.options().ridge : 0;
  const auto rank_at = [&](const MatrixRef<Scalar>& a, Real<Scalar> tolerance, Index most) {
    return n == 0 ? 0 : int(std::min<Index>(rank_of(call.arena(), a, tolerance), most));
  };
  auto tolerance = rank_tolerance<Scalar>(call.options(), n);
  if (ridge > 0) add_ridge(call, r);
  const int rank = rank_at(r.r, tolerance, ridge > 0 ? n : call.global_rows());
  // A ridge that gives full rank leaves only rounding errors to be cut from A.
  if (rank == n) tolerance = std::min(tolerance, rank_tolerance<Scalar>({}, n));
  const int rank_of_a =
      ridge > 0 ? rank_at(joint.r.block(0, 0, n, n), tolerance, call.global_rows()) : rank;

  // B - A x, rotated, is [R12 - R11 x; R22].
  const auto residual = copy_of(call.arena(), joint.r.columns(n, p));
  SmallLeastSquares<Scalar>(call.arena(), joint, n, rank_of_a, ridge)
      .solve(x, residual.block(0, 0, n, p));
  for (Index k = 0; k < p; ++k) norms[k] = residual_norm(joint, x, k, residual.columns(k, 1));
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
  joint.factor.normalize();
  const auto x = call.zeros(n, p);
  const MatrixRef<Real<Scalar>> norms{call.reals(p), p, 1, 1, p};
  const auto r = outputs.r ? call.zeros(n, n) : MatrixRef<Scalar>{};
  int rank = 0;
  call.on_first_rank(
      [&] {
        const auto factor = joint.factor.leading(n).copy(call.arena());
        rank = solve_from_factor(call, joint.factor, factor, x, norms.data);
        factor.set_exponents(0);
        assign(r, factor.r);
      },
      rank, x, HostArray{norms.data, p}, r);
  if (!is_finite(x) || !is_finite(norms) || !is_finite(r))
    return {Status::non_finite, unknown_rank, joint.method};

  call.copy(outputs.solution, x.as_const());
  call.copy_reals(outputs.residual_norms, norms.data);
  if (outputs.r) call.copy(*outputs.r, r.as_const());
  return {Status::ok, rank, joint.method};
}

SKINNYQR_INSTANTIATE(struct LeastSquares);

}  // namespace skinnyqr::impl
