// The public calls for the paper's Gram kernels. Each forms G = Y^H Y in one pass, and writes G
// only if it is finite: gram for Y = X, gram_of_solve for Y = X R^-1, and gram_of_product for
// Y = X B.
#include "tasks/given_factor.hpp"

namespace skinnyqr::impl::tasks {
namespace {

template <class Scalar>
Result write_if_finite(const ActiveCall<Scalar>& call, const MatrixRef<Scalar>& result,
                       const MatrixRef<Scalar>& g) {
  if (!is_finite(result)) return without_rank(Status::non_finite);
  call.transfers().copy(g, result.as_const());
  return without_rank(Status::ok);
}

template <class Scalar>
Result write_gram(const ActiveCall<Scalar>& call, const Operand<Scalar>& x,
                  const GramSteps<Scalar>& steps, const MatrixRef<Scalar>& g) {
  return write_if_finite(call, call.transfers().to_host(gram_pass(call, x, steps)), g);
}

/// G <- X^H X. Tiny or huge columns take further passes, with scales (runtime/scaling.hpp). For
/// tiny ones the reason is that subnormal sums are slow and lose digits.
template <class Scalar>
Result write_plain_gram(const ActiveCall<Scalar>& call, Operand<Scalar> x,
                        const MatrixRef<Scalar>& g) {
  const int n = x.columns();
  const auto result = call.zeros(n, n);
  int* exponents = call.arena().template zeros<int>(n, 1).data;
  Real<Scalar>* norms = call.reals(n);
  const Status status = with_safe_scales(call, x, exponents, norms, [&] {
    call.transfers().copy(result, gram_pass(call, x, {}).as_const());
    for (int j = 0; j < n; ++j) norms[j] = std::sqrt(std::real(result(j, j)));
  });
  if (status != Status::ok) return without_rank(status);
  for_entries(result, [&](Index i, Index j) {
    scale_by_power_of_two(result.block(i, j, 1, 1), exponents[i] + exponents[j]);
  });
  return write_if_finite(call, result, g);
}

}  // namespace

template <class Scalar>
Result gram(Context<Scalar>& context, MatrixRef<const Scalar> x, MatrixRef<Scalar> g,
            const Options& options) {
  Arguments arguments("gram", options);
  arguments.tall({"X", x});
  arguments.output({"G", g}, x.cols, x.cols);
  arguments.apart({"G", g}, {{"X", x}});
  const ActiveCall<Scalar> call(context, arguments, {x.rows, x.cols});
  return g.empty() ? without_rank(Status::ok) : write_plain_gram(call, Operand<Scalar>(x), g);
}

template <class Scalar>
Result gram_of_solve(Context<Scalar>& context, MatrixRef<const Scalar> x, MatrixRef<const Scalar> r,
                     MatrixRef<Scalar> g, const Options& options) {
  Arguments arguments("gram_of_solve", options);
  arguments.tall({"X", x});
  arguments.extents({"R", r}, x.cols, x.cols);
  arguments.output({"G", g}, x.cols, x.cols);
  arguments.apart({"G", g}, {{"X", x}, {"R", r}});
  const ActiveCall<Scalar> call(context, arguments, {x.rows, x.cols});
  if (g.empty()) return without_rank(Status::ok);
  MatrixRef<Scalar> triangle;
  if (const Status status = read_triangle(call, r, triangle); status != Status::ok)
    return without_rank(status);
  Operand<Scalar> operand(x);
  const auto steps = scaled_solve(call, operand, triangle);
  return write_gram(call, operand, steps, g);
}

template <class Scalar>
Result gram_of_product(Context<Scalar>& context, MatrixRef<const Scalar> x,
                       MatrixRef<const Scalar> b, MatrixRef<Scalar> g, const Options& options) {
  Arguments arguments("gram_of_product", options);
  arguments.tall({"X", x});
  arguments.tall({"B", b});
  arguments.extents({"B", b}, x.cols, b.cols);
  arguments.output({"G", g}, b.cols, b.cols);
  arguments.apart({"G", g}, {{"X", x}, {"B", b}});
  const ActiveCall<Scalar> call(
      context, arguments,
      {x.rows, std::max(x.cols, b.cols), 0, x.cols * (max_columns + 1) + b.cols});
  if (g.empty()) return without_rank(Status::ok);
  return write_gram(call, Operand<Scalar>(x),
                    multiply_by(call.transfers().to_device(call.transfers().to_host(b))), g);
}

SKINNYQR_INSTANTIATE_FUNCTION(gram);
SKINNYQR_INSTANTIATE_FUNCTION(gram_of_solve);
SKINNYQR_INSTANTIATE_FUNCTION(gram_of_product);

}  // namespace skinnyqr::impl::tasks
