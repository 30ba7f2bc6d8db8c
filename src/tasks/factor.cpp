// The public calls factor and factor_pivoted: the R of X = Q R or X P = Q R, without Q. They factor
// X by the chosen method, centred if there is an intercept, and write_factor does the rest on the
// host. R's columns depend on each other as X's do, so pivoting works on R and needs no further
// pass.
#include "tasks/factor.hpp"

#include "dense/pivoting.hpp"
#include "tasks/centring.hpp"

namespace skinnyqr::impl::tasks {

template <class Scalar>
Result factor(Context<Scalar>& context, MatrixRef<const Scalar> x,
              const FactorOutputs<Scalar>& outputs, const Options& options) {
  const Footprint input("X", x), r("R", outputs.r);
  const Footprint order("permutation", outputs.permutation.value_or(MatrixRef<int>{}));
  Arguments arguments(outputs.permutation ? "factor_pivoted" : "factor", options,
                      Intercept::allowed);
  arguments.tall(input);
  arguments.output(r, x.cols, x.cols);
  arguments.apart(r, {input});
  if (outputs.permutation) arguments.output(order, x.cols, 1);
  arguments.apart(order, {input, r});
  arguments.means(outputs.means, x.cols, {input, r, order});
  const ActiveCall<Scalar> call(context, arguments, {x.rows, x.cols});
  const Operand<Scalar> operand(x);
  const auto found = options.intercept ? factorize_centred(options.method, call, operand)
                                       : factorize(options.method, call, operand);
  return write_factor(call, found, outputs);
}

template <class Scalar>
Result write_factor(const ActiveCall<Scalar>& call, const Factorization<Scalar>& found,
                    const FactorOutputs<Scalar>& outputs) {
  if (found.status != Status::ok) return found.failure();
  const Result result{Status::ok, found.rank(call), found.method};
  const ScaledFactor<Scalar>& factor = found.factor;
  const Index n = factor.r.cols;
  int* order = call.arena().template take<int>(n);
  if (outputs.permutation && n > 0) {
    call.collectives().on_first_rank(
        [&] {
          pivot(call.arena(), factor, found.without_negligible_columns(call, n), result.rank,
                order);
        },
        factor.r, HostArray{factor.exponents, n}, HostArray{order, n});
  }
  factor.set_exponents(0);
  MatrixRef<Scalar> r = factor.r;
  // Only an accumulator's R can be larger. It receives the bordered factor (see centring.hpp).
  if (found.means && outputs.r.cols > n) {
    r = call.zeros(n + 1, n + 1);
    add_border(factor.r, *found.means,
               outputs.means ? found.means->rounded(call.arena()).data : nullptr, r);
  }
  if (!is_finite(r)) return {Status::non_finite, unknown_rank, found.method};
  call.transfers().copy(outputs.r, r.as_const());
  if (outputs.permutation) call.transfers().copy(*outputs.permutation, order);
  found.write_means(call, outputs.means);
  return result;
}

SKINNYQR_INSTANTIATE_FUNCTION(factor);
SKINNYQR_INSTANTIATE_FUNCTION(write_factor);

}  // namespace skinnyqr::impl::tasks
