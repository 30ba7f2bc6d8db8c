// The public call householder, which overwrites X with R and the reflectors as LAPACK's geqrf does.
// The full Q is H_1 ... H_k, with H_j = I - tau_j v_j v_j^H. v_j is 0 above row j and 1 in row j,
// and its other entries are stored below X's diagonal.
//
// The reflectors are reconstructed from the thin Q, after Ballard, Demmel, Grigori, Jacquelin,
// Nguyen and Solomonik. For a diagonal S of signs, the LU factorization Q - [S; 0] = V U gives
// reflectors V whose product has Q S as its first columns. Each sign is opposite to that of its
// pivot, so no pivot is below 1 in magnitude and no rows need be exchanged.
// 1. Orthonormalize X up to the last pass, which leaves Q = Y * last^-1 (see AlmostQ).
// 2. Gather the first n rows, and compute their LU factors on the host. tau_j = -U_jj S_jj.
// 3. One pass writes Y (U * last)^-1, which is V below the first n rows.
// 4. Overwrite the first n rows with S R and the top of V.
//
// An X with no more rows than columns is small, and goes to geqrf instead.
#include "dense/conditioning.hpp"
#include "runtime/passes.hpp"
#include "tasks/explicit_q.hpp"
#include "tasks/leading_rows.hpp"

