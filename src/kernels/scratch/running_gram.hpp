// GramKernel's steps for a tile in scratch, on CPUs and GPUs: load X, transform it to Y, store Y,
// and add Y^H Y to a running sum. A team keeps one sum per thread on a GPU, and one per SIMD
// element on a CPU. A CPU may keep Y out of the tile: see fused_sweep.hpp and level_buffer.hpp.
#pragma once

#include "kernels/scratch/level_buffer.hpp"
#include "kernels/scratch/tile_loader.hpp"
#include "kernels/scratch/tile_store.hpp"
#include "kernels/scratch/tile_transform.hpp"

namespace skinnyqr::impl {

template <class P>
class ScratchGram {
 public:
  using Scalar = typename P::Scalar;
  using Transform = typename GramSteps<Scalar>::Transform;

  template <class Team>
  SKINNYQR_INLINE ScratchGram(const Team& team, const Launch<Scalar>& launch,
                              const GramSteps<Scalar>& steps, const TileRows& /*first_rows*/)
      : launch_(launch), steps_(steps), work_(team, launch) {
    if constexpr (has_level_buffer<P>) {
      if (uses_level_buffer()) level_buffer().pack_factor(steps.factor, !multiplies());
    }
  }

  template <class Team>
  SKINNYQR_INLINE void load(const Team& team, const TileRows& rows) {
    // X is read in place where possible. A solve allows that, since it writes Y to the tile itself.
    // A plain store needs X in the tile. So does an unfused product, which reads across each row
    // repeatedly: in the matrix, that pattern misleads the CPU's prefetcher.
    const bool solves = steps_.transform == Transform::solve;
    const bool leaves_x = solves || is_fused() || (!multiplies() && steps_.store.data == nullptr);
    tile_ = work_.tile_for(rows.count);
    from_ = load_tile<P>(team, launch_, rows, tile_, lookahead_, {leaves_x, leaves_x});
  }

  template <class Team>
  SKINNYQR_INLINE void transform(const Team& team) {
    if constexpr (has_level_buffer<P>) {
      if (uses_level_buffer() && multiplies())
        return level_buffer().template make_y<false>(from_, tile_.depth);
      if (uses_level_buffer()) return level_buffer().template make_y<true>(from_, tile_.depth);
    }
    if (is_fused()) return;  // add_tile does the transform too
    TileTransform<P> t{tile_.share_of(team.team_rank()), from_, steps_.factor, y_offset()};
    // TileTransform::make_rows prefetches nothing, so it is used only if Gram sweeps follow.
    const int widest_by_columns = multiplies() ? BlockingOf<P>::widest_product_by_columns
                                               : BlockingOf<P>::widest_solve_by_columns;
    const bool by_rows = steps_.accumulate && steps_.factor.cols > widest_by_columns;
    if (multiplies()) {
      t.template run<Make::product>(team, lanes(), by_rows, lookahead_);
      from_ = Columns<P>(t.tile);
      return;
    }
    if constexpr (reads_in_place<P>) from_.now_in(t.tile, 0);
    t.template run<Make::quotient>(team, lanes(), by_rows, lookahead_);
  }

  template <class Team>
  SKINNYQR_INLINE void store(const Team& team, const TileRows& rows) const {
    store_tile<P>(team, launch_.shape, tile_.from_column(y_offset()), rows.first, rows.count,
                  steps_.store);
  }

  template <class Team>
  SKINNYQR_INLINE void add_tile(const Team& team, int n, const TileRows& /*next*/) {
    if (!steps_.accumulate) return;
    const int thread = team.team_rank();
    const GramUpdate<P> update{{work_.state_of(thread), 0}, from_, y_offset(), tile_.depth};
    if constexpr (has_level_buffer<P>) {
      if (uses_level_buffer()) return level_buffer().add_gram(tile_.depth, lookahead_);
    }
    if constexpr (reads_in_place<P>) {
      if (is_fused()) return add_in_one_sweep<P>(update, n, steps_, lookahead_);
    }
    if constexpr (P::on_host) {
      const bool tile_is_spare = !from_.in_tile(0) && !from_.in_tile(n - 1);
      add_by_strips<P>(update, n, tile_is_spare ? tile_ : Tile<P>{}, lookahead_);
    } else {
      add_by_lanes<P>(team, lanes(), update, n, lookahead_);
    }
  }

  /// Calls write(row, column, sum) for the upper triangle of Y^H Y.
  template <class Team, class Write>
  SKINNYQR_INLINE void sum_up(const Team& team, int n, const Write& write) const {
    sum_packed_gram(team, launch_.shape, work_, 0, n, write);
  }

 private:
  SKINNYQR_INLINE bool multiplies() const { return steps_.transform == Transform::multiply; }
  /// Whether Y stays out of the tile, in registers or in the level buffer.
  SKINNYQR_INLINE bool is_fused() const {
    return reads_in_place<P> && launch_.shape.y != HomeOfY::tile;
  }
  SKINNYQR_INLINE LevelBuffer<P> level_buffer() const {
    return {work_.states, launch_.operand.columns()};
  }
  SKINNYQR_INLINE bool uses_level_buffer() const {
    return launch_.shape.y == HomeOfY::level_buffer;
  }
  SKINNYQR_INLINE int lanes() const { return P::on_host ? 1 : launch_.shape.lanes; }
  /// Y's first column in the tile. Y overwrites X in a solve, and follows it in a product.
  SKINNYQR_INLINE int y_offset() const { return multiplies() ? launch_.operand.columns() : 0; }

  const Launch<Scalar>& launch_;
  const GramSteps<Scalar>& steps_;
  TeamWork<P> work_;
  Tile<P> tile_ = {};
  Columns<P> from_;
  Lookahead<P> lookahead_;
};

}  // namespace skinnyqr::impl
