/// @file
/// Accumulator, which factors a matrix whose rows arrive in batches.
#pragma once

#include <skinnyqr/plan.hpp>

namespace skinnyqr {

/// Keeps the triangular factor of a matrix whose rows arrive in batches.
///
/// The memory that it needs depends only on the number of columns. A copy holds the same rows and
/// has its own workspace. With MPI, the members factor(), svd() and least_squares() are collective,
/// and all others are local.
///
/// @tparam Scalar float, double, or a complex of either.
/// @tparam Space The execution space.
template <class Scalar, class Space = Kokkos::DefaultExecutionSpace>
class Accumulator {
  using Canonical = typename impl::Canonical<Scalar>::type;

 public:
  /// Makes an accumulator with no rows.
  ///
  /// @param where An instance of Space, a Distributed, or a Plan, whose workspace the accumulator
  ///   then shares.
  /// @param n The number of columns per batch, including any right-hand sides. At most twice
  ///   `max_columns`.
  /// @param options Only `intercept` is used. It applies to all later calls.
  template <class Where>
  Accumulator(const Where& where, std::int64_t n, const Options& options = {})
      : compiled_(impl::Place<Where>::template context<Canonical>(where), n, options) {
    static_assert(
        impl::is_scalar<Canonical> && std::is_same_v<typename impl::Place<Where>::Space, Space>,
        "skinnyqr: an Accumulator needs a float, double or complex scalar, and an instance of its "
        "own execution space");
  }

  /// Adds a batch of rows. The accumulator keeps no reference to the batch.
  ///
  /// Passes over the batch: as for skinnyqr::factor(), usually one.
  ///
  /// @param[in] rows A matrix with n columns and any number of rows.
  /// @param options `method` selects how the batch is factored.
  /// @return `ok`, with no rank; `non_finite` for NaN or Inf; `breakdown` only if `options.method`
  ///   is a Gram method. After a failure the accumulator is unchanged.
  template <class RowsView>
  Result append(const RowsView& rows, const Options& options = {}) {
    const impl::Region region("skinnyqr::Accumulator::append");
    const auto batch = impl::tall<const Canonical, Space>(rows);
    return compiled_.append(batch.columns(0, 0), batch, std::nullopt, options);
  }

  /// Adds a batch of rows [A B] of a least-squares problem, optionally with weights.
  ///
  /// Passes over the batch: as for skinnyqr::least_squares(), usually one.
  ///
  /// @param[in] a A matrix with n - p columns and any number of rows.
  /// @param[in] b The p right-hand sides, with as many rows as `a`.
  /// @param options `method` selects how the batch is factored.
  /// @param[in] weights Optional: one non-negative real per row.
  /// @return `ok`, with no rank; `non_finite` for NaN or Inf; `breakdown` only if `options.method`
  ///   is a Gram method. After a failure the accumulator is unchanged.
  template <class AView, class BView, class WeightsView = None,
            std::enable_if_t<Kokkos::is_view<BView>::value, int> = 0>
  Result append(const AView& a, const BView& b, const Options& options = {},
                const WeightsView& weights = {}) {
    const impl::Region region("skinnyqr::Accumulator::append");
    return compiled_.append(impl::tall<const Canonical, Space>(a),
                            impl::tall<const Canonical, Space>(b),
                            impl::optional_weights<Canonical, Space>(weights), options);
  }

  /// Adds the rows of `other`, which is unchanged. Both accumulators must have the same number of
  /// columns and the same `intercept`.
  void merge(const Accumulator& other) {
    const impl::Region region("skinnyqr::Accumulator::merge");
    compiled_.merge(other.compiled_);
  }

  /// Multiplies the weight of every row added so far by `factor`, which is from 0 to 1. A factor of
  /// 0 empties the accumulator.
  void forget(double factor) { compiled_.forget(factor); }

