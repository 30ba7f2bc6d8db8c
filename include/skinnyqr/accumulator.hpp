#pragma once

#include <skinnyqr/plan.hpp>

namespace skinnyqr {

/// The factor of a matrix whose rows arrive in batches. Its memory depends on the width alone. Over
/// many ranks, append and merge are local, and factor and least_squares are collective.
template <class Scalar, class Space = Kokkos::DefaultExecutionSpace>
class Accumulator {
  using Canonical = typename impl::Canonical<Scalar>::type;

 public:
  /// From an instance of Space, a Distributed<Space> or a Plan, whose workspace it then shares.
  template <class Where>
  Accumulator(const Where& where, std::int64_t n)
      : stream_(impl::Place<Where>::template context<Canonical>(where), n) {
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
    return stream_.append(batch.columns(0, 0), batch, std::nullopt, options);
  }

  /// Appends the rows [A B], with weights as in least_squares.
  template <class AView, class BView, class WeightsView = None,
            std::enable_if_t<Kokkos::is_view<BView>::value, int> = 0>
  Result append(const AView& a, const BView& b, const Options& options = {},
                const WeightsView& weights = {}) {
    const impl::Region region("skinnyqr::Accumulator::append");
    return stream_.append(impl::tall<const Canonical, Space>(a),
                          impl::tall<const Canonical, Space>(b),
                          impl::optional_weights<Canonical, Space>(weights), options);
  }

  /// Adds the other's rows, and leaves the other as it is.
  void merge(const Accumulator& other) {
    const impl::Region region("skinnyqr::Accumulator::merge");
    stream_.merge(other.stream_);
  }

  template <class RView>
  Result factor(const RView& r, const Options& options = {}) const {
    const impl::Region region("skinnyqr::Accumulator::factor");
    return stream_.factor(impl::small<Canonical, Space>(r), options);
  }

  /// Takes the rows so far as [A B], split so that solution is A's width by B's.
  template <class SolutionView, class NormsView, class RView = None>
  Result least_squares(const SolutionView& solution, const NormsView& residual_norms,
                       const Options& options = {}, const RView& r = {}) const {
    const impl::Region region("skinnyqr::Accumulator::least_squares");
    return stream_.least_squares(
        impl::least_squares_outputs<Canonical, Space>(solution, residual_norms, r), options);
  }

  /// On this rank.
  std::int64_t rows() const { return stream_.rows(); }
  int columns() const { return stream_.columns(); }

 private:
  impl::Stream<Canonical> stream_;
};

}  // namespace skinnyqr
