// One lane's place in a team whose tile lives in registers.
#pragma once

#include "kernels/tile.hpp"
#include "portability/lanes.hpp"
#include "tuning/register_shape.hpp"

namespace skinnyqr::impl {

/// A kernel's Home: each lane holds Depth packs of Columns columns. Matrix cores, if it may use
/// them, add across lanes.
template <int Columns, int Depth, int Warps, bool HasMatrixCores = false>
struct InRegisters {
  static constexpr int columns = Columns, depth = Depth;
  static constexpr bool has_matrix_cores = HasMatrixCores;
  static constexpr bool streams_factor = false;
  static constexpr int interleaved_stacks = 0;  // all the team's
  static constexpr int launch_bound(Hardware hardware) { return most_lanes(hardware, Warps); }
};

/// The same for a Gram kernel that has as many stacks as lanes across, and whose small operand does
/// not fit in scratch.
template <int Columns, int Depth, int Warps>
struct InRegistersStreamed : InRegisters<Columns, Depth, Warps> {
  static constexpr bool streams_factor = true;
};

/// A tile has room for Home::columns * across() columns. Those of the matrix take the last of
/// these positions, so that a triangular sweep starts late and does no work on the others. What
/// the others hold is never used.
template <class P>
class Lane {
  static_assert(!P::on_host, "only a GPU keeps its tile in registers");

 public:
  /// A stack is neighbouring lanes, unless `alternate` lets two stacks take them in turn.
  template <class Team>
  SKINNYQR_INLINE Lane(const Team& team, const TileShape& tile_shape, bool alternate = false)
      : shape(tile_shape),
        scratch_(static_cast<char*>(team_scratch(team, 0, shape.scratch_bytes))),
        across_(computed_once(shape.grid.column_lanes)),
        stacks_(computed_once(shape.stacks)) {
    in_thread = used_afresh(lane_of(team));  // Kokkos calls a functor in a loop
    in_team = team.team_rank() * shape.lanes + in_thread;
    if (alternate) {
      const int in_pair = in_team & (2 * across_ - 1);
      in_team += (in_pair & 1) * across_ + (in_pair >> 1) - in_pair;
    }
    place = computed_once(in_team & (across_ - 1));
    stack = in_team / across_;
  }

  /// Lanes a stack.
  SKINNYQR_INLINE int across() const { return across_; }
  SKINNYQR_INLINE int stacks() const { return stacks_; }
  SKINNYQR_INLINE int team_lanes() const { return across() * stacks(); }
  /// Of this lane's j-th column.
  SKINNYQR_INLINE int position(int j) const { return j * across() + place; }
  /// The place of the first lane whose j-th column is at `first` or beyond.
  SKINNYQR_INLINE int first_place(int j, int first) const {
    return first > j * across() ? smaller(first - j * across(), across()) : 0;
  }

  /// Entry `index` of the part of the scratch that starts at `offset`.
  template <class T>
  SKINNYQR_INLINE T* part(int offset, int index = 0) const {
    return in_scratch_memory(reinterpret_cast<T*>(scratch_ + offset) + index);
  }

  const TileShape& shape;
  int in_thread = 0;
  int in_team = 0;  // counted stack by stack
  int place = 0;    // in its stack
  int stack = 0;

 private:
  char* scratch_;
  int across_;
  int stacks_;
};

}  // namespace skinnyqr::impl
