// Runs one pass on one MPI rank: divides the rows among teams, launches them, and merges their
// small results into one. TSQR and all the other passes go through it.
//
// Each team reduces a block of consecutive rows, and writes its result (a triangular factor or a
// matrix of sums) to its own place in the workspace, called a slot. The teams of one launch are a
// wave. A tall matrix may need several waves, which reuse the same slots, so the workspace stays
// bounded however many rows there are.
//
// The merge tree has two parts:
// 1. Within a wave, each group of fan_in adjacent results is merged into one, tree level by tree
//    level, until one is left.
// 2. That result is pushed on a stack, which works like a counter in base 2 (16 on a GPU): `base`
//    results that each cover equally many waves are merged into one. After the last wave, all that
//    is on the stack is merged.
//
// The partition and the tree depend only on the shapes of the matrix and the tile, and on a GPU's
// number of multiprocessors, so the bits do not depend on the thread count. A result goes through
// only a few merges per tree level, so the error hardly grows with the number of rows.
#pragma once

#include <cmath>

#include "runtime/active_call.hpp"

namespace skinnyqr::impl {

/// A fan-in that merges `count` results in two tree levels, or in one if there are at most 64.
inline int shallow_fan_in(int count) {
  return count <= 64 ? count : int(std::ceil(std::sqrt(double(count))));
}

template <class T>
bool has_aligned_columns(const MatrixRef<T>& a, std::size_t alignment) {
  const auto offsets = reinterpret_cast<std::uintptr_t>(a.data) |
                       (a.cols > 1 ? std::uintptr_t(a.col_stride) * sizeof(T) : 0);
  return a.cols == 0 || (a.row_stride == 1 && offsets % alignment == 0);
}

template <class Scalar>
class Reduction {
 public:
  /// Plans one pass over x, and takes its workspace. `slot` is the number of entries in a team's
  /// result. A pass that only writes a tall matrix clears `keeps_results`, and gets no slots.
  Reduction(const ActiveCall<Scalar>& call, const Operand<Scalar>& x, const TileShape& shape,
            Index slot, bool keeps_results = true)
      : context_(call.context()),
        scope_(context_.pass_arena),
        schedule_(choose_schedule(context_.limits, shape)),
        x_(x),
        slot_(slot),
        shape_(shape) {
    // Running results that do not fit in scratch count against the same budget as the slots.
    const Index room = wave_entries(context_.limits, slot, sizeof(Scalar));
    const Index state = shape.state_in_scratch ? 0 : shape.state;
    wave_teams_ = int(std::clamp<Index>(room / (slot + state), 1, schedule_.teams));
    rows_per_team_ = choose_rows_per_team(x);
    teams_ = std::max<Index>(divide_up(x.rows, rows_per_team_), 1);
    // If the budget allows, take room for a full wave and a full stack, so that the plan need not
    // grow when a later call has more rows. On a small GPU the stack is the larger of the two.
    const bool whole_wave = std::max(room, pending_slots * slot) * Index(sizeof(Scalar)) <=
                            wave_budget(context_.limits);
    take_room(whole_wave ? wave_teams_ * pending_slots : teams_, keeps_results ? slot : 0, state);
  }

  /// Runs the pass, and leaves the merged result in `result`. If that is null, nothing is merged.
  /// - leaf(launch) launches one wave.
  /// - fan_in_for(count) says how many of `count` results to merge into one.
  /// - merge(from, count, fan_in, to) launches one tree level: each fan_in adjacent slots of `from`
  ///   become one slot of `to`.
  template <class Leaf, class FanIn, class Merge>
  void run(const Leaf& leaf, const FanIn& fan_in_for, const Merge& merge, Scalar* result) const {
    // Merges `count` slots into `last`. The tree levels alternate between spare_ and wave_.
    const auto merge_all = [&](Scalar* from, int count, Scalar* last) {
      if (count == 1 && from != last) copy_slot(last, from);
      while (count > 1) {
        const int fan_in = fan_in_for(count);
        Scalar* const to = count <= fan_in ? last : from == spare_ ? wave_ : spare_;
        merge(from, count, fan_in, to);
        count = divide_up(count, fan_in);
        from = to;
      }
    };
    const Index waves = divide_up(teams_, wave_teams_);
    // The base of the counter. A GPU merges many results in one launch.
    const int base = on_host() ? 2 : 16;
    int height = 0;  // the number of results on the stack
    for (Index wave = 0; wave < waves; ++wave) {
      const int count = int(std::min<Index>(wave_teams_, teams_ - wave * wave_teams_));
      Scalar* const top = waves == 1 || result == nullptr ? result : pending_ + height * slot_;
      leaf(launch(x_, shape_, wave * wave_teams_ * rows_per_team_, rows_per_team_, count,
                  count == 1 ? top : wave_));
      if (result == nullptr) continue;
      if (count > 1) merge_all(wave_, count, top);
      ++height;
      // Carry: merge the top `base` results for each digit that overflows, or if the stack is full.
      for (Index carry = wave;
           height >= base && (carry % base == base - 1 || height == pending_slots); carry /= base) {
        height -= base - 1;
        Scalar* const first = pending_ + (height - 1) * slot_;
        merge(first, base, base, spare_);
        copy_slot(first, spare_);
      }
    }
    if (result != nullptr && waves > 1) merge_all(pending_, height, result);
  }

