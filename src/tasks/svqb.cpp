// The public call svqb, which returns SVQB2's own factors: X B = Q and X = Q Z.
// 1. Run SVQB2 (methods/svqb.hpp), which gives B and Z for X with unit columns.
// 2. With W the left singular vectors of Z, set B <- B W and Z <- W^H Z. W's columns past the
//    matrix rank are zeroed first.
// 3. Undo the scaling of the columns. sigma receives the singular values of the resulting Z.
#include "methods/svqb.hpp"

#include "runtime/scaling.hpp"
#include "tasks/spectrum.hpp"

namespace skinnyqr::impl::tasks {

template <class Scalar>
Result svqb(Context<Scalar>& context, MatrixRef<const Scalar> x, MatrixRef<Scalar> b,
            MatrixRef<Scalar> z, MatrixRef<Real<Scalar>> sigma, const Options& options) {
  Arguments arguments("svqb", options);
  arguments.tall({"X", x});
  arguments.output({"B", b}, x.cols, x.cols);
  arguments.output({"Z", z}, x.cols, x.cols);
  arguments.output({"sigma", sigma}, x.cols, 1);
  arguments.apart({"B", b}, {{"X", x}, {"Z", z}, {"sigma", sigma}});
  arguments.apart({"Z", z}, {{"X", x}, {"sigma", sigma}});
  arguments.apart({"sigma", sigma}, {{"X", x}});
  const ActiveCall<Scalar> call(context, arguments, {x.rows, x.cols});
  if (x.cols == 0) return {Status::ok, 0, Method::svqb2};

  const Index n = x.cols;
  SvqbFactors<Scalar> unit{call.zeros(n, n), call.zeros(n, n)};
  const auto scaled_z = ScaledFactor<Scalar>::zeros(call.arena(), n);
  Real<Scalar>* norms = call.reals(n);
  Operand<Scalar> operand(x);
  bool succeeded = false;
  const Status status = with_safe_scales(call, operand, scaled_z.exponents, norms,
                                         [&] { succeeded = svqb2(call, operand, 0, unit, norms); });
  if (status != Status::ok || !succeeded) {
    return {status == Status::ok ? Status::breakdown : status, unknown_rank, Method::svqb2};
  }

  // Step 2 puts the directions in order of singular value, and drops those below the tolerance.
  const auto plain_b = call.zeros(n, n);
  int rank = 0;
  call.collectives().on_first_rank(
      [&] {
        const auto rotation = call.zeros(n, n);
        Real<Scalar>* strengths = call.reals(n);
        Lapack<Scalar>::svd(call.arena(), copy_of(call.arena(), unit.z), strengths, rotation);
        const auto tolerance =
            std::max(rank_tolerance<Scalar>(call.options(), n), gram_noise<Scalar>(n));
        rank = count_significant(strengths, n, tolerance);
        set_zero(rotation.columns(rank, n - rank));
        Lapack<Scalar>::multiply(Op::plain, unit.b, Op::plain, rotation, plain_b);
        Lapack<Scalar>::multiply(Op::adjoint, rotation, Op::plain, unit.z, scaled_z.r);
      },
      rank, plain_b, scaled_z.r);

  for_entries(plain_b, [&](Index i, Index j) {
    plain_b(i, j) = norms[i] > 0 ? plain_b(i, j) / norms[i] : Scalar(0);
    scaled_z.r(i, j) *= norms[j];
  });
  for (Index i = 0; i < n; ++i)
    scale_by_power_of_two(plain_b.block(i, 0, 1, n), -scaled_z.exponents[i]);
  const Spectrum<Scalar> spectrum(call, scaled_z);
  std::fill(spectrum.values.data + rank, spectrum.values.data + n, Real<Scalar>(0));
  scaled_z.set_exponents(0);
  if (!is_finite(plain_b) || !is_finite(scaled_z.r) || !is_finite(spectrum.values)) {
    return {Status::non_finite, unknown_rank, Method::svqb2};
  }
  call.transfers().copy(b, plain_b.as_const());
  call.transfers().copy(z, scaled_z.r.as_const());
  call.transfers().copy(sigma, spectrum.values.data);
  return {Status::ok, rank, Method::svqb2};
}

SKINNYQR_INSTANTIATE_FUNCTION(svqb);

}  // namespace skinnyqr::impl::tasks