namespace skinnyqr::impl::tasks {
namespace {

/// a <- a r^-1, for an upper triangular r.
template <class Scalar>
void divide_rows(Arena& arena, const MatrixRef<Scalar>& a, const MatrixRef<Scalar>& r) {
  const Arena::Scope scope(arena);
  const auto adjoint = arena.zeros<Scalar>(a.cols, a.rows);
  for_entries(a, [&](Index i, Index j) { adjoint(j, i) = conj_of(a(i, j)); });
  Lapack<Scalar>::solve(r, adjoint, Op::adjoint);
  for_entries(a, [&](Index i, Index j) { a(i, j) = conj_of(adjoint(j, i)); });
}

/// a <- the LU factors of a - diag(signs), choosing each sign to enlarge its pivot.
template <class Scalar>
void lu_with_chosen_signs(const MatrixRef<Scalar>& a, Real<Scalar>* signs) {
  for (Index j = 0; j < a.cols; ++j) {
    signs[j] = std::real(a(j, j)) < 0 ? 1 : -1;
    a(j, j) -= signs[j];
    for (Index i = j + 1; i < a.rows; ++i) a(i, j) /= a(j, j);
    for (Index c = j + 1; c < a.cols; ++c) {
      for (Index i = j + 1; i < a.rows; ++i) a(i, c) -= a(i, j) * a(j, c);
    }
  }
}

/// Step 2. `top` holds the first n rows of Y on entry, and those of the result on return. `divisor`
/// receives U * last.
template <class Scalar>
void reconstruct(Arena& arena, const AlmostQ<Scalar>& q, const MatrixRef<Scalar>& top,
                 const MatrixRef<Scalar>& tau, const MatrixRef<Scalar>& divisor) {
  const Index n = top.cols;
  for (Index j = 0; j < n; ++j) scale_by_power_of_two(top.columns(j, 1), -q.y_exponents[j]);
  divide_rows(arena, top, q.last);
  auto* signs = arena.take<Real<Scalar>>(n);
  lu_with_chosen_signs(top, signs);

  const auto u = copy_of(arena, top);
  zero_below_diagonal(u);
  Lapack<Scalar>::multiply(Op::plain, u, Op::plain, q.last, divisor);
  for (Index j = 0; j < n; ++j) tau(j, 0) = -u(j, j) * signs[j];

  const auto r = q.r.copy(arena);
  r.set_exponents(0);
  clamp_to_finite(r.r);
  for_entries(top, [&](Index i, Index j) {
    if (i <= j) top(i, j) = r.r(i, j) * signs[i];
  });
}

/// Steps 1 to 3. `top` receives the result's first n rows, which the caller must write to x.
template <class Scalar>
Result of_tall_matrix(const ActiveCall<Scalar>& call, const LeadingRows<Scalar>& leading,
                      const MatrixRef<Scalar>& x, MatrixRef<Scalar>& top,
                      const MatrixRef<Scalar>& tau) {
  if (is_complex<Scalar>) require_tile_for_product(call, x);
  const AlmostQ<Scalar> q = almost_orthonormalize<Scalar>(call, {nullptr, 0, x, {}, {}, {}});
  if (q.result.status != Status::ok) return q.result;
  top = leading.gather(x.as_const());
  const auto divisor = call.zeros(x.cols, x.cols);
  call.collectives().on_first_rank(
      [&] {
        reconstruct(call.arena(), q, top, tau, divisor);
        // The kernel's triangular solve needs a real diagonal, so in complex arithmetic the pass
        // multiplies by the inverse. That is accurate, since the divisor is well conditioned.
        if (is_complex<Scalar> && !Lapack<Scalar>::invert(divisor))
          throw std::logic_error("skinnyqr: internal error: a pivot of size 1 is singular");
      },
      top, tau, divisor);
  const auto factor = call.transfers().to_device(divisor);
  store_pass(call, q.y, is_complex<Scalar> ? multiply_by(factor) : solve_with(factor), x);
  return q.result;
}

/// Runs geqrf on `a`, a host copy of all of X, with its columns scaled into range.
template <class Scalar>
Result of_small_matrix(const ActiveCall<Scalar>& call, const MatrixRef<Scalar>& a,
                       const MatrixRef<Scalar>& tau) {
  if (!is_finite(a)) return {Status::non_finite, unknown_rank, Method::tsqr};
  const Index n = a.cols;
  int rank = 0;
  call.collectives().on_first_rank(
      [&] {
        Arena& arena = call.arena();
        const auto r = ScaledFactor<Scalar>::zeros(arena, n);
        ScaledFactor<Scalar>{a, r.exponents}.normalize();
        Lapack<Scalar>::householder(arena, a, tau.data);
        assign(r.r.block(0, 0, a.rows, n), a);
        zero_below_diagonal(r.r);
        rank = rank_of(arena, r.r, rank_tolerance<Scalar>(call.options(), n));
        r.set_exponents(0);
        for_entries(a, [&](Index i, Index j) {
          if (i <= j) a(i, j) = r.r(i, j);
        });
      },
      a, tau, rank);
  if (!is_finite(a)) return {Status::non_finite, unknown_rank, Method::tsqr};
  return {Status::ok, std::min(rank, int(a.rows)), Method::tsqr};
}

}  // namespace

template <class Scalar>
Result householder(Context<Scalar>& context, MatrixRef<Scalar> x, MatrixRef<Scalar> tau,
                   const Options& options, bool tau_may_be_longer) {
  Arguments arguments("householder", options);
  arguments.tall({"X", x});
  arguments.output({"X", x}, x.rows, x.cols);
  arguments.output({"tau", tau}, tau.rows, 1);
  arguments.apart({"tau", tau}, {{"X", x}});
  const ActiveCall<Scalar> call(context, arguments,
                                CallSize{x.rows, x.cols, 0, tau.rows}.changing_in_steps());
  const Index k = std::min(call.collectives().global_rows(), x.cols);
  if (tau_may_be_longer) tau.rows = std::min(tau.rows, k);
  if (tau.rows != k) {
    throw_misuse("householder", "tau has " + std::to_string(tau.rows) +
                                    " entries, but must have min(m, n) = " + std::to_string(k));
  }
  if (tau.empty()) return {Status::ok, 0, options.method};

  const LeadingRows<Scalar> leading(call, x.rows, tau.rows);
  const auto taus = call.zeros(tau.rows, 1);
  const bool tall = call.collectives().global_rows() > x.cols;
  MatrixRef<Scalar> top = tall ? MatrixRef<Scalar>{} : leading.gather(x.as_const());
  const Result result =
      tall ? of_tall_matrix(call, leading, x, top, taus) : of_small_matrix(call, top, taus);
  if (result.status != Status::ok) return result;
  leading.scatter(top, x);
  call.transfers().copy(tau, taus.as_const());
  return result;
}

SKINNYQR_INSTANTIATE_FUNCTION(householder);

}  // namespace skinnyqr::impl::tasks
