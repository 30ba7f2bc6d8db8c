/// @file
/// TpetraAccumulator, which factors a matrix whose rows arrive as Tpetra multivectors.
#pragma once

#include <skinnyqr/impl/kept_plan.hpp>
#include <skinnyqr/impl/multivector.hpp>

namespace skinnyqr {

/// Keeps the triangular factor of a matrix whose rows arrive in batches, as Tpetra multivectors.
///
/// Each batch may have its own map. The members factor(), svd() and least_squares() are collective
/// over the communicator, and all others are local. In the signatures, `Tall` is a
/// `Tpetra::MultiVector` and `Small` is a `Teuchos::SerialDenseMatrix`.
template <class Scalar, class Node = Tpetra::Map<>::node_type>
class TpetraAccumulator {
  template <class L, class G>
  using Tall = Tpetra::MultiVector<Scalar, L, G, Node>;
  template <class I>
  using Small = Teuchos::SerialDenseMatrix<I, Scalar>;
  using Space = typename Node::execution_space;

 public:
  /// Makes an accumulator with no rows, for batches of `n` columns on the MPI ranks of
  /// `communicator`. Of the options, only `intercept` is used.
  TpetraAccumulator(const Teuchos::RCP<const Teuchos::Comm<int>>& communicator, std::int64_t n,
                    const Options& options = {})
      : communicator_(communicator),
        inner_(impl::plan_over<Scalar, Space>(communicator), n, options) {}

  /// Adds a batch of rows with n columns, usually in one pass. Each MPI rank adds its own rows, and
  /// the rows of a replicated multivector count once.
  /// @return The status, as from Accumulator::append().
  template <class L, class G>
  Result append(const Tall<L, G>& rows, const Options& options = {}) {
    if (is_replica(rows)) return {};
    return inner_.append(impl::rows_to_read(impl::evenly_spaced(rows)), options);
  }

  /// Adds a batch of rows [A B] of a least-squares problem, usually in one pass.
  ///
  /// @param[in] a A multivector with n - p columns.
  /// @param[in] b The p right-hand sides, with the rows of `a`.
  /// @param options `method` selects how the batch is factored.
  /// @param[in] weights Optional: a real `Tpetra::Vector` with one non-negative weight per row.
  /// @return The status, as from Accumulator::append().
  template <class L, class G, class Weights = None>
  Result append(const Tall<L, G>& a, const Tall<L, G>& b, const Options& options = {},
                const Weights& weights = {}) {
    if (is_replica(a)) return {};
    const auto left = impl::evenly_spaced(a), right = impl::evenly_spaced(b);
    const auto row_weights = impl::weights_of("TpetraAccumulator::append", weights);
    return inner_.append(impl::rows_to_read(left), impl::rows_to_read(right), options, row_weights);
  }

  /// Adds the rows of `other`, which is unchanged.
  void merge(const TpetraAccumulator& other) { inner_.merge(other.inner_); }

  /// Multiplies the weight of every row added so far by `factor`, which is from 0 to 1.
  void forget(double factor) { inner_.forget(factor); }

  /// Replaces the accumulator's contents by a checkpoint: the saved results of factor() and rows().
  ///
  /// @param[in] r The n x n R, or (n + 1) x (n + 1) with an intercept. Every MPI rank passes the
  ///   same R.
  /// @param rows This MPI rank's saved value of rows().
  /// @param[in] means Optional: the saved means, in a std::vector that is the same on every MPI
  ///   rank.
  /// @param effective_rows This MPI rank's saved value of effective_rows(). It defaults to `rows`.
  /// @return The status, as from Accumulator::restore().
  template <class I, class Means = None>
  Result restore(const Small<I>& r, std::int64_t rows, Means means = {},
                 std::optional<double> effective_rows = {}) {
    if constexpr (std::is_same_v<Means, None>) {
      return inner_.restore(impl::view_of(r), rows, means, effective_rows);
    } else {
      return inner_.restore(impl::view_of(r), rows, impl::view_of(means, means.size()),
                            effective_rows);
    }
  }

  /// Computes the R of all the rows added so far. Collective, and takes no pass.
  ///
  /// @param[out] r Receives the n x n R, or the larger form that Accumulator::factor() describes.
  /// @param options `rank_tolerance` decides the matrix rank.
  /// @param[out] means Optional, with an intercept: a std::vector that receives the n column means.
  /// @return The status and matrix rank, as from Accumulator::factor().
  template <class I, class Means = None>
  Result factor(Small<I>& r, const Options& options = {}, Means&& means = {}) const {
    return inner_.factor(impl::view_of(r), options, impl::view_of(means, columns()));
  }

  /// Computes the singular values and right singular vectors of all the rows added so far.
  /// Collective, and takes no pass.
  ///
  /// @param[out] sigma Receives the n singular values in descending order.
  /// @param[out] v Receives the n x n V, or only its leading columns if `v` is narrower.
  /// @param options `rank_tolerance`, `truncation` and `quick_svd` are used.
  /// @param[out] means Optional, with an intercept: a std::vector that receives the n column means.
  /// @return The status and matrix rank, as from Accumulator::svd().
  template <class I, class Means = None>
  Result svd(std::vector<impl::Real<Scalar>>& sigma, Small<I>& v, const Options& options = {},
             Means&& means = {}) const {
    return inner_.svd(impl::view_of(sigma, columns()), impl::view_of(v), options,
                      impl::view_of(means, columns()));
  }

  /// Solves the least-squares problem whose [A B] is all the rows added so far. Collective, and
  /// takes no pass.
  ///
  /// @param[out] solution Receives the (n - p) x p solutions. Its width p says that B is the last p
  ///   columns. An intercept adds a first row.
  /// @param[out] residual_norms Receives the p weighted residual norms.
  /// @param options `rank_tolerance`, `ridge` and `basic_solution` are used.
  /// @param[out] r Optional: a square Teuchos matrix that receives the triangular factor of A.
  /// @param[out] standard_errors Optional: a real Teuchos matrix of the shape of `solution`.
  /// @return A Fit or a Result, as from Accumulator::least_squares().
  template <class I, class Factor = None, class Errors = None>
  impl::FitOrResult<Errors> least_squares(Small<I>& solution,
                                          std::vector<impl::Real<Scalar>>& residual_norms,
                                          const Options& options = {}, Factor&& r = {},
                                          Errors&& standard_errors = {}) const {
    return inner_.least_squares(impl::view_of(solution),
                                impl::view_of(residual_norms, solution.numCols()), options,
                                impl::view_of(r), impl::view_of(standard_errors));
  }

  /// Returns the number of rows added on this MPI rank.
  std::int64_t rows() const { return inner_.rows(); }
  /// Returns the number of rows of non-zero weight added on this MPI rank. Each row counts as the
  /// fraction of its weight that forget() has left.
  double effective_rows() const { return inner_.effective_rows(); }
  /// Returns n, the number of columns given to the constructor.
  int columns() const { return inner_.columns(); }

 private:
  /// Whether x is replicated and a lower MPI rank of this accumulator adds the same rows.
  template <class MV>
  bool is_replica(const MV& x) const {
    return !communicator_.is_null() && communicator_->getSize() > 1 && !x.isDistributed() &&
           x.getMap()->getComm()->getRank() > 0;
  }

  impl::TeuchosComm communicator_;
  Accumulator<Scalar, Space> inner_;
};

}  // namespace skinnyqr
