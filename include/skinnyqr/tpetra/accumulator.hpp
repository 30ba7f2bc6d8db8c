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
  TpetraAccumulator(const Teuchos::RCP<const Teuchos::Comm<int>>& communicator, std::int64_t n,
                    const Options& options = {})
      : communicator_(communicator),
        inner_(impl::plan_over<Scalar, Space>(communicator), n, options) {}

  /// Each rank adds its own rows. Replicated rows are added once.
  template <class L, class G>
  Result append(const Tall<L, G>& rows, const Options& options = {}) {
    if (is_replica(rows)) return {};
    return inner_.append(impl::rows_to_read(impl::evenly_spaced(rows)), options);
  }

  /// Appends the rows [A B]. The weights are a real Tpetra::Vector.
  template <class L, class G, class Weights = None>
  Result append(const Tall<L, G>& a, const Tall<L, G>& b, const Options& options = {},
                const Weights& weights = {}) {
    if (is_replica(a)) return {};
    const auto left = impl::evenly_spaced(a), right = impl::evenly_spaced(b);
    const auto row_weights = impl::weights_of("TpetraAccumulator::append", weights);
    return inner_.append(impl::rows_to_read(left), impl::rows_to_read(right), options, row_weights);
  }

  void merge(const TpetraAccumulator& other) { inner_.merge(other.inner_); }

  void forget(double factor) { inner_.forget(factor); }

  /// Any means are a std::vector.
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

  template <class I, class Means = None>
  Result factor(Small<I>& r, const Options& options = {}, Means&& means = {}) const {
    return inner_.factor(impl::view_of(r), options, impl::view_of(means, columns()));
  }

  template <class I, class Means = None>
  Result svd(std::vector<impl::Real<Scalar>>& sigma, Small<I>& v, const Options& options = {},
             Means&& means = {}) const {
    return inner_.svd(impl::view_of(sigma, columns()), impl::view_of(v), options,
                      impl::view_of(means, columns()));
  }

  template <class I, class Factor = None, class Errors = None>
  impl::FitOrResult<Errors> least_squares(Small<I>& solution,
                                          std::vector<impl::Real<Scalar>>& residual_norms,
                                          const Options& options = {}, Factor&& r = {},
                                          Errors&& standard_errors = {}) const {
    return inner_.least_squares(impl::view_of(solution),
                                impl::view_of(residual_norms, solution.numCols()), options,
                                impl::view_of(r), impl::view_of(standard_errors));
  }

  /// On this rank.
  std::int64_t rows() const { return inner_.rows(); }
  double effective_rows() const { return inner_.effective_rows(); }
  int columns() const { return inner_.columns(); }

 private:
  /// Whether a lower rank of this accumulator holds the same rows.
  template <class MV>
  bool is_replica(const MV& x) const {
    return !communicator_.is_null() && communicator_->getSize() > 1 && !x.isDistributed() &&
           x.getMap()->getComm()->getRank() > 0;
  }

  impl::Communicator communicator_;
  Accumulator<Scalar, Space> inner_;
};

}  // namespace skinnyqr
