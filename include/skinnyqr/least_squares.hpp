/// @file
/// Linear least squares, with optional weights, a ridge, an intercept and standard errors.
#pragma once

#include <skinnyqr/plan.hpp>

namespace skinnyqr {

/// Solves the least-squares problem A x = b for each column b of B.
///
/// The solution minimizes `sum_i weights(i) |(A x - b)(i)|^2 + options.ridge |x|^2`. If
/// several x do so, the call returns the one of minimum norm, unless `options.basic_solution` is
/// set.
///
/// Passes over A and B: one with the default method, or two if it tries a sample of the rows that
/// proves inaccurate. Other methods take up to three (see Method).
///
/// @param where An execution space instance, a Plan or a Distributed.
/// @param[in] a The m x n matrix A, of any shape and rank.
/// @param[in] b The m x p right-hand sides B.
/// @param[out] solution Receives the n x p solutions.
/// @param[out] residual_norms Receives p reals: the weighted norm of A x - b for each right-hand
///   side.
/// @param options With `intercept`, A is treated as [1 A]. Then `solution`, `r` and
///   `standard_errors` have an extra first row for the intercept, and `r` also an extra first
///   column.
/// @param[in] weights Optional: m non-negative reals, in memory that the execution space can
///   access. A row of weight zero is ignored.
/// @param[out] r Optional: receives the n x n triangular factor of the weighted A, ridge included.
/// @param[out] standard_errors Optional: a real matrix of the shape of `solution`, which receives
///   the standard error of each entry.
/// @return A Fit if `standard_errors` is given, and otherwise a Result. It holds `ok` and the rank
///   of `r`; `non_finite` for NaN or Inf in the input or an output, or if no degree of freedom is
///   left for the standard errors; `breakdown` only if `options.method` is a Gram method. After a
///   failure nothing is written.
/// @throws std::invalid_argument For a negative weight, as well as for the usual invalid arguments.
template <class Where, class AView, class BView, class SolutionView, class NormsView,
          class WeightsView = None, class RView = None, class ErrorsView = None,
          impl::IfPlace<Where> = 0>
impl::FitOrResult<ErrorsView> least_squares(const Where& where, const AView& a, const BView& b,
                                            const SolutionView& solution,
                                            const NormsView& residual_norms,
                                            const Options& options = {},
                                            const WeightsView& weights = {}, const RView& r = {},
                                            const ErrorsView& standard_errors = {}) {
  using Entry = impl::Entry<Where, AView>;
  using Scalar = typename Entry::Scalar;
  using Space = typename Entry::Space;
  const Entry entry("skinnyqr::least_squares", where);
  return impl::tasks::least_squares(
      entry.context(), Entry::tall_in(a), Entry::tall_in(b),
      impl::optional_weights<Scalar, Space>(weights),
      impl::least_squares_outputs<Scalar, Space>(solution, residual_norms, r, standard_errors),
      options);
}

}  // namespace skinnyqr
