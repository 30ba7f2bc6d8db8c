// The public calls multiply (Y = X B), multiply_add (Y += X B) and inner_products (C = X^H Y). Each
// is one pass of the rectangular kernel, with X as the basis, so X may have any width.
#include "runtime/basis_pass.hpp"

namespace skinnyqr::impl::tasks {
namespace {

/// Whether Y is the first columns of X, which is the one overlap that multiply allows.
template <class Scalar>
bool is_leading_part(const MatrixRef<Scalar>& y, const MatrixRef<const Scalar>& x) {
  return y.data == x.data && y.cols <= x.cols && (y.rows == 1 || y.row_stride == x.row_stride) &&
         (y.cols == 1 || y.col_stride == x.col_stride);
}

}  // namespace

template <class Scalar>
Result multiply(Context<Scalar>& context, MatrixRef<const Scalar> x, MatrixRef<const Scalar> b,
                MatrixRef<Scalar> y, bool adds, const Options& options) {
  Arguments arguments(adds ? "multiply_add" : "multiply", options);
  arguments.extents({"X", x}, x.rows, x.cols);
  arguments.tall({"B", b});
  arguments.extents({"B", b}, x.cols, b.cols);
  arguments.output({"Y", y}, x.rows, b.cols);
  arguments.apart({"Y", y},
                  {{"B", b}, {"X", is_leading_part(y, x) ? MatrixRef<const Scalar>{} : x}});
  const ActiveCall<Scalar> call(context, arguments,
                                CallSize{x.rows, b.cols, x.cols}.starting_with_sums(1));

  // The kernel can only subtract, so it computes start - X (-B). Each MPI rank may have a different
  // B, and no rank writes Y if any B is not finite.
  const auto minus_b = call.zeros(b.rows, b.cols), faults = call.zeros(1, 1);
  call.collectives().all_reduce(Join::sum, faults, [&] {
    call.transfers().copy(minus_b, b);
    for_entries(minus_b, [&](Index i, Index j) { minus_b(i, j) = -minus_b(i, j); });
    faults(0, 0) = is_finite(minus_b) ? 0 : 1;
  });
  if (!is_zero(faults)) return without_rank(Status::non_finite);
  if (b.cols == 0) return without_rank(Status::ok);

  // The kernel reads an operand without data as zero.
  const Operand<Scalar> start(adds ? y.as_const()
                                   : MatrixRef<const Scalar>{nullptr, y.rows, y.cols, 1, 0});
  const auto check = basis_pass(
      call, {&x, 1}, start,
      {Update<Scalar>::subtract, Sums<Scalar>::check, call.transfers().to_device(minus_b).data, y});
  return without_rank(is_finite(call.transfers().to_host(check)) ? Status::ok : Status::non_finite);
}

template <class Scalar>
Result inner_products(Context<Scalar>& context, MatrixRef<const Scalar> x,
                      MatrixRef<const Scalar> y, MatrixRef<Scalar> c, const Options& options) {
  Arguments arguments("inner_products", options);
  arguments.extents({"X", x}, x.rows, x.cols);
  arguments.tall({"Y", y});
  arguments.extents({"Y", y}, x.rows, y.cols);
  arguments.output({"C", c}, x.cols, y.cols);
  arguments.apart({"C", c}, {{"X", x}, {"Y", y}});
  const ActiveCall<Scalar> call(context, arguments,
                                CallSize{x.rows, y.cols, x.cols}.as_krylov_step());
  if (c.empty()) {
    call.collectives().call_roll();
    return without_rank(Status::ok);
  }
  const auto products = call.transfers().to_host(
      basis_pass(call, {&x, 1}, Operand<Scalar>(y),
                 {Update<Scalar>::none, Sums<Scalar>::products, nullptr, {}}));
  if (!is_finite(products)) return without_rank(Status::non_finite);
  call.transfers().copy(c, products.as_const());
  return without_rank(Status::ok);
}

SKINNYQR_INSTANTIATE_FUNCTION(multiply);
SKINNYQR_INSTANTIATE_FUNCTION(inner_products);

}  // namespace skinnyqr::impl::tasks
