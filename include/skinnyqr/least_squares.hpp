#pragma once

#include <skinnyqr/plan.hpp>

namespace skinnyqr {

/// For each column b of B, minimizes sum_i weights(i) |(A x - b)(i)|^2 + options.ridge |x|^2, and
/// of several such x gives the shortest. A is m x n, B is m x p, solution is n x p, and
/// residual_norms has p entries. R takes the n x n factor of the weighted A, ridge included. Pass
/// None{} to leave the weights or R out.
///
/// With options.intercept, A counts as [1 A]: solution, R and standard_errors have a first row for
/// the intercept. Given standard_errors, which is real and shaped like solution, it returns a Fit
/// in place of a Result.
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
