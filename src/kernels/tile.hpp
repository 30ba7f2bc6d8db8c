// What the tall kernels share on CPUs and GPUs: the loop over a team's tiles, the layout of a tile
// in scratch, and the Home tags. A tile is the block of consecutive rows that a team works on at
// one time. See "Terms" in docs/kernels.md for pack, sweep and slab.
//
// In all kernels, the template parameter P is a Packs type (portability/pack.hpp), which gives the
// scalar type and the pack width.
#pragma once

#include "kernels/kernel_arguments.hpp"
#include "portability/pack.hpp"
#include "portability/team.hpp"

namespace skinnyqr::impl {

template <class P>
using BlockingOf = Blocking<P::on_host, P::complex>;

/// The index of a level, which is one pack from each column of a tile. The host counts in bytes, so
/// that one offset addresses all columns.
template <class P>
struct Level {
  static constexpr int unit = P::on_host ? sizeof(typename P::Pack) : 1;
  using Offset = std::conditional_t<P::on_host, Index, int>;
  Offset offset = 0;

  SKINNYQR_INLINE static Level at(int i) { return {Offset(i) * unit}; }
  SKINNYQR_INLINE Level operator+(int levels) const { return {offset + Offset(levels) * unit}; }
  SKINNYQR_INLINE bool operator<(const Level& other) const { return offset < other.offset; }
};

/// A column-major matrix of packs in scratch. On a GPU the threads take the rows in turn, which
/// avoids bank conflicts. share_of() gives one thread's rows, which operator() indexes by level.
template <class P>
struct Tile {
  using Pack = typename P::Pack;
  static constexpr int slab_depth = P::on_host ? host_slab_depth : 1;
  Pack* data;
  int column_pitch;
  int threads;
  int depth;

  static constexpr int host_pitch = host_column_pitch(sizeof(Pack));
  SKINNYQR_INLINE int pitch() const { return P::on_host ? host_pitch : column_pitch; }
  SKINNYQR_INLINE Pack& operator()(Level<P> i, int column) const {
    if constexpr (P::on_host) {
      return *reinterpret_cast<Pack*>(reinterpret_cast<char*>(data + Index(column) * pitch()) +
                                      i.offset);
    } else {
      return data[column * column_pitch + i.offset * threads];
    }
  }
  SKINNYQR_INLINE Pack& operator()(int i, int column) const {
    return (*this)(Level<P>::at(i), column);
  }
  SKINNYQR_INLINE const void* start() const { return data; }

  SKINNYQR_INLINE Tile from_column(int column) const {
    return {data + typename Level<P>::Offset(column) * pitch(), column_pitch, threads, depth};
  }
  SKINNYQR_INLINE Tile share_of(int thread) const {
    return {data + thread, column_pitch, threads, depth};
  }

  /// The pack that holds an entry. Here, and in get and set, `row` counts the whole tile's rows.
  SKINNYQR_INLINE Pack& pack_of(int row, int column) const {
    return data[column * pitch() + row / P::width];
  }
  SKINNYQR_INLINE typename P::Entry get(int row, int column) const {
    return P::get(pack_of(row, column), row % P::width);
  }
  SKINNYQR_INLINE void set(int row, int column, const typename P::Entry& x) const {
    P::set(pack_of(row, column), row % P::width, x);
  }
};

/// A team barrier on a GPU. A host team has one thread, and skips the cost.
template <class P, class Team>
SKINNYQR_INLINE void sync_team([[maybe_unused]] const Team& team) {
  if constexpr (!P::on_host) barrier(team);
}

/// Calls body(i, j) for i < inner and j < outer, spread over all lanes of the team. Adjacent lanes
/// get adjacent i, which coalesces a GPU's accesses.
template <class P, class Team, class Body>
SKINNYQR_INLINE void for_team_entries([[maybe_unused]] const Team& team,
                                      [[maybe_unused]] const TileShape& shape, int inner, int outer,
                                      const Body& body) {
  if constexpr (P::on_host) {
    for (int j = 0; j < outer; ++j) {
      for (int i = 0; i < inner; ++i) body(i, j);
    }
  } else {
    const int team_lanes = shape.threads * shape.lanes;
    for_lanes(team, shape.lanes, [&](int lane) {
      for (int entry = team.team_rank() * shape.lanes + lane; entry < inner * outer;
           entry += team_lanes) {
        body(entry % inner, entry / inner);
      }
    });
  }
}

/// The rows of the tall matrix that make up one tile.
struct TileRows {
  Index first;
  int count;  // not positive past the team's end
};

/// Steps through one team's rows, tile by tile. The rows past the last multiple of Grain form a
/// tile of their own.
template <class Scalar, int Grain = 1>
class TeamRows {
 public:
  template <class Team>
  SKINNYQR_INLINE TeamRows(const Team& team, const Launch<Scalar>& launch)
      : TeamRows(team, launch, rows_of(launch.shape), rows_of(launch.shape)) {}
  template <class Team>
  SKINNYQR_INLINE TeamRows(const Team& team, const Launch<Scalar>& launch, int tile_rows,
                           int first_tile_rows)
      : tile_rows_(tile_rows),
        room_(first_tile_rows),
        first_(launch.first_row + team.league_rank() * launch.rows_per_team),
        left_(int(smaller(launch.rows_per_team, launch.operand.rows - first_))) {}

