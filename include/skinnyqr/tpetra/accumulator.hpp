#pragma once

#include <skinnyqr/impl/kept_plan.hpp>
#include <skinnyqr/impl/multivector.hpp>

namespace skinnyqr {

/// An Accumulator for multivectors, whose maps may differ from batch to batch. factor, svd and
/// least_squares are collective over the communicator, and all else is local.
template <class Scalar, class Node = Tpetra::Map<>::node_type>
class TpetraAccumulator {
  template <class L, class G>
  using Tall = Tpetra::MultiVector<Scalar, L, G, Node>;
  template <class I>
  using Small = Teuchos::SerialDenseMatrix<I, Scalar>;
  using Space = typename Node::execution_space;

 public:
  /// Starts with no rows, for batches of n columns. Of the options only `intercept` counts.
  TpetraAccumulator(const Teuchos::RCP<const Teuchos::Comm<int>>& communicator, std::int64_t n,
                    const Options& options = {})
      : communicator_(communicator),
        inner_(impl::plan_over<Scalar, Space>(communicator), n, options) {}

  /// As Accumulator::append(). Each rank adds its own rows, and replicated rows count once.
  template <class L, class G>
  Result append(const Tall<L, G>& rows, const Options& options = {}) {
    if (is_replica(rows)) return {};
    return inner_.append(impl::rows_to_read(impl::evenly_spaced(rows)), options);
  }

  /// As Accumulator::append(), for the rows [A B]. The weights are a real Tpetra::Vector.
  template <class L, class G, class Weights = None>
  Result append(const Tall<L, G>& a, const Tall<L, G>& b, const Options& options = {},
                const Weights& weights = {}) {
    if (is_replica(a)) return {};
    const auto left = impl::evenly_spaced(a), right = impl::evenly_spaced(b);
    const auto row_weights = impl::weights_of("TpetraAccumulator::append", weights);
    return inner_.append(impl::rows_to_read(left), impl::rows_to_read(right), options, row_weights);
  }

  /// Adds the other's rows, and leaves the other as it is.
  void merge(const TpetraAccumulator& other) { inner_.merge(other.inner_); }

  /// Multiplies the weight of every row so far by a factor from 0 to 1.
  void forget(double factor) { inner_.forget(factor); }

  /// As Accumulator::restore(). Every rank gives the same r and means, a std::vector, and its own
  /// counts of rows.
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

  /// As Accumulator::factor(): writes the n x n r, and any n means. Collective.
  template <class I, class Means = None>
  Result factor(Small<I>& r, const Options& options = {}, Means&& means = {}) const {
    return inner_.factor(impl::view_of(r), options, impl::view_of(means, columns()));
  }

  /// As Accumulator::svd(): writes n values, the n x n v, and any n means. Collective.
  template <class I, class Means = None>
  Result svd(std::vector<impl::Real<Scalar>>& sigma, Small<I>& v, const Options& options = {},
             Means&& means = {}) const {
    return inner_.svd(impl::view_of(sigma, columns()), impl::view_of(v), options,
                      impl::view_of(means, columns()));
  }

  /// As Accumulator::least_squares(): writes the (n - p) x p solution, p norms, and any r and
  /// standard_errors. Collective.
  template <class I, class Factor = None, class Errors = None>
  impl::FitOrResult<Errors> least_squares(Small<I>& solution,
                                          std::vector<impl::Real<Scalar>>& residual_norms,
                                          const Options& options = {}, Factor&& r = {},
                                          Errors&& standard_errors = {}) const {
    return inner_.least_squares(impl::view_of(solution),
                                impl::view_of(residual_norms, solution.numCols()), options,
                                impl::view_of(r), impl::view_of(standard_errors));
  }

  /// The rows so far, on this rank.
  std::int64_t rows() const { return inner_.rows(); }
  /// As Accumulator::effective_rows().
  double effective_rows() const { return inner_.effective_rows(); }
  /// n, as the constructor got it.
  int columns() const { return inner_.columns(); }

 private:
  /// Whether a lower rank of this accumulator holds the same rows.
  template <class MV>
  bool is_replica(const MV& x) const {
    return !communicator_.is_null() && communicator_->getSize() > 1 && !x.isDistributed() &&
           x.getMap()->getComm()->getRank() > 0;
  }

  impl::TeuchosComm communicator_;
  Accumulator<Scalar, Space> inner_;
};

}  // namespace skinnyqr
