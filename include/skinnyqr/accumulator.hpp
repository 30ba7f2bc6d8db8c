#pragma once

#include <skinnyqr/plan.hpp>

namespace skinnyqr {

/// The factor of a matrix whose rows arrive in batches. Its memory depends on the width alone. Over
/// many ranks, factor, svd and least_squares are collective, and all else is local. A copy has the
/// same rows and a workspace of its own.
template <class Scalar, class Space = Kokkos::DefaultExecutionSpace>
class Accumulator {
  using Canonical = typename impl::Canonical<Scalar>::type;

 public:
  /// From an instance of Space, a Distributed<Space> or a Plan, whose workspace it then shares.
  /// Of the options only `intercept` counts. It holds for all later calls.
  template <class Where>
  Accumulator(const Where& where, std::int64_t n, const Options& options = {})
      : compiled_(impl::Place<Where>::template context<Canonical>(where), n, options) {
    static_assert(
        impl::is_scalar<Canonical> && std::is_same_v<typename impl::Place<Where>::Space, Space>,
        "skinnyqr: an Accumulator needs a float, double or complex scalar, and an instance of its "
        "own execution space");
  }

  /// A batch that fails leaves the accumulator as it was. Result::rank is unknown_rank.
  template <class RowsView>
  Result append(const RowsView& rows, const Options& options = {}) {
    const impl::Region region("skinnyqr::Accumulator::append");
    const auto batch = impl::tall<const Canonical, Space>(rows);
    return compiled_.append(batch.columns(0, 0), batch, std::nullopt, options);
  }

  /// Appends the rows [A B], with weights as in least_squares.
  template <class AView, class BView, class WeightsView = None,
            std::enable_if_t<Kokkos::is_view<BView>::value, int> = 0>
  Result append(const AView& a, const BView& b, const Options& options = {},
                const WeightsView& weights = {}) {
    const impl::Region region("skinnyqr::Accumulator::append");
    return compiled_.append(impl::tall<const Canonical, Space>(a),
                            impl::tall<const Canonical, Space>(b),
                            impl::optional_weights<Canonical, Space>(weights), options);
  }

  /// Adds the other's rows, and leaves the other as it is.
  void merge(const Accumulator& other) {
    const impl::Region region("skinnyqr::Accumulator::merge");
    compiled_.merge(other.compiled_);
  }

  /// Multiplies the weight of every row so far by a factor from 0 to 1. 0 empties the accumulator.
  void forget(double factor) { compiled_.forget(factor); }

  /// Replaces the rows so far by those that a checkpoint stands for: the R and any means from
  /// factor(), and rows(). After forget() or weights of zero, it needs effective_rows() too. With
  /// an intercept, R is the (n + 1) x (n + 1) one.
  template <class RView, class MeansView = None>
  Result restore(const RView& r, std::int64_t rows, const MeansView& means = {},
                 std::optional<double> effective_rows = {}) {
    const impl::Region region("skinnyqr::Accumulator::restore");
    return compiled_.restore(impl::small<const Canonical, Space>(r), rows,
                             impl::optional_small<const Canonical, Space, 1>(means),
                             effective_rows);
  }

  /// As skinnyqr::factor, of the rows X so far. With an intercept R may also be (n + 1) x (n + 1),
  /// for the factor of [1, X - means], or of [1 X] if `means` is left out.
  template <class RView, class MeansView = None>
  Result factor(const RView& r, const Options& options = {}, const MeansView& means = {}) const {
    const impl::Region region("skinnyqr::Accumulator::factor");
    return compiled_.factor(
        {impl::small<Canonical, Space>(r), impl::optional_small<Canonical, Space, 1>(means)},
        options);
  }

  /// As skinnyqr::svd, of the rows so far.
  template <class SigmaView, class VView, class MeansView = None>
  Result svd(const SigmaView& sigma, const VView& v, const Options& options = {},
             const MeansView& means = {}) const {
    const impl::Region region("skinnyqr::Accumulator::svd");
    return compiled_.svd(
        {impl::small<impl::Real<Canonical>, Space, 1>(sigma), impl::small<Canonical, Space>(v),
         std::nullopt, impl::optional_small<Canonical, Space, 1>(means)},
        options);
  }

  /// As skinnyqr::least_squares, taking the rows so far as [A B]. B is as wide as solution.
  template <class SolutionView, class NormsView, class RView = None, class ErrorsView = None>
  impl::FitOrResult<ErrorsView> least_squares(const SolutionView& solution,
                                              const NormsView& residual_norms,
                                              const Options& options = {}, const RView& r = {},
                                              const ErrorsView& standard_errors = {}) const {
    const impl::Region region("skinnyqr::Accumulator::least_squares");
    return compiled_.least_squares(
        impl::least_squares_outputs<Canonical, Space>(solution, residual_norms, r, standard_errors),
        options);
  }

  /// On this rank.
  std::int64_t rows() const { return compiled_.rows(); }
  /// Those of rows() whose weight is not zero, each counted by the share that is not forgotten.
  double effective_rows() const { return compiled_.effective_rows(); }
  int columns() const { return compiled_.columns(); }

 private:
  impl::tasks::Accumulator<Canonical> compiled_;
};

}  // namespace skinnyqr
