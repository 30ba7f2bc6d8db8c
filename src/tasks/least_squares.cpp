// The public call least_squares, which minimizes sum_i w_i |(A x - b)_i|^2 + ridge |x|^2 for each
// column b of B.
// 1. Factor the weighted [A B], centred if there is an intercept, as [R11 R12; 0 R22]. The
//    remaining steps need only this factor, and run on MPI rank 0.
// 2. Find the matrix rank of R11, with and without the ridge.
// 3. Solve for x, the residual norms and any standard errors (dense/regression.hpp). At full rank
//    and with no ridge, x = R11^-1 R12.
// 4. Broadcast the results, and write them if all are finite.
#include "tasks/least_squares.hpp"

#include "dense/regression.hpp"
#include "runtime/passes.hpp"
#include "tasks/centring.hpp"

namespace skinnyqr::impl::tasks {
namespace {

/// Replaces `factor` by the triangular factor of [factor; sqrt(ridge) I].
template <class Scalar>
void add_ridge(const ActiveCall<Scalar>& call, const ScaledFactor<Scalar>& factor) {
  const Step step(call);
  const auto penalty = ScaledFactor<Scalar>::zeros(call.arena(), factor.r.cols);
  for (Index j = 0; j < factor.r.cols; ++j) {
    penalty.r(j, j) =
        Real<Scalar>(std::frexp(std::sqrt(call.options().ridge), &penalty.exponents[j]));
  }
  factor.absorb(call.arena(), {penalty});
}

struct MatrixRanks {
  int of_a, with_ridge;
};

/// The numerical ranks of A and of [A; sqrt(ridge) I]. r is the factor of A, and `highest` is the
/// largest rank that A's number of rows allows.
template <class Scalar>
MatrixRanks find_matrix_ranks(const ActiveCall<Scalar>& call, const ScaledFactor<Scalar>& r,
                              Index highest) {
  const Index n = r.r.cols;
  if (n == 0) return {0, 0};
  const auto rank_at = [&](const MatrixRef<Scalar>& a, Real<Scalar> tolerance, Index most) {
    return int(std::min<Index>(rank_of(call.arena(), a, tolerance), most));
  };
  auto tolerance = rank_tolerance<Scalar>(call.options(), n);
  if (call.options().ridge == 0) {
    const int rank = rank_at(r.r, tolerance, highest);
    return {rank, rank};
  }
  const Step step(call);
  const auto with_ridge = r.copy(call.arena());
  add_ridge(call, with_ridge);
  const int rank = rank_at(with_ridge.r, tolerance, n);
  // If the ridge gives full rank, only directions at the level of rounding are dropped from A,
  // however large the user's tolerance is.
  if (rank == n && !call.options().basic_solution)
    tolerance = std::min(tolerance, rank_tolerance<Scalar>({}, n));
  return {rank_at(r.r, tolerance, highest), rank};
}

}  // namespace

template <class Scalar>
Fit least_squares(Context<Scalar>& context, MatrixRef<const Scalar> a, MatrixRef<const Scalar> b,
                  std::optional<MatrixRef<const Real<Scalar>>> weights,
                  const LeastSquaresOutputs<Scalar>& outputs, const Options& options) {
  Operand<Scalar> joint(a, b);
  joint.weights = weights.value_or(MatrixRef<const Real<Scalar>>{});
  Arguments arguments("least_squares", options, Intercept::allowed);
  arguments.tall({"A", a});
  arguments.tall({"B", b});
  arguments.extents({"B", b}, a.rows, b.cols);
  if (weights) arguments.extents({"weights", *weights}, a.rows, 1);
  const Footprint row_weights("weights", joint.weights);  // nvcc garbles this one in braces
  check_fit(arguments, outputs, a.cols, b.cols, {{"A", a}, {"B", b}, row_weights});
  const ActiveCall<Scalar> call(context, arguments,
                                {a.rows, a.cols + b.cols, 0, variant_of_fit(outputs)});
  Index rows = 0;
  if (outputs.standard_errors)
    call.collectives().on_each_rank([&] { rows = rows_that_count(call, joint); });
  const int rhs_count = int(b.cols);
  const auto found = options.intercept ? factorize_centred(options.method, call, joint, rhs_count)
                                       : factorize(options.method, call, joint, rhs_count);
  return write_fit(call, found, double(rows), outputs);
}

template <class Scalar>
void check_fit(Arguments& arguments, const LeastSquaresOutputs<Scalar>& outputs, Index n, Index p,
               std::initializer_list<Footprint> inputs) {
  const Index unknowns = n + (arguments.options().intercept ? 1 : 0);
  const Footprint solution("solution", outputs.solution);
  const Footprint norms("residual_norms", outputs.residual_norms);
  const Footprint r("R", outputs.r.value_or(MatrixRef<Scalar>{}));
  const Footprint errors("standard_errors",
                         outputs.standard_errors.value_or(MatrixRef<Real<Scalar>>{}));
  if (unknowns > n && solution.rows == n) {
    arguments.fail("solution has " + std::to_string(n) + " rows, but with an intercept must have " +
                   std::to_string(unknowns));
  }
  arguments.output(solution, unknowns, p);
  arguments.output(norms, p, 1);
  if (outputs.r) arguments.output(r, unknowns, unknowns);
  if (outputs.standard_errors) arguments.output(errors, unknowns, p);
  arguments.apart(solution, {norms});
  arguments.apart(r, {solution, norms});
  arguments.apart(errors, {solution, norms, r});
  for (const Footprint& input : inputs) arguments.apart(input, {solution, norms, r, errors});
}

template <class Scalar>
Fit write_fit(const ActiveCall<Scalar>& call, const Factorization<Scalar>& joint, double rows,
              const LeastSquaresOutputs<Scalar>& outputs) {
  constexpr double unknown = std::numeric_limits<double>::quiet_NaN();
  if (joint.status != Status::ok) return {joint.failure(), unknown};
  Arena& arena = call.arena();
  const Means<Scalar>* const means = joint.means ? &*joint.means : nullptr;
  const Index unknowns = outputs.solution.rows;
  const Index p = outputs.solution.cols;
  const Index n = joint.factor.r.cols - p;
  const bool with_errors = outputs.standard_errors.has_value();
  if (with_errors) rows = call.collectives().sum_over_ranks(rows);
  joint.factor.normalize();
  const auto x = call.zeros(unknowns, p);
  const auto norms = arena.zeros<Real<Scalar>>(p, 1);
  const auto errors = arena.zeros<Real<Scalar>>(unknowns, with_errors ? p : 0);
  const auto r = outputs.r ? call.zeros(unknowns, unknowns) : MatrixRef<Scalar>{};
  Fit fit{{Status::ok, 0, joint.method}, unknown};
  call.collectives().on_first_rank(
      [&] {
        // Centred columns may be dependent up to the rounding of their entries. The basic solution
        // zeroes such columns. The minimum-norm solution spreads a coefficient over them, so for
        // it they are made exactly dependent.
        const auto significant =
            joint.without_negligible_columns(call, n, !call.options().basic_solution);
        const MatrixRanks ranks =
            find_matrix_ranks(call, significant.leading(n), joint.highest_rank(call));
        fit.rank = call.options().basic_solution ? ranks.of_a : ranks.with_ridge;
        if (means != nullptr && means->weight > 0) ++fit.rank;

        Regression<Scalar> regression(arena, significant, means, n, ranks.of_a, call.options());
        regression.solve(x);
        if (significant.r.data != joint.factor.r.data)
          regression.measure_residuals_on(joint.factor, x);
        if (with_errors) fit.degrees_of_freedom = regression.find_standard_errors(rows, errors);
        regression.write_residual_norms(norms.data);

        if (!outputs.r) return;
        const auto factor = joint.factor.leading(n).copy(arena);
        if (call.options().ridge > 0) add_ridge(call, factor);
        factor.set_exponents(0);
        if (means == nullptr) return assign(r, factor.r);
        add_border<Scalar>(factor.r, *means, nullptr, r);
      },
      fit.rank, fit.degrees_of_freedom, x, HostArray{norms.data, p},
      HostArray{errors.data, errors.rows * errors.cols}, r);
  if (!is_finite(x) || !is_finite(norms) || !is_finite(r) || !is_finite(errors))
    return {{Status::non_finite, unknown_rank, joint.method}, fit.degrees_of_freedom};

  call.transfers().copy(outputs.solution, x.as_const());
  call.transfers().copy(outputs.residual_norms, norms.data);
  if (outputs.r) call.transfers().copy(*outputs.r, r.as_const());
  if (with_errors) call.transfers().copy(*outputs.standard_errors, errors.data);
  return fit;
}

SKINNYQR_INSTANTIATE_FUNCTION(least_squares);
SKINNYQR_INSTANTIATE_FUNCTION(check_fit);
SKINNYQR_INSTANTIATE_FUNCTION(write_fit);

}  // namespace skinnyqr::impl::tasks