  SKINNYQR_INLINE bool any() const { return left_ > 0; }
  SKINNYQR_INLINE TileRows tile() const { return {first_, smaller(left_, step())}; }
  SKINNYQR_INLINE TileRows next() const {
    return {first_ + step(), smaller(left_ - step(), tile_rows_)};
  }
  SKINNYQR_INLINE void advance() {
    const int rows = step();
    first_ += rows;
    left_ -= rows;
    room_ = tile_rows_;
  }

 private:
  SKINNYQR_INLINE static int rows_of(const TileShape& shape) {
    return shape.stacks * shape.depth * shape.width;
  }
  SKINNYQR_INLINE int step() const {
    return Grain > 1 && left_ > Grain ? smaller(left_ / Grain * Grain, room_) : room_;
  }

  int tile_rows_;
  int room_;  // the largest number of rows that the current tile may have
  Index first_;
  int left_;
};

/// A Home is a tag that says where a kernel keeps its tile, and so which inner loops it runs. Its
/// launch_bound is the largest team, in lanes. InScratch handles any shape and width on CPUs and
/// GPUs, at the price of a scratch access for most operands.
struct InScratch {
  static constexpr int launch_bound(Hardware /*hardware*/) { return max_gpu_team; }
};

/// The Home of a wide tile on the host, which is transposed: see kernels/strips.
struct InStrips : InScratch {};

/// Picks the type that suits a Home.
template <class Home, class IfInScratch, class IfInStrips, class IfInRegisters>
using ForHome = std::conditional_t<
    std::is_same_v<Home, InScratch>, IfInScratch,
    std::conditional_t<std::is_same_v<Home, InStrips>, IfInStrips, IfInRegisters>>;

/// Divides a team's scratch into its tile and one running result ("state") per thread, and sets
/// those to zero. States that do not fit in scratch are in Launch::states.
template <class P>
struct TeamWork {
  using Pack = typename P::Pack;
  Tile<P> tile;
  Pack* states;
  int level_rows;
  int tile_rows;
  int state_size;

  template <class Team>
  SKINNYQR_INLINE TeamWork(const Team& team, const Launch<typename P::Scalar>& launch) {
    const TileShape& shape = launch.shape;
    // On the host, scratch level 0 is too small for a tile, and level 1 is the same kind of memory.
    auto* scratch = static_cast<Pack*>(team_scratch(team, P::on_host ? 1 : 0, shape.scratch_bytes));
    const Index rank = team.league_rank();
    tile = {scratch, shape.column_pitch, shape.threads, shape.depth};
    state_size = shape.state;
    states = shape.state_in_scratch ? scratch + shape.tile_packs
                                    : reinterpret_cast<Pack*>(launch.states) + rank * state_size;
    level_rows = shape.threads * P::width;
    tile_rows = shape.depth * level_rows;

    Pack* own = state_of(team.team_rank());
    for_lanes(team, state_size, [&](int k) { own[k] = Pack{}; });
  }

  SKINNYQR_INLINE Pack* state_of(int thread) const { return states + thread * state_size; }

  /// The tile with its depth cut to `packs` levels, rounded up to whole slabs.
  SKINNYQR_INLINE Tile<P> tile_of_depth(int packs) const {
    constexpr int slab = Tile<P>::slab_depth;
    return {tile.data, tile.column_pitch, tile.threads, (packs + slab - 1) / slab * slab};
  }
  SKINNYQR_INLINE Tile<P> tile_for(int rows) const {
    return rows == tile_rows ? tile : tile_of_depth((rows + level_rows - 1) / level_rows);
  }
};

}  // namespace skinnyqr::impl
