// The Gram kernel, which is the paper's tsmttsm, tsmRttsmR and tsmmttsmm. A team loads a tile of X,
// turns it into Y = X, X R^-1 or X B, and adds Y^H Y to a running sum. The calls that form Q also
// store Y. launch_gram (runtime/passes.cpp) launches it.
//
// CPUs and GPUs share this functor, but normally not its inner loops, which TileHome selects. A CPU
// has few registers and sweeps a tile in cache. A GPU has many, and keeps the tile in them.
// tuning/tile_shape.hpp says more.
#pragma once

#include "kernels/matrix_cores/running_gram.hpp"
#include "kernels/registers/running_gram.hpp"
#include "kernels/scratch/running_gram.hpp"
#include "kernels/strips/running_gram.hpp"
#include "kernels/sums.hpp"

namespace skinnyqr::impl {

template <class P, class TileHome>
struct GramKernel {
  using Home = TileHome;
  using RunningGram =
      std::conditional_t<is_on_matrix_cores<Home>, BlockGram<P, Home>,
                         ForHome<Home, ScratchGram<P>, StripGram<P>, RegisterGram<P, Home>>>;
  using Scalar = typename P::Scalar;
  using Transform = typename GramSteps<Scalar>::Transform;
  Launch<Scalar> launch;
  GramSteps<Scalar> steps;

  template <class Team>
  KOKKOS_INLINE_FUNCTION void operator()(const Team& team) const {
    if ((orders_of(steps.guard) & steps.guard.needed) != steps.guard.needed) return;
    [[maybe_unused]] const auto flushed = flush_for<P>(launch.operand);
    const int n = width_of_y(launch.operand, steps);
    // The host reads whole slabs (see host_slab_depth) in place, but must copy a tile that ends in
    // part of one. The leftover rows therefore get a tile of their own.
    constexpr bool by_slabs = P::on_host && std::is_same_v<Home, InScratch>;
    TeamRows<Scalar, by_slabs ? P::width * host_slab_depth : 1> rows(team, launch);
    RunningGram gram(team, launch, steps, rows.tile());
    for (; rows.any(); rows.advance()) {
      gram.load(team, rows.tile());
      if (steps.transform != Transform::none) gram.transform(team);
      if (steps.store.data != nullptr) gram.store(team, rows.tile());
      gram.add_tile(team, n, rows.next());  // adds nothing unless steps.accumulate
    }
    if (!steps.accumulate) return;

    Scalar* const result = launch.results + Index(team.league_rank()) * n * n;
    gram.sum_up(team, n, [&](int row, int column, const typename P::Entry& sum) {
      write_hermitian<P>(result, n, row, column, sum);
    });
  }
};

}  // namespace skinnyqr::impl
