// The public call svd: X = U diag(sigma) V^H.
// 1. Factor X = Q R without Q, centred if there is an intercept.
// 2. The SVD R = L diag(sigma) V^H gives sigma and V. The code calls L `left`.
// 3. Under options.truncation, choose how many vectors to keep.
// 4. If U is wanted, further passes form U = Q L. An m x n U has room for Q itself. A narrower one
//    is computed from X instead.
#include "tasks/svd.hpp"

#include "runtime/scaling.hpp"
#include "tasks/centring.hpp"
#include "tasks/explicit_q.hpp"
#include "tasks/spectrum.hpp"

namespace skinnyqr::impl::tasks {
namespace {

/// u <- Q, where X = Q R, or X - means = Q R if centred. The factorization's factor is overwritten
/// with the R that belongs to this Q.
template <class Scalar>
Status write_q(const ActiveCall<Scalar>& call, const MatrixRef<const Scalar>& x,
               const Factorization<Scalar>& factorization, const MatrixRef<Scalar>& u) {
  if (!factorization.means) return orthonormalize_into(call, x, factorization, u);
  const Step step(call);
  const auto identity = call.zeros(x.cols, x.cols);
  set_identity(identity);
  multiply_centred(call, x, factorization, identity, u);
  // u holds the centred columns with their scales applied, so its factor has zero exponents.
  Factorization<Scalar> of_u = factorization;
  of_u.factor.exponents = call.arena().template zeros<int>(x.cols, 1).data;
  return orthonormalize_into(call, u.as_const(), of_u, u);
}

/// Forms an m x n U as Q times the left vectors of the R that belongs to Q, and replaces `spectrum`
/// by the SVD of that R. U diag(sigma) V^H then reproduces each column of X to rounding, at any
/// condition number.
template <class Scalar>
Status write_all_left_vectors(const ActiveCall<Scalar>& call, const MatrixRef<const Scalar>& x,
                              const Factorization<Scalar>& factorization,
                              Spectrum<Scalar>& spectrum, const MatrixRef<Scalar>& u) {
  const Status status = write_q(call, x, factorization, u);
  if (status != Status::ok) return status;
  const Spectrum<Scalar> refined(call, factorization.factor);
  refined.align_with(spectrum);
  spectrum = refined;
  // The first SVD's values were finite, so an overflow here is due to rounding alone.
  clamp_to_finite(spectrum.values);
  store_pass(call, Operand<Scalar>(u.as_const()),
             multiply_by(call.transfers().to_device(spectrum.left)), u);
  return Status::ok;
}

/// b <- R^+ L, so that X b = Q L. In exact arithmetic b is V diag(sigma)^-1, but inverting R with
/// unit columns stays accurate when their norms differ widely. A column of L that is mostly outside
/// R's numerical range gives a column of zeros.
template <class Scalar>
void left_vector_coefficients(Arena& arena, const MatrixRef<Scalar>& r,
                              const MatrixRef<Scalar>& left, const MatrixRef<Scalar>& b) {
  using RealType = Real<Scalar>;
  const Index n = r.cols;
  RealType* norms = arena.take<RealType>(n);
  RealType* sigma = arena.take<RealType>(n);
  const auto u = arena.zeros<Scalar>(n, n), vh = arena.zeros<Scalar>(n, n);
  Lapack<Scalar>::svd(arena, with_unit_columns(arena, r, norms), sigma, u, vh);
  const int rank = count_significant(sigma, n, 4 * eps<Scalar>);
  const auto parts = arena.zeros<Scalar>(rank, left.cols);
  Lapack<Scalar>::multiply(Op::adjoint, u.columns(0, rank), Op::plain, left, parts);
  for (Index j = 0; j < left.cols; ++j) {
    if (norm_of(parts.columns(j, 1)) < RealType(0.5)) set_zero(parts.columns(j, 1));
  }
  for_entries(parts, [&](Index i, Index j) { parts(i, j) /= sigma[i]; });
  Lapack<Scalar>::multiply(Op::adjoint, vh.block(0, 0, rank, n), Op::plain, parts, b);
  for_entries(b,
              [&](Index i, Index j) { b(i, j) = norms[i] > 0 ? b(i, j) / norms[i] : Scalar(0); });
}

/// Forms a U of fewer than n columns as X R^+ L, and then orthonormalizes it, because the product's
/// columns are inexact for small singular values and zero for negligible ones.
template <class Scalar>
Status write_leading_left_vectors(const ActiveCall<Scalar>& call, const MatrixRef<const Scalar>& x,
                                  const Factorization<Scalar>& factorization,
                                  const Spectrum<Scalar>& spectrum, const MatrixRef<Scalar>& u) {
  const ScaledFactor<Scalar>& factor = factorization.factor;
  {
    const Step step(call);
    const auto b = call.zeros(x.cols, u.cols);
    call.collectives().on_first_rank(
        [&] {
          left_vector_coefficients(call.arena(), factor.r, spectrum.left.columns(0, u.cols), b);
        },
        b);
    if (factorization.means) {
      multiply_centred(call, x, factorization, b, u);
    } else {
      Operand<Scalar> scaled(x);
      use_scales_of(call, scaled, factor);
      store_pass(call, scaled, multiply_by(call.transfers().to_device(b)), u);
    }
  }
  BlockProblem<Scalar> problem;
  problem.x = u;
  problem.r = MatrixRef<Scalar>{};
  return orthonormalize_block(call, problem, Method::automatic).status;
}

}  // namespace

template <class Scalar>
Result svd(Context<Scalar>& context, MatrixRef<const Scalar> x, const SvdOutputs<Scalar>& outputs,
           const Options& options) {
  const Index vectors = outputs.u ? outputs.u->cols : 0;
  Arguments arguments("svd", options, Intercept::allowed);
  arguments.tall({"X", x});
  check_svd(arguments, outputs, x, x.cols);
  const ActiveCall<Scalar> call(
      context, arguments,
      CallSize{x.rows, x.cols, 0, variant_of_svd(outputs, x.cols)}.changing_in_steps(vectors > 0));
  if (vectors > call.collectives().global_rows()) {
    throw_misuse("svd", "U has " + std::to_string(vectors) + " columns, but X has only " +
                            std::to_string(call.collectives().global_rows()) + " rows");
  }
  const Operand<Scalar> operand(x);
  const auto found = options.intercept ? factorize_centred(options.method, call, operand)
                                       : factorize(options.method, call, operand);
  return write_svd(call, found, x, outputs);
}

template <class Scalar>
void check_svd(Arguments& arguments, const SvdOutputs<Scalar>& outputs, MatrixRef<const Scalar> x,
               Index n) {
  const Footprint input("X", x), sigma("sigma", outputs.sigma), v("V", outputs.v);
  const Footprint u("U", outputs.u.value_or(MatrixRef<Scalar>{nullptr, x.rows, 0}));
  arguments.output(v, n, std::min(v.cols, n));
  arguments.output(sigma, sigma.rows == v.cols ? v.cols : n, 1);
  arguments.output(u, x.rows, std::min(u.cols, n));
  arguments.apart(u, {input, v, sigma});
  arguments.apart(v, {input, sigma});
  arguments.apart(sigma, {input});
  arguments.means(outputs.means, n, {input, sigma, v, u});
}

template <class Scalar>
Result write_svd(const ActiveCall<Scalar>& call, const Factorization<Scalar>& factorization,
                 MatrixRef<const Scalar> x, const SvdOutputs<Scalar>& outputs) {
  if (factorization.status != Status::ok) return factorization.failure();
  const Index n = factorization.factor.r.cols;
  if (n == 0) return {Status::ok, 0, factorization.method};
  auto v = outputs.v, u = outputs.u.value_or(MatrixRef<Scalar>{});
  const bool truncates = call.options().truncation >= 0;
  int rank = truncates ? 0 : factorization.rank(call);
  Spectrum<Scalar> spectrum(call, factorization.factor);
  Status status = is_finite(spectrum.values) ? Status::ok : Status::non_finite;
  if (status == Status::ok && truncates) {
    // One MPI rank decides, since hypot may differ in its last bit between machines.
    call.collectives().on_first_rank([&] { rank = spectrum.needed_for(call.options().truncation); },
                                     rank);
    rank = int(std::min<Index>({rank, v.cols, factorization.highest_rank(call)}));
    v.cols = rank;
    u.cols = std::min<Index>(u.cols, rank);
  }
  if (status == Status::ok && u.cols > 0) {
    status = u.cols == n ? write_all_left_vectors(call, x, factorization, spectrum, u)
                         : write_leading_left_vectors(call, x, factorization, spectrum, u);
  }
  if (status != Status::ok) return {status, unknown_rank, factorization.method};
  call.transfers().copy(v, spectrum.right.columns(0, v.cols).as_const());
  call.transfers().copy(outputs.sigma, spectrum.values.data);
  factorization.write_means(call, outputs.means);
  return {Status::ok, rank, factorization.method};
}

SKINNYQR_INSTANTIATE_FUNCTION(svd);
SKINNYQR_INSTANTIATE_FUNCTION(check_svd);
SKINNYQR_INSTANTIATE_FUNCTION(write_svd);

}  // namespace skinnyqr::impl::tasks
