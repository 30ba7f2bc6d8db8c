// How a GPU team lays out a tile in its registers. All of kernels/registers and
// kernels/matrix_cores builds on this layout, and is for GPUs only. In these kernels a Kokkos
// thread is a whole warp. See "Terms" in docs/kernels.md for tile, pack and Home.
//
// - A stack is a group of adjacent lanes that together hold complete rows. Its number of lanes,
//   across(), is a power of two, chosen at launch.
// - A lane's place is its index within its stack.
// - A position is a column index of the tile. A lane holds Home::columns columns, and its j-th is
//   at position j * across() + place. This cyclic layout keeps all lanes busy as a triangle
//   narrows.
// - A level is one of a stack's Home::depth rows. LevelRows in tile.hpp says which row.
//
// For example, a matrix of 6 columns, with Home::columns = 2 and across() = 4:
//
//   position             0  1  2  3    4  5  6  7
//   matrix column        -  -  0  1    2  3  4  5     (- is padding)
//   j                    0  0  0  0    1  1  1  1
//   place                0  1  2  3    0  1  2  3
//                      +------------+------------+
//   stack 0, in lanes  | 0  1  2  3 | 0  1  2  3 |    Home::depth rows
//   stack 1, in lanes  | 4  5  6  7 | 4  5  6  7 |    Home::depth other rows
//   ...                +------------+------------+
//
// The matrix takes the last positions, so that a triangular loop starts late and does no work on
// the padding. The padding's values never reach a result.
#pragma once

#include "kernels/tile.hpp"
#include "portability/lanes.hpp"
#include "tuning/register_shape.hpp"

namespace skinnyqr::impl {

/// The Home of a tile in registers: each lane holds Depth rows of Columns columns. The parameters
/// come from a RegisterBlock. With HasMatrixCores, TSQR uses matrix instructions to add across
/// lanes.
template <int Columns, int Depth, int Warps, bool HasMatrixCores = false>
struct InRegisters {
  static constexpr int columns = Columns, depth = Depth;
  static constexpr bool has_matrix_cores = HasMatrixCores;
  static constexpr bool streams_factor = false;
  static constexpr int interleaved_stacks = 0;  // 0 means all of the team's; see LevelRows
  static constexpr int launch_bound(Hardware hardware) { return most_lanes(hardware, Warps); }
};

/// The Home of a Gram kernel whose R or B does not fit in scratch, and so passes through it a few
/// rows at a time. The team must have as many stacks as a stack has lanes.
template <int Columns, int Depth, int Warps>
struct InRegistersStreamed : InRegisters<Columns, Depth, Warps> {
  static constexpr bool streams_factor = true;
};

/// One lane's coordinates in the layout above, and its access to the team's scratch.
template <class P>
class Lane {
  static_assert(!P::on_host, "only a GPU keeps its tile in registers");

 public:
  /// With `alternate`, a pair of stacks takes its lanes in turn, one the even lanes and the other
  /// the odd ones. LaneGrid::stacks_alternate gives the reason.
  template <class Team>
  SKINNYQR_INLINE Lane(const Team& team, const TileShape& tile_shape, bool alternate = false)
      : shape(tile_shape),
        scratch_(static_cast<char*>(team_scratch(team, 0, shape.scratch_bytes))),
        across_(computed_once(shape.grid.column_lanes)),
        stacks_(computed_once(shape.stacks)) {
    // Kokkos calls the functor in a loop. used_afresh keeps what depends on the lane inside it.
    in_thread = used_afresh(lane_of(team));
    in_team = team.team_rank() * shape.lanes + in_thread;
    if (alternate) {
      const int in_pair = in_team & (2 * across_ - 1);
      in_team += (in_pair & 1) * across_ + (in_pair >> 1) - in_pair;
    }
    place = computed_once(in_team & (across_ - 1));
    stack = in_team / across_;
  }

  /// The number of lanes per stack.
  SKINNYQR_INLINE int across() const { return across_; }
  SKINNYQR_INLINE int stacks() const { return stacks_; }
  SKINNYQR_INLINE int team_lanes() const { return across() * stacks(); }
  /// The position of this lane's j-th column.
  SKINNYQR_INLINE int position(int j) const { return j * across() + place; }
  /// The first place whose j-th column is at position `first` or beyond, or across() if none is.
  SKINNYQR_INLINE int first_place(int j, int first) const {
    return first > j * across() ? smaller(first - j * across(), across()) : 0;
  }

  /// The address of entry `index` of the scratch array at byte `offset`, which LaneGrid gives.
  template <class T>
  SKINNYQR_INLINE T* part(int offset, int index = 0) const {
    return in_scratch_memory(reinterpret_cast<T*>(scratch_ + offset) + index);
  }

  const TileShape& shape;
  int in_thread = 0;  // the lane's index in its warp
  int in_team = 0;    // stack * across() + place
  int place = 0;      // the lane's index in its stack
  int stack = 0;      // the stack's index in the team

 private:
  char* scratch_;
  int across_;
  int stacks_;
};

}  // namespace skinnyqr::impl
