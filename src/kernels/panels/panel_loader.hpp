// GPU only: copies a panel of the basis V, the block X and the small matrices C and R to scratch,
// for GpuPanels. The caller must put a team barrier before and after.
#pragma once

#include "kernels/scratch/tile_loader.hpp"
#include "kernels/walk.hpp"
#include "portability/lanes.hpp"

namespace skinnyqr::impl {

/// Tracks the offset of a Walk's position in a strided array, with one addition per step.
template <class Offset>
struct Follower {
  Offset at, plain_step, wrapping_step;

  /// The walk's inner index is the column if `by_rows`, and otherwise the row.
  SKINNYQR_INLINE Follower(const Walk& walk, bool by_rows, Offset row_stride, Offset col_stride) {
    const Offset inner = by_rows ? col_stride : row_stride,
                 outer = by_rows ? row_stride : col_stride;
    at = walk.i * inner + walk.j * outer;
    plain_step = walk.inner_step * inner + walk.outer_step * outer;
    wrapping_step = plain_step + outer - walk.inner * inner;
  }

  SKINNYQR_INLINE void step(bool wraps) { at += wraps ? wrapping_step : plain_step; }
};

/// Copies rows of matrices to scratch in bundles of 16 bytes. A thread keeps a few loads in flight,
/// and stores each only when it needs the registers for another. finish() stores the last ones.
template <class P>
class RowCopier {
 public:
  using Scalar = typename P::Scalar;

  SKINNYQR_INLINE explicit RowCopier(typename P::Pack* scratch)
      : bundles_(reinterpret_cast<Rows*>(scratch)) {
    SKINNYQR_UNROLL
    for (int& place : places_) place = nowhere;
  }

  /// Starts to copy these rows of `a` to the scratch entries from `first` on, with leading
  /// dimension `pitch`. Zeros pad the last bundle, and a matrix with null data is read as zero.
  template <class Team>
  SKINNYQR_INLINE void start(const Team& team, const Launch<Scalar>& launch,
                             const MatrixRef<const Scalar>& a, const TileRows& rows, int first,
                             int pitch) {
    if (a.cols == 0) return;
    const auto walk_with = [&](bool by_rows, const auto& read) SKINNYQR_INLINE_LAMBDA {
      const int levels = (rows.count + size - 1) / size, columns = int(a.cols);
      Walk walk(used_afresh(team.team_rank()), launch.shape.threads, by_rows ? columns : levels,
                by_rows ? levels : columns);
      Follower<Index> from(walk, by_rows, size * a.row_stride, a.col_stride);
      Follower<int> to(walk, by_rows, 1, pitch / size);
      from.at += rows.first * a.row_stride;
      to.at += first / size;
      SKINNYQR_NO_UNROLL
      while (walk.is_inside()) {
        SKINNYQR_UNROLL
        for (int k = 0; k < window; ++k) {
          store(k);
          places_[k] = walk.is_inside() ? to.at : nowhere;
          if (walk.is_inside()) read(held_[k], from.at, (by_rows ? walk.j : walk.i) * size);
          issue_loads();
          const bool wraps = walk.step();
          from.step(wraps);
          to.step(wraps);
        }
      }
    };
    const Scalar* const data = in_global_memory(a.data);
    if (launch.aligned && rows.count % size == 0 && a.data != nullptr) {
      return walk_with(false, [&](Rows& bundle, Index at, int /*row*/) SKINNYQR_INLINE_LAMBDA {
        observe_load(team, data + at, bundle_bytes);
        bundle = *reinterpret_cast<const Rows*>(data + at);
      });
    }
    const int height = a.data != nullptr ? rows.count : 0;
    walk_with(a.row_stride > a.col_stride,
              [&](Rows& bundle, Index at, int row) SKINNYQR_INLINE_LAMBDA {
                bundle = {};
                SKINNYQR_UNROLL
                for (int e = 0; e < size; ++e) {
                  if (row + e >= height) continue;
                  observe_load(team, data + at + e * a.row_stride, sizeof(Scalar));
                  bundle.packs[e] = P::read(data + at + e * a.row_stride);
                }
              });
  }

  SKINNYQR_INLINE void finish() const {
    SKINNYQR_UNROLL
    for (int k = 0; k < window; ++k) store(k);
  }

 private:
  /// `window` is the loads in flight per thread. More loads than a multiprocessor can keep track of
  /// would hold up its scratch accesses.
  static constexpr int window = 3, size = bundle_size<P>, nowhere = -1;
  using Rows = Bundle<typename P::Pack, size>;

  SKINNYQR_INLINE void store(int k) const {
    if (places_[k] != nowhere) bundles_[places_[k]] = held_[k];
  }

  Rows* bundles_;
  Rows held_[window] = {};
  int places_[window] = {};
};

/// Loads `part` into the tile, and applies its column scales. A left block with a noise seed is
/// generated instead. meanwhile() runs while the last loads are in flight.
template <class P, class Team, class Meanwhile>
SKINNYQR_INLINE void load_panel(const Team& team, const Launch<typename P::Scalar>& launch,
                                const Operand<typename P::Scalar>& part, const TileRows& rows,
                                const Tile<P>& tile, const Meanwhile& meanwhile) {
  const int left = int(part.left.cols);
  RowCopier<P> copier(tile.data);
  copier.start(team, launch, part.left, rows, 0, tile.column_pitch);
  copier.start(team, launch, part.right, rows, left * tile.column_pitch, tile.column_pitch);
  meanwhile();
  copier.finish();
  if (part.noise_seed == 0 && part.right_scales == nullptr) return;

  barrier(team);
  if (part.noise_seed != 0)
    fill_with_noise<P>(team, launch.shape, part, rows.first, rows.count, tile);
  if (part.right_scales == nullptr) return;
  const int first = part.left_scales != nullptr ? 0 : left;
  for_team_entries<P>(team, launch.shape, rows.count, part.columns() - first, [&](int row, int j) {
    const int column = first + j;
    const auto scale = column < left ? part.left_scales[column] : part.right_scales[column - left];
    tile(row, column) = tile(row, column) * scale * scale;
  });
}

/// Copies a row-major count x n matrix to rows of `pitch` entries, padded with the last column.
template <class P, class Team>
SKINNYQR_INLINE void load_coefficients(const Team& team, const typename P::Scalar* from, int count,
                                       int n, typename P::Pack* to, int pitch) {
  constexpr int batch = 4;
  Walk walk(used_afresh(team.team_rank()), team.team_size(), pitch, count);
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
