// Each public call: check the arguments, run the algorithm, write the results.
#include <skinnyqr/impl/calls.hpp>

#include "runtime/scaling.hpp"
#include "tasks/householder_form.hpp"
#include "tasks/least_squares.hpp"
#include "tasks/orthonormalization.hpp"
#include "tasks/singular_values.hpp"

namespace skinnyqr::impl {
namespace {

constexpr Result without_rank(Status status) { return {status, unknown_rank, Method::automatic}; }

/// Only the upper triangle of R is read. Fails if it cannot be divided by.
template <class Scalar>
Status read_triangle(const Call<Scalar>& call, const MatrixRef<const Scalar>& given,
                     MatrixRef<Scalar>& r) {
  r = call.to_host(given);
  zero_below_diagonal(r);
  // The ranks pool what they find, in case they were given different factors.
  const MatrixRef<Scalar> faults = call.zeros(3, 1);
  faults(0, 0) = is_finite(r) ? 0 : 1;
  for (Index j = 0; j < r.cols; ++j) {
    if (std::imag(r(j, j)) != 0) faults(1, 0) = 1;
    if (r(j, j) == Scalar(0)) faults(2, 0) = 1;
  }
  call.all_reduce(Join::maximum, faults);
  if (faults(0, 0) != Scalar(0)) return Status::non_finite;
  if (faults(1, 0) != Scalar(0)) throw_misuse(call.routine(), "the diagonal of R must be real");
  return faults(2, 0) != Scalar(0) ? Status::breakdown : Status::ok;
}

/// The steps for X / R. Both get the same column scales, so that R may span the exponent range.
template <class Scalar>
GramSteps<Scalar> scaled_solve(const Call<Scalar>& call, Operand<Scalar>& x,
                               const MatrixRef<Scalar>& r) {
  const ScaledFactor<Scalar> factor{r, call.arena().template zeros<int>(r.cols, 1).data};
  int* exponents = call.arena().template take<int>(r.cols);
  bool safe = true;
  for (Index j = 0; j < r.cols; ++j) {
    exponents[j] = factor.natural_exponent(j);
    safe &= is_safe_norm<Scalar>(largest_part(r.columns(j, 1)), 1);
  }
  if (!safe) {
    set_column_scales(call, x, exponents);
    for (Index j = 0; j < r.cols; ++j) factor.set_exponent(j, exponents[j]);
  }
  return solve_with(call.to_device(r));
}

template <class Scalar>
Result write_if_finite(const Call<Scalar>& call, const MatrixRef<Scalar>& result,
                       const MatrixRef<Scalar>& g) {
  if (!is_finite(result)) return without_rank(Status::non_finite);
  call.copy(g, result.as_const());
  return without_rank(Status::ok);
}

template <class Scalar>
Result write_gram(const Call<Scalar>& call, const Operand<Scalar>& x,
                  const GramSteps<Scalar>& steps, const MatrixRef<Scalar>& g) {
  return write_if_finite(call, call.to_host(gram_pass(call, x, steps).as_const()), g);
}

/// X^H X. Tiny columns are scaled, since subnormal sums are slow and lose digits.
template <class Scalar>
Result write_plain_gram(const Call<Scalar>& call, Operand<Scalar> x, const MatrixRef<Scalar>& g) {
  const int n = x.columns();
  const auto result = call.zeros(n, n);
  int* exponents = call.arena().template zeros<int>(n, 1).data;
  Real<Scalar>* norms = call.reals(n);
  const Status status = with_safe_scales(call, x, exponents, norms, [&] {
    call.copy(result, gram_pass(call, x, {}).as_const());
    for (int j = 0; j < n; ++j) norms[j] = std::sqrt(std::real(result(j, j)));
  });
  if (status != Status::ok) return without_rank(status);
  for_entries(result, [&](Index i, Index j) {
    scale_by_power_of_two(result.block(i, j, 1, 1), exponents[i] + exponents[j]);
  });
  return write_if_finite(call, result, g);
}

template <class Scalar>
void check_metric(Arguments& arguments, const BlockProblem<Scalar>& problem) {
  const Footprint x("X", problem.x), mx("MX", problem.metric->mx);
  arguments.output(mx, x.rows, x.cols);
  arguments.apart(mx, {x});
  for (int b = 0; b < problem.basis_count; ++b) {
    const Footprint v("V", problem.bases[b]);
    arguments.apart(mx, {v});
    if (problem.metric->m_bases == nullptr) continue;
    const Footprint mv("MV", problem.metric->m_bases[b]);
    arguments.extents(mv, v.rows, v.cols);
    arguments.apart(mv, {x, mx});
  }
}

}  // namespace

template <class Scalar>
Result Calls<Scalar>::factor(Where context, In x, const FactorOutputs<Scalar>& outputs,
                             const Options& options) {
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
  const Call<Scalar> call(context, arguments, {x.rows, x.cols});
  return Factorization<Scalar>::of(options.method, call, Operand<Scalar>(x), 0,
                                   outputs.permutation ? Out{} : outputs.r)
      .write(call, outputs);
}

template <class Scalar>
Result Calls<Scalar>::svqb(Where context, In x, Out b, Out z, RealOut sigma,
                           const Options& options) {
  Arguments arguments("svqb", options);
  arguments.tall({"X", x});
  arguments.output({"B", b}, x.cols, x.cols);
  arguments.output({"Z", z}, x.cols, x.cols);
  arguments.output({"sigma", sigma}, x.cols, 1);
  arguments.apart({"B", b}, {{"X", x}, {"Z", z}, {"sigma", sigma}});
  arguments.apart({"Z", z}, {{"X", x}, {"sigma", sigma}});
  arguments.apart({"sigma", sigma}, {{"X", x}});
  const Call<Scalar> call(context, arguments, {x.rows, x.cols});
  if (x.cols == 0) return {Status::ok, 0, Method::svqb2};
  return SingularValues<Scalar>::svqb(call, x, b, z, sigma);
}

template <class Scalar>
Result Calls<Scalar>::svd(Where context, In x, const SvdOutputs<Scalar>& outputs,
                          const Options& options) {
  const Index vectors = outputs.u ? outputs.u->cols : 0;
  Arguments arguments("svd", options, Intercept::allowed);
  arguments.tall({"X", x});
  SingularValues<Scalar>::check(arguments, outputs, x, x.cols);
  const Call<Scalar> call(context, arguments, {x.rows, x.cols, 0, vectors});
  if (vectors > call.global_rows()) {
    throw_misuse("svd", "U has " + std::to_string(vectors) + " columns, but X has only " +
                            std::to_string(call.global_rows()) + " rows");
  }
  return SingularValues<Scalar>::svd(
      call, Factorization<Scalar>::of(options.method, call, Operand<Scalar>(x)), x, outputs);
}

template <class Scalar>
Result Calls<Scalar>::reveal_rank(Where context, Out q, Out r, const Options& options) {
  Arguments arguments("reveal_rank", options);
  arguments.tall({"Q", q});
  arguments.output({"R", r}, q.cols, q.cols);
  arguments.apart({"R", r}, {{"Q", q}});
  const Call<Scalar> call(context, arguments, {q.rows, q.cols});
  if (q.cols == 0) return {Status::ok, 0, options.method};
  return SingularValues<Scalar>::reveal_rank(call, q, r);
}

template <class Scalar>
Fit Calls<Scalar>::least_squares(Where context, In a, In b, std::optional<RealIn> weights,
                                 const LeastSquaresOutputs<Scalar>& outputs,
                                 const Options& options) {
  Operand<Scalar> joint(a, b);
  joint.weights = weights.value_or(RealIn{});
  Arguments arguments("least_squares", options, Intercept::allowed);
  arguments.tall({"A", a});
  arguments.tall({"B", b});
  arguments.extents({"B", b}, a.rows, b.cols);
  if (weights) arguments.extents({"weights", *weights}, a.rows, 1);
  const Footprint row_weights("weights", joint.weights);  // nvcc garbles this one in braces
  LeastSquares<Scalar>::check(arguments, outputs, a.cols, b.cols,
                              {{"A", a}, {"B", b}, row_weights});
  const Call<Scalar> call(context, arguments,
                          {a.rows, a.cols + b.cols, 0, LeastSquares<Scalar>::variant(outputs)});
  Index rows = 0;
  if (outputs.standard_errors) call.on_each_rank([&] { rows = rows_that_count(call, joint); });
  return LeastSquares<Scalar>::solve(
      call, Factorization<Scalar>::of(options.method, call, joint, int(b.cols)), double(rows),
      outputs);
}

template <class Scalar>
Result Calls<Scalar>::orthonormalize(Where context, const char* routine,
                                     const BlockProblem<Scalar>& problem, const Options& options) {
  const Footprint x("X", problem.x), c("C", problem.c), r("R", problem.r.value_or(Out{}));
  Arguments arguments(routine, options);
  arguments.tall(x);
  arguments.output(x, x.rows, x.cols);
  if (problem.r) arguments.output(r, x.cols, x.cols);
  Index basis = 0;
  for (int b = 0; b < problem.basis_count; ++b) {
    const Footprint v("V", problem.bases[b]);
    arguments.extents(v, x.rows, v.cols);
    for (const Footprint& written : {x, c, r}) arguments.apart(written, {v});
    basis += v.cols;
  }
  arguments.output(c, basis, problem.basis_count > 0 ? x.cols : c.cols);
  arguments.apart(x, {c, r});
  arguments.apart(c, {r});
  if (problem.metric) check_metric(arguments, problem);
  const Call<Scalar> call(context, arguments, {x.rows, x.cols, basis, problem.basis_count});
  return orthonormalize_block(call, problem, options.method);
}

template <class Scalar>
Result Calls<Scalar>::orthonormalize(Where context, Out x, Out r, MatrixRef<int> permutation,
                                     const Options& options) {
  const Footprint tall("X", x), triangle("R", r), order("permutation", permutation);
  Arguments arguments("orthonormalize", options);
  arguments.tall(tall);
  arguments.output(tall, x.rows, x.cols);
  arguments.output(triangle, x.cols, x.cols);
  arguments.output(order, x.cols, 1);
  arguments.apart(tall, {triangle, order});
  arguments.apart(triangle, {order});
  const Call<Scalar> call(context, arguments, {x.rows, x.cols, 0, -1});
  return orthonormalize_pivoted(call, x, r, permutation);
}

template <class Scalar>
Result Calls<Scalar>::householder(Where context, Out x, Out tau, const Options& options) {
  Arguments arguments("householder", options);
  arguments.tall({"X", x});
  arguments.output({"X", x}, x.rows, x.cols);
  arguments.output({"tau", tau}, tau.rows, 1);
  arguments.apart({"tau", tau}, {{"X", x}});
  const Call<Scalar> call(context, arguments, {x.rows, x.cols, 0, tau.rows});
  if (const Index k = std::min(call.global_rows(), x.cols); tau.rows != k) {
    throw_misuse("householder", "tau has " + std::to_string(tau.rows) +
                                    " entries, but must have min(m, n) = " + std::to_string(k));
  }
  return write_householder_form(call, x, tau);
}

template <class Scalar>
Result Calls<Scalar>::apply_q(Where context, In x, In tau, Out c, Apply form,
                              const Options& options) {
  const Index k = tau.rows;
  const In v = x.columns(0, std::min(k, x.cols));
  const auto too_many = [&](Index count, const char* what) {
    return "tau has " + std::to_string(k) + " entries, but X has only " + std::to_string(count) +
           what;
  };
  Arguments arguments("apply_q", options);
  if (form != Apply::q && form != Apply::adjoint)
    arguments.fail("form is " + std::to_string(int(form)) + ", which is neither q nor adjoint");
  if (k > x.cols) arguments.fail(too_many(x.cols, " columns"));
  arguments.tall({"X", v});
  arguments.extents({"tau", tau}, k, 1);
  arguments.output({"C", c}, x.rows, c.cols);
  arguments.apart({"C", c}, {{"X", v}, {"tau", tau}});
  const Call<Scalar> call(context, arguments,
                          {x.rows, std::max(k, columns_a_pass(k)), c.cols, 2 * k + int(form)});
  if (k > call.global_rows()) throw_misuse("apply_q", too_many(call.global_rows(), " rows"));
  return without_rank(apply_reflectors(call, v, tau, c, form));
}

template <class Scalar>
Result Calls<Scalar>::reconstruct_q(Where context, In x, In r, Out q, const Options& options) {
  Arguments arguments("reconstruct_q", options);
  arguments.tall({"X", x});
  arguments.extents({"R", r}, x.cols, x.cols);
  arguments.output({"Q", q}, x.rows, x.cols);
  const bool in_place =
      q.data == x.data && q.row_stride == x.row_stride && q.col_stride == x.col_stride;
  arguments.apart({"Q", q}, {{"R", r}, {"X", in_place ? In{} : x}});
  const Call<Scalar> call(context, arguments, {x.rows, x.cols});
  if (x.cols == 0) return without_rank(Status::ok);
  Out triangle;
  if (const Status status = read_triangle(call, r, triangle); status != Status::ok)
    return without_rank(status);
  Operand<Scalar> operand(x);
  const auto steps = scaled_solve(call, operand, triangle);
  // A dry run, so that a failure leaves Q as it was.
  const Result trial = write_gram(call, operand, steps, triangle);
  if (trial.status == Status::ok) gram_pass(call, operand, storing(steps, q));
  return trial;
}

template <class Scalar>
Result Calls<Scalar>::gram(Where context, In x, Out g, const Options& options) {
  Arguments arguments("gram", options);
  arguments.tall({"X", x});
  arguments.output({"G", g}, x.cols, x.cols);
  arguments.apart({"G", g}, {{"X", x}});
  const Call<Scalar> call(context, arguments, {x.rows, x.cols});
  return g.empty() ? without_rank(Status::ok) : write_plain_gram(call, Operand<Scalar>(x), g);
}

template <class Scalar>
Result Calls<Scalar>::gram_of_solve(Where context, In x, In r, Out g, const Options& options) {
  Arguments arguments("gram_of_solve", options);
  arguments.tall({"X", x});
  arguments.extents({"R", r}, x.cols, x.cols);
  arguments.output({"G", g}, x.cols, x.cols);
  arguments.apart({"G", g}, {{"X", x}, {"R", r}});
  const Call<Scalar> call(context, arguments, {x.rows, x.cols});
  if (g.empty()) return without_rank(Status::ok);
  Out triangle;
  if (const Status status = read_triangle(call, r, triangle); status != Status::ok)
    return without_rank(status);
  Operand<Scalar> operand(x);
  const auto steps = scaled_solve(call, operand, triangle);
  return write_gram(call, operand, steps, g);
}

template <class Scalar>
Result Calls<Scalar>::gram_of_product(Where context, In x, In b, Out g, const Options& options) {
  Arguments arguments("gram_of_product", options);
  arguments.tall({"X", x});
  arguments.tall({"B", b});
  arguments.extents({"B", b}, x.cols, b.cols);
  arguments.output({"G", g}, b.cols, b.cols);
  arguments.apart({"G", g}, {{"X", x}, {"B", b}});
  const Call<Scalar> call(
      context, arguments,
      {x.rows, std::max(x.cols, b.cols), 0, x.cols * (max_columns + 1) + b.cols});
  if (g.empty()) return without_rank(Status::ok);
  return write_gram(call, Operand<Scalar>(x), multiply_by(call.to_device(call.to_host(b))), g);
}

SKINNYQR_INSTANTIATE(struct Calls);

}  // namespace skinnyqr::impl
