// GPU: brings a panel, X and their coefficients to scratch. The team must sync before and after.
#pragma once

#include "kernels/scratch/tile_loader.hpp"
#include "portability/lanes.hpp"

namespace skinnyqr::impl {

/// A thread's places in an inner x outer array, which the team walks in memory order.
struct Walk {
  int i, j;
  int inner, outer, inner_step, outer_step;

  SKINNYQR_INLINE Walk(int rank, int threads, int length, int count)
      : i(rank % length),
        j(rank / length),
        inner(length),
        outer(count),
        inner_step(threads % length),
        outer_step(threads / length) {}

  SKINNYQR_INLINE bool is_inside() const { return j < outer; }
  SKINNYQR_INLINE void step() {
    i += inner_step;
    j += outer_step + (i >= inner ? 1 : 0);
    i -= i >= inner ? inner : 0;
  }
};

/// Loads a bundle of rows at a time, and a batch of those before it waits for the first.
template <class P>
class PanelLoader {
 public:
  using Scalar = typename P::Scalar;

  SKINNYQR_INLINE explicit PanelLoader(const Launch<Scalar>& launch) : launch_(launch) {}

  /// Starts the first batch of the next load, which is then under way while the team computes.
  template <class Team>
  SKINNYQR_INLINE void look_ahead(const Team& team, const Operand<Scalar>& part,
                                  const TileRows& rows) {
    fetch(team, part, rows, walk_of(team, part, rows));
  }

  /// Fills the tile's columns with those of the look-ahead, and with zeros up to a whole bundle.
  template <class Team>
  SKINNYQR_INLINE void load(const Team& team, const Operand<Scalar>& part, const TileRows& rows,
                            const Tile<P>& tile) {
    Walk walk = walk_of(team, part, rows);
    const bool by_rows = is_row_major(part);
    SKINNYQR_NO_UNROLL
    while (walk.is_inside()) {
      SKINNYQR_UNROLL
      for (int k = 0; k < batch; ++k, walk.step()) {
        if (walk.is_inside())
          reinterpret_cast<Rows*>(&tile(0, by_rows ? walk.i : walk.j))[by_rows ? walk.j : walk.i] =
              ahead_[k];
      }
      fetch(team, part, rows, walk);
    }
    if (part.noise_seed == 0 && part.right_scales == nullptr) return;

    barrier(team);
    if (part.noise_seed != 0)
      fill_with_noise<P>(team, launch_.shape, part, rows.first, rows.count, tile);
    if (part.right_scales == nullptr) return;
    const int left = int(part.left.cols), first = part.left_scales != nullptr ? 0 : left;
    for_team_entries<P>(
        team, launch_.shape, rows.count, columns_of(part) - first, [&](int row, int j) {
          const int column = first + j;
          const auto scale =
              column < left ? part.left_scales[column] : part.right_scales[column - left];
          tile(row, column) = tile(row, column) * scale * scale;
        });
  }

 private:
  /// More loads than a multiprocessor's cache has lines for would hold up its scratch accesses.
  static constexpr int batch = 3, size = bundle_size<P>;
  using Rows = Bundle<typename P::Pack, size>;

  SKINNYQR_INLINE static bool is_row_major(const Operand<Scalar>& part) {
    return part.left.cols > 0 ? part.left.row_stride > part.left.col_stride
                              : part.right.row_stride > part.right.col_stride;
  }
  template <class Team>
  SKINNYQR_INLINE Walk walk_of(const Team& team, const Operand<Scalar>& part,
                               const TileRows& rows) const {
    const int levels = (rows.count + size - 1) / size, columns = columns_of(part);
    const bool by_rows = is_row_major(part);
    return {team.team_rank(), launch_.shape.threads, by_rows ? columns : levels,
            by_rows ? levels : columns};
  }

  template <class Team>
  SKINNYQR_INLINE void fetch(const Team& team, const Operand<Scalar>& part, const TileRows& rows,
                             Walk walk) {
    const bool by_rows = is_row_major(part), whole = launch_.aligned && rows.count % size == 0;
    const int left = int(part.left.cols);
    SKINNYQR_UNROLL
    for (int k = 0; k < batch; ++k, walk.step()) {
      const int row = (by_rows ? walk.j : walk.i) * size, j = by_rows ? walk.i : walk.j;
      const Scalar* const data = j < left ? part.left.data : part.right.data;
      ahead_[k] = {};
      if (!walk.is_inside() || data == nullptr) continue;
      const Index stride = j < left ? part.left.row_stride : part.right.row_stride;
      const Scalar* const from = in_global_memory(
          data + (rows.first + row) * stride +
          (j < left ? j * part.left.col_stride : (j - left) * part.right.col_stride));
      if (whole) {
        observe_load(team, from, bundle_bytes);
        ahead_[k] = *reinterpret_cast<const Rows*>(from);
        continue;
      }
      SKINNYQR_UNROLL
      for (int e = 0; e < size; ++e) {
        if (row + e >= rows.count) continue;
        observe_load(team, from + e * stride, sizeof(Scalar));
        ahead_[k].packs[e] = P::read(from + e * stride);
      }
    }
    issue_loads();
  }

  const Launch<Scalar>& launch_;
  Rows ahead_[batch] = {};
};

/// Copies `count` rows of n entries to rows of `pitch`. Their ends repeat the last column.
template <class P, class Team>
SKINNYQR_INLINE void load_coefficients(const Team& team, const typename P::Scalar* from, int count,
                                       int n, typename P::Pack* to, int pitch) {
  constexpr int batch = 4;
  Walk walk(team.team_rank(), team.team_size(), pitch, count);
  SKINNYQR_NO_UNROLL
  while (walk.is_inside()) {
    typename P::Pack values[batch] = {};
    Walk ahead = walk;
    SKINNYQR_UNROLL
    for (int k = 0; k < batch; ++k, ahead.step()) {
      if (ahead.is_inside())
        values[k] = P::read(in_global_memory(from + ahead.j * n + smaller(ahead.i, n - 1)));
    }
    issue_loads();
    SKINNYQR_UNROLL
    for (int k = 0; k < batch; ++k, walk.step()) {
      if (walk.is_inside()) to[walk.j * pitch + walk.i] = values[k];
    }
  }
}

}  // namespace skinnyqr::impl