  /// Replaces the accumulator's contents by a checkpoint: the saved results of factor() and rows().
  ///
  /// @param[in] r The n x n R from factor(). With an intercept it must be the (n + 1) x (n + 1)
  ///   form.
  /// @param rows The saved value of rows().
  /// @param[in] means Optional: the means from the call of factor() that gave `r`.
  /// @param effective_rows The saved value of effective_rows(). It defaults to `rows`, so it is
  ///   needed after forget() or weights of zero.
  /// @return `ok`, with no rank; or `non_finite` for NaN or Inf, and then the accumulator is
  ///   unchanged.
  template <class RView, class MeansView = None>
  Result restore(const RView& r, std::int64_t rows, const MeansView& means = {},
                 std::optional<double> effective_rows = {}) {
    const impl::Region region("skinnyqr::Accumulator::restore");
    return compiled_.restore(impl::small<const Canonical, Space>(r), rows,
                             impl::optional_small<const Canonical, Space, 1>(means),
                             effective_rows);
  }

  /// Computes the R of X = Q R, where X is all the rows added so far. The call takes no pass.
  ///
  /// @param[out] r Receives the n x n upper triangular R. With an intercept, R is the factor of
  ///   X - means. `r` may then also be (n + 1) x (n + 1), to receive the factor of [1, X - means],
  ///   or that of [1 X] if `means` is left out.
  /// @param options `rank_tolerance` decides the matrix rank.
  /// @param[out] means Optional, with an intercept: receives the n column means.
  /// @return `ok` and the matrix rank; or `non_finite` if R overflows, and then nothing is written.
  template <class RView, class MeansView = None>
  Result factor(const RView& r, const Options& options = {}, const MeansView& means = {}) const {
    const impl::Region region("skinnyqr::Accumulator::factor");
    return compiled_.factor(
        {impl::small<Canonical, Space>(r), impl::optional_small<Canonical, Space, 1>(means)},
        options);
  }

  /// Computes sigma and V of the SVD X = U diag(sigma) V^H, where X is all the rows added so far.
  /// The call takes no pass.
  ///
  /// @param[out] sigma Receives the singular values in descending order. It has n reals, or only as
  ///   many as `v` has columns.
  /// @param[out] v Receives V itself, not its adjoint. It is n x n, or narrower for only the
  ///   leading vectors.
  /// @param options `rank_tolerance`, `truncation` and `quick_svd` apply as in skinnyqr::svd().
  /// @param[out] means Optional, with an intercept: receives the n column means.
  /// @return `ok` and the matrix rank; or `non_finite` if sigma overflows, and then nothing is
  ///   written.
  template <class SigmaView, class VView, class MeansView = None>
  Result svd(const SigmaView& sigma, const VView& v, const Options& options = {},
             const MeansView& means = {}) const {
    const impl::Region region("skinnyqr::Accumulator::svd");
    return compiled_.svd(
        {impl::small<impl::Real<Canonical>, Space, 1>(sigma), impl::small<Canonical, Space>(v),
         std::nullopt, impl::optional_small<Canonical, Space, 1>(means)},
        options);
  }

  /// Solves the least-squares problem whose [A B] is all the rows added so far. The call takes no
  /// pass.
  ///
  /// @param[out] solution Receives the (n - p) x p solutions. Its width p says that B is the last p
  ///   columns. An intercept adds a first row.
  /// @param[out] residual_norms Receives p reals: the weighted norm of each residual.
  /// @param options `rank_tolerance`, `ridge` and `basic_solution` apply as in
  ///   skinnyqr::least_squares().
  /// @param[out] r Optional: receives the triangular factor of the weighted A, ridge included. It
  ///   is square, with as many rows as `solution`.
  /// @param[out] standard_errors Optional: a real matrix of the shape of `solution`, which receives
  ///   the standard error of each entry.
  /// @return A Fit if `standard_errors` is given, and otherwise a Result. It holds `ok` and the
  ///   rank of `r`; or `non_finite` if an output overflows or no degree of freedom is left for the
  ///   standard errors, and then nothing is written.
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

  /// Returns the number of rows added on this MPI rank. The count stops at the largest
  /// std::int64_t.
  std::int64_t rows() const { return compiled_.rows(); }
  /// Returns the number of rows of non-zero weight added on this MPI rank. Each row counts as the
  /// fraction of its weight that forget() has left.
  double effective_rows() const { return compiled_.effective_rows(); }
  /// Returns n, the number of columns given to the constructor.
  int columns() const { return compiled_.columns(); }

 private:
  impl::tasks::Accumulator<Canonical> compiled_;
};

}  // namespace skinnyqr
