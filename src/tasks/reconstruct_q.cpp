// The public call reconstruct_q: Q = X R^-1, for an R that the user supplies. One pass checks that
// Q will be finite, and a second writes it.
#include "tasks/given_factor.hpp"

namespace skinnyqr::impl::tasks {

template <class Scalar>
Result reconstruct_q(Context<Scalar>& context, MatrixRef<const Scalar> x, MatrixRef<const Scalar> r,
                     MatrixRef<Scalar> q, const Options& options) {
  Arguments arguments("reconstruct_q", options);
  arguments.tall({"X", x});
  arguments.extents({"R", r}, x.cols, x.cols);
  arguments.output({"Q", q}, x.rows, x.cols);
  const bool in_place =
      q.data == x.data && q.row_stride == x.row_stride && q.col_stride == x.col_stride;
  arguments.apart({"Q", q}, {{"R", r}, {"X", in_place ? MatrixRef<const Scalar>{} : x}});
  const ActiveCall<Scalar> call(context, arguments, {x.rows, x.cols});
  if (x.cols == 0) return without_rank(Status::ok);
  MatrixRef<Scalar> triangle;
  if (const Status status = read_triangle(call, r, triangle); status != Status::ok)
    return without_rank(status);
  Operand<Scalar> operand(x);
  const auto steps = scaled_solve(call, operand, triangle);
  // Form Q^H Q without storing Q, so that NaN or overflow leaves the output as it was.
  if (!is_finite(call.transfers().to_host(gram_pass(call, operand, steps))))
    return without_rank(Status::non_finite);
  store_pass(call, operand, steps, q);
  return without_rank(Status::ok);
}

SKINNYQR_INSTANTIATE_FUNCTION(reconstruct_q);

}  // namespace skinnyqr::impl::tasks
