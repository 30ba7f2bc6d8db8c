// Cuts a pass's rows among teams and the teams into waves, and merges their results up a tree. All
// of it follows from the shape and a GPU's multiprocessors, so the bits do not depend on the thread
// count. No result passes through more than a few merges a level, so the error hardly grows with
// the rows.
#pragma once

#include <cmath>

#include "runtime/active_call.hpp"

namespace skinnyqr::impl {

/// What one team merges so that two levels suffice, or one for a few results.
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
  /// For one pass over x, in which a team's result has `slot` entries. A pass that only
  /// writes keeps no results, and takes no room for them.
  Reduction(const ActiveCall<Scalar>& call, const Operand<Scalar>& x, const TileShape& shape,
            Index slot, bool keeps_results = true)
      : context_(call.context()),
        scope_(context_.pass_arena),
        schedule_(choose_schedule(context_.limits, shape)),
        x_(x),
        slot_(slot),
        shape_(shape) {
    // Running results that do not fit in scratch share the wave's room.
    const Index room = wave_entries(context_.limits, slot, sizeof(Scalar));
    const Index state = shape.state_in_scratch ? 0 : shape.state;
    wave_teams_ = int(std::clamp<Index>(room / (slot + state), 1, schedule_.teams));
    rows_per_team_ = choose_rows_per_team(x);
    teams_ = std::max<Index>(divide_up(x.rows, rows_per_team_), 1);
    // Within the budget it takes a whole wave's room, so that a plan need not grow with the rows.
    // On a small GPU the results that wait to be merged are the larger part.
    const bool whole_wave =
        std::max(room, stack_slots * slot) * Index(sizeof(Scalar)) <= wave_budget(context_.limits);
    take_room(whole_wave ? wave_teams_ * stack_slots : teams_, keeps_results ? slot : 0, state);
  }

  /// leaf(launch) runs a wave of teams. merge(from, count, fan_in, to) makes one result of each
  /// fan_in_for(count). With no `result`, the pass only has its side effects.
  template <class Leaf, class FanIn, class Merge>
  void run(const Leaf& leaf, const FanIn& fan_in_for, const Merge& merge, Scalar* result) const {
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
    // The waves' results carry like the digits of a counter. A GPU's merges take many at once.
    const int base = on_host() ? 2 : 16;
    int height = 0;
    for (Index wave = 0; wave < waves; ++wave) {
      const int count = int(std::min<Index>(wave_teams_, teams_ - wave * wave_teams_));
      Scalar* const top = waves == 1 || result == nullptr ? result : stack_ + height * slot_;
      leaf(launch(x_, shape_, wave * wave_teams_ * rows_per_team_, rows_per_team_, count,
                  count == 1 ? top : wave_));
      if (result == nullptr) continue;
      if (count > 1) merge_all(wave_, count, top);
      ++height;
      for (Index carry = wave;
           height >= base && (carry % base == base - 1 || height == stack_slots); carry /= base) {
        height -= base - 1;
        Scalar* const first = stack_ + (height - 1) * slot_;
        merge(first, base, base, spare_);
        copy_slot(first, spare_);
      }
    }
    if (result != nullptr && waves > 1) merge_all(stack_, height, result);
  }

  /// For results that are joined entry by entry.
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

  /// For up to this many teams, all in one piece.
  void take_room(Index teams, Index slot, Index state) {
    constexpr Index line = scratch_alignment / sizeof(Scalar);
    const auto padded = [](Index entries) { return divide_up(entries, line) * line; };
    const Index in_wave = std::min<Index>(teams, wave_teams_);
    const Index stacked =
        teams > wave_teams_ ? std::min(divide_up(teams, wave_teams_), stack_slots) : 0;
    const Index wave = padded(in_wave * slot);
    const Index spare = padded(divide_up(std::max(in_wave, stacked), schedule_.fan_in) * slot);
    const Index stack = padded(stacked * slot);
    wave_ = context_.pass_arena.template take<Scalar>(wave + spare + stack + in_wave * state);
    spare_ = wave_ + wave;
    stack_ = spare_ + spare;
    states_ = stack_ + stack;
  }

  Index choose_rows_per_team(const Operand<Scalar>& x) const {
    const Index tile = shape_.rows();
    if (!on_host() && shape_.grid.resident > 0) {
      // Waves that are all full and all alike.
      const Index tiles = std::max<Index>(divide_up(x.rows, tile), 1);
      const Index teams = divide_up(tiles, Index(wave_teams_) * schedule_.chain) * wave_teams_;
      return std::max(divide_up(tiles, teams), divide_up(Index(2) * x.columns(), tile)) * tile;
    }
    if (!on_host() && x.sample_stretch > 0) return tile;  // few rows, each far from the last
    const Index level = tile / shape_.depth;
    const Index results = shape_.in_strips() ? 1 : level;  // running ones, in a team
    const Index least = std::max(Index(schedule_.least_depth) * x.columns() * results, 2 * tile);
    // A power of two keeps a few threads evenly loaded.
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
  Scalar* wave_ = nullptr;
  Scalar* spare_ = nullptr;
  Scalar* stack_ = nullptr;
  Scalar* states_ = nullptr;
};

}  // namespace skinnyqr::impl
