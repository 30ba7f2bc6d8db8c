// revealRank, for the Tpetra TSQR adaptor. Given Q and R, it finds the matrix rank from the SVD
// R = U S V^H. Below full rank it sets Q <- Q U and R <- S V^H, so that Q's leading columns span
// the range of Q R.
#include "dense/conditioning.hpp"
#include "runtime/passes.hpp"

namespace skinnyqr::impl::tasks {

template <class Scalar>
Result reveal_rank(Context<Scalar>& context, MatrixRef<Scalar> q, MatrixRef<Scalar> r,
                   const Options& options) {
  Arguments arguments("reveal_rank", options);
  arguments.tall({"Q", q});
  arguments.output({"R", r}, q.cols, q.cols);
  arguments.apart({"R", r}, {{"Q", q}});
  const ActiveCall<Scalar> call(context, arguments, CallSize{q.rows, q.cols}.changing_in_steps());
  if (q.cols == 0) return {Status::ok, 0, options.method};

  const Index n = r.cols;
  const auto u = call.zeros(n, n);
  const auto rotated = call.zeros(n, n);
  int rank = unknown_rank;
  call.collectives().on_first_rank(
      [&] {
        const auto factor = call.transfers().to_host(r);
        if (!is_finite(factor)) return;
        const Index nonzero =
            nonzero_columns(call.arena(), factor, call.arena().template take<int>(n)).cols;
        Real<Scalar>* sigma = call.reals(n);
        Lapack<Scalar>::svd(call.arena(), factor, sigma, u, rotated);
        for_entries(rotated, [&](Index i, Index j) { rotated(i, j) *= sigma[i]; });
        const auto limit = rank_tolerance<Scalar>(call.options(), n) * sigma[0];
        rank = int(std::count_if(sigma, sigma + nonzero,
                                 [&](auto value) { return value > 0 && value >= limit; }));
      },
      rank, u, rotated);
  if (rank == unknown_rank) return {Status::non_finite, unknown_rank, Method::automatic};
  if (rank < n) {
    store_pass(call, Operand<Scalar>(q.as_const()), multiply_by(call.transfers().to_device(u)), q);
    call.transfers().copy(r, rotated.as_const());
  }
  return {Status::ok, rank, Method::automatic};
}

SKINNYQR_INSTANTIATE_FUNCTION(reveal_rank);

}  // namespace skinnyqr::impl::tasks
