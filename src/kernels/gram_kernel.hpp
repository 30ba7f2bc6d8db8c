// The paper's tsmttsm, tsmRttsmR and tsmmttsmm: load a tile, transform it where it lives, and add
// its Gram matrix to a running sum. The calls that want Q also store the transformed tile.
#pragma once

#include "kernels/registers/running_gram.hpp"
#include "kernels/scratch/running_gram.hpp"
#include "portability/subnormals.hpp"

namespace skinnyqr::impl {

/// This kernel alone may flush subnormal numbers to zero. A lane only adds products, and divides by
/// nothing that it has summed. So each flush is an absolute error, below the least normal number,
/// in one entry or one term, however small that lane's share of a column is. The caller accepts the
/// pass only if every column's norm dwarfs all those errors together: see is_safe_norm.
///
/// Scales and weights can lift a subnormal input into range, and so a subnormal shifted one. Then
/// those are kept.
template <class P>
SKINNYQR_INLINE FlushedSubnormals flush_for(const Operand<typename P::Scalar>& x) {
  const bool flushes = P::vectorized && x.may_flush;  // a GPU has no need, and no such mode
  const bool as_given = x.right_scales == nullptr && x.weights.data == nullptr;
  return {flushes && (as_given || x.ones == 0), flushes && as_given};
}

template <class P, class TileHome>
struct GramKernel {
  using Home = TileHome;
  using RunningGram =
      std::conditional_t<std::is_same_v<Home, InScratch>, ScratchGram<P>, RegisterGram<P, Home>>;
  using Scalar = typename P::Scalar;
  using Transform = typename GramSteps<Scalar>::Transform;
  Launch<Scalar> launch;
  GramSteps<Scalar> steps;

  template <class Team>
  KOKKOS_INLINE_FUNCTION void operator()(const Team& team) const {
    [[maybe_unused]] const auto flushed = flush_for<P>(launch.operand);
    const int basis = steps.basis;
    const int n = steps.transform == Transform::multiply ? int(steps.factor.cols)
                                                         : columns_of(launch.operand) - basis;
    // The host reads whole slabs where they lie, and has to copy a tile that ends in part of one.
    constexpr bool by_slabs = P::vectorized && std::is_same_v<Home, InScratch>;
    TeamRows<Scalar, by_slabs ? P::width * host_slab_depth : 1> rows(team, launch);
    RunningGram gram(team, launch, steps, rows.tile());
    for (; rows.any(); rows.advance()) {
      gram.load(team, rows.tile());
      if (steps.transform != Transform::none) gram.transform(team);
      if (steps.store.data != nullptr) gram.store(team, rows.tile());
      gram.add_tile(team, n, rows.next());  // if the steps accumulate
    }
    if (!steps.accumulate) return;

    Scalar* const result = launch.results + Index(team.league_rank()) * (basis + n) * n;
    gram.sum_up(team, n, [&](int row, int column, typename P::Entry sum) {
      if constexpr (P::complex) {
        if (row == basis + column) sum.im = 0;
      }
      if (row >= basis) P::write(result + (basis + column) * n + row - basis, conjugate(sum));
      P::write(result + row * n + column, sum);
    });
  }
};

}  // namespace skinnyqr::impl
