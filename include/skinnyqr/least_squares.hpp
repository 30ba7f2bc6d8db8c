#pragma once

#include <skinnyqr/plan.hpp>

namespace skinnyqr {

/// For each column b of B, minimizes sum_i weights(i) |(A x - b)(i)|^2 + options.ridge |x|^2. Of
/// several such x it gives the shortest, unless options.basic_solution is set.
///
/// Passes over A and B: one, or up to three by the Method that you name.
///
/// \param where An execution space instance, a Plan or a Distributed.
/// \param[in] a m x n, of any shape and rank.
/// \param[in] b m x p.
/// \param[out] solution n x p.
/// \param[out] residual_norms p reals: the weighted norms of A x - b.
/// \param options With `intercept`, A counts as [1 A]. Then solution, r and standard_errors have a
///   first row for the intercept, and r a first column.
/// \param[in] weights Optional: m non-negative reals, in memory that the space can access. A row of
///   weight zero is ignored.
/// \param[out] r Optional: n x n, the factor of the weighted A, ridge included.
/// \param[out] standard_errors Optional: real, and shaped like solution.
/// \return A Fit if given standard_errors, and otherwise a Result. `ok` and the rank of r;
///   `non_finite` for NaN or Inf in the input or an output, or for standard errors with no degree
///   of freedom; `breakdown` only from a Gram method that you name. A failure writes nothing.
/// \throws std::invalid_argument Also for a negative weight.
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