  /// Runs a pass whose results are merged entry by entry, as sums or maxima.
  template <class Leaf>
  void run(const Leaf& leaf, Combine operation, Scalar* result) const {
    const auto combine = [&](const Scalar* from, int count, int fan_in, Scalar* to) {
      context_.kernels->combine({operation, reinterpret_cast<const Real<Scalar>*>(from),
                                 reinterpret_cast<Real<Scalar>*>(to),
                                 slot_ * (is_complex<Scalar> ? 2 : 1), count, fan_in});
    };
    const auto fan_in_for = [&](int count) { return on_host() ? 64 : count; };
    run(leaf, fan_in_for, combine, result);
  }

  Launch<Scalar> launch(const Operand<Scalar>& x, const TileShape& shape, Index first_row,
                        Index rows_per_team, int teams, Scalar* results) const {
    return {x,     shape,   first_row, rows_per_team,
            teams, results, states_,   is_aligned(x, rows_per_team)};
  }

  bool is_aligned(const Operand<Scalar>& x) const { return is_aligned(x, rows_per_team_); }
  template <class T>
  bool is_aligned(const MatrixRef<T>& a) const {
    return has_aligned_columns(a, alignment());
  }

  /// How many of `count` n x n triangles one team merges. In scratch, enough to fill a tile.
  int fan_in_of_triangles(int count, int n) const {
    return shape_.in_registers() ? shallow_fan_in(count)
                                 : std::max(schedule_.fan_in, shape_.rows() / n);
  }

 private:
  bool on_host() const { return context_.limits.hardware == Hardware::host; }
  bool is_aligned(const Operand<Scalar>& x, Index rows_per_team) const {
    return is_aligned(x.left) && is_aligned(x.right) &&
           rows_per_team * sizeof(Scalar) % alignment() == 0;
  }
  std::size_t alignment() const { return on_host() ? 1 : bundle_bytes; }

  /// Takes the workspace for up to `teams` teams, in one allocation.
  void take_room(Index teams, Index slot, Index state) {
    constexpr Index line = scratch_alignment / sizeof(Scalar);
    const auto padded = [](Index entries) { return divide_up(entries, line) * line; };
    const Index in_wave = std::min<Index>(teams, wave_teams_);
    const Index pending_count =
        teams > wave_teams_ ? std::min(divide_up(teams, wave_teams_), pending_slots) : 0;
    const Index wave = padded(in_wave * slot);
    const Index spare =
        padded(divide_up(std::max(in_wave, pending_count), schedule_.fan_in) * slot);
    const Index pending = padded(pending_count * slot);
    wave_ = context_.pass_arena.template take<Scalar>(wave + spare + pending + in_wave * state);
    spare_ = wave_ + wave;
    pending_ = spare_ + spare;
    states_ = pending_ + pending;
  }

  Index choose_rows_per_team(const Operand<Scalar>& x) const {
    const Index tile = shape_.rows();
    if (!on_host() && shape_.grid.resident > 0) {
      // Use the fewest full waves in which no team gets more than `chain` tiles. A team gets at
      // least twice as many rows as columns.
      const Index tiles = std::max<Index>(divide_up(x.rows, tile), 1);
      const Index teams = divide_up(tiles, Index(wave_teams_) * schedule_.chain) * wave_teams_;
      return std::max(divide_up(tiles, teams), divide_up(Index(2) * x.columns(), tile)) * tile;
    }
    // A sample has few rows, far apart in memory, so each team takes one tile.
    if (!on_host() && x.sample_stretch > 0) return tile;
    const Index level = tile / shape_.depth;               // rows per level (tile_shape.hpp)
    const Index results = shape_.in_strips() ? 1 : level;  // running results per team
    // The fewest rows that make a team worth the cost of merging its results.
    const Index least =
        std::max(Index(schedule_.least_rows_per_column) * x.columns() * results, 2 * tile);
    // Below `spread`, the number of teams is a power of two, to load a few threads evenly.
    Index teams = 1;
    while (2 * teams <= schedule_.spread && 2 * teams * least <= x.rows) teams *= 2;
    if (schedule_.spread * least <= x.rows) teams = schedule_.spread;
    const Index step = on_host() ? level * host_slab_depth : tile;
    const Index even = std::max<Index>(divide_up(divide_up(x.rows, teams), step), 1) * step;
    return std::min(even, std::max(schedule_.chain * tile, divide_up(least, tile) * tile));
  }

  void copy_slot(Scalar* to, const Scalar* from) const {
    context_.device->copy(to, false, from, false, slot_ * sizeof(Scalar));
  }

  Context<Scalar>& context_;
  Arena::Scope scope_;
  Schedule schedule_;
  const Operand<Scalar>& x_;
  Index slot_;
  TileShape shape_;
  int wave_teams_ = 0;
  Index rows_per_team_ = 0;
  Index teams_ = 0;
  Scalar* wave_ = nullptr;     // one slot per team of a wave
  Scalar* spare_ = nullptr;    // slots for the output of a tree level
  Scalar* pending_ = nullptr;  // results of finished waves that wait to be merged
  Scalar* states_ = nullptr;   // running results that do not fit in scratch
};

}  // namespace skinnyqr::impl
