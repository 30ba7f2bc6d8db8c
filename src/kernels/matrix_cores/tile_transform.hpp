// Computes Y = X R^-1 or Y = X B for BlockGram on AMD's CDNA GPUs, by blocks of 16 columns. The
// matrix cores multiply the blocks. They compute A^T B, so a block of X is transposed first. A
// diagonal block of R is solved by substitution, since a product with its inverse would be less
// accurate. registers/lane.hpp defines place, position and level.
#pragma once

#include "kernels/matrix_cores/tile.hpp"

namespace skinnyqr::impl {

/// Reads a lane's part of the i-th row of 16 x 16 blocks of R or B. The blocks are read through the
/// cache for each tile, since scratch could not hold the widest R or B. The padding before the
/// matrix repeats its first row and column.
template <class Real, int Blocks>
class RowOfBlocks {
 public:
  SKINNYQR_INLINE RowOfBlocks(const MatrixRef<const Real>& factor, int in_warp, int i)
      : data_(reinterpret_cast<const char*>(in_global_memory(factor.data))) {
    const int lane = used_afresh(in_warp);
    column_ = (lane & (width - 1)) + int(factor.cols) - Blocks * width;
    SKINNYQR_UNROLL
    for (int k = 0; k < 4; ++k) {
      const int row = block_row<Real>(lane, k) + int(factor.rows) + (i - Blocks) * width;
      row_bytes_[k] = larger(row, 0) * unsigned(factor.row_stride * sizeof(Real));
    }
  }

  SKINNYQR_INLINE BlockShare<Real> block(int j) const {
    const unsigned bytes = larger(column_ + j * width, 0) * unsigned(sizeof(Real));
    BlockShare<Real> share;
    SKINNYQR_UNROLL
    for (int k = 0; k < 4; ++k)
      share.entries[k] = *reinterpret_cast<const Real*>(data_ + (row_bytes_[k] + bytes));
    return share;
  }

 private:
  static constexpr int width = matrix_core_width;
  const char* data_;
  int column_;
  unsigned row_bytes_[4];
};

template <class P, class Home>
class BlockTransform {
 public:
  using Real = typename P::Real;
  using Transform = typename GramSteps<Real>::Transform;
  using Tile = RegisterTile<P, Home>;

  /// Copies R's diagonal blocks to scratch, with each column divided by its diagonal entry. The
  /// team must sync before they are used.
  SKINNYQR_INLINE BlockTransform(const Lane<P>& lane, const GramSteps<Real>& steps)
      : lane_(lane),
        steps_(steps),
        diagonal_blocks_(lane.template part<Real>(lane.shape.grid.small_matrix)) {
    if (steps.transform != Transform::solve) return;
    const auto& r = steps.factor;
    SKINNYQR_NO_UNROLL
    for (int at = lane.in_team; at < positions * width; at += lane.team_lanes()) {
      const int position = at / width, k = at % width;
      const int column = position - first_column();
      const int row = column - position % width + k;
      Real entry = 0;
      if (column >= 0) {
        const Real inverse = 1 / r.data[column * r.row_stride + column];
        if (row >= 0 && row < column) entry = r.data[row * r.row_stride + column] * inverse;
        if (k == inverse_place) entry = inverse;
      }
      diagonal_blocks_[position * pitch + k] = entry;
    }
  }

  template <class Team>
  SKINNYQR_INLINE void apply(const Team& team, Tile& tile) const {
    // Clears the padding that shares a block with X's first column. A product needs zeros there,
    // since B's padding repeats its first row. A solve multiplies the padding by zero, but Inf or
    // NaN would survive that.
    const int first = first_row();
    SKINNYQR_UNROLL
    for (int j = 0; j < Home::columns; ++j) {
      if (first <= j * width || first >= (j + 1) * width) continue;
      const bool clears = j * width + used_afresh(lane_.place) < first;
      SKINNYQR_UNROLL
      for (int level = 0; level < Home::depth; ++level)
        tile[j][level] = clears ? 0 : tile[j][level];
    }
    // With an `else` here, hipcc keeps a copy of the tile throughout the first branch.
    if (takes(Transform::solve)) solve(team, tile);
    if (takes(Transform::multiply)) multiply(team, tile);
  }

 private:
  using Block = BlockShare<Real>;
  using FactorRows = RowOfBlocks<Real, Home::columns>;
  static constexpr int width = matrix_core_width, positions = Home::columns * width;
  static constexpr int pitch = diagonal_block_pitch(sizeof(Real));
  /// Where a column of a diagonal block stores the inverse of its diagonal entry. This index is
  /// free, since the block's last row has no entry to the right of the diagonal.
  static constexpr int inverse_place = width - 1;

  SKINNYQR_INLINE bool takes(Transform transform) const {
    return shared_afresh(int(steps_.transform)) == int(transform);
  }
  /// first_row() is the position of X's first column, and first_column() that of Y's.
  SKINNYQR_INLINE int first_row() const {
    return positions - shared_afresh(int(steps_.factor.rows));
  }
  SKINNYQR_INLINE int first_column() const {
    return positions - shared_afresh(int(steps_.factor.cols));
  }

  template <class Team>
  SKINNYQR_INLINE void solve(const Team& team, Tile& tile) const {
    SKINNYQR_UNROLL
    for (int i = 0; i < Home::columns; ++i) {
      if (is_padding(i, first_row())) continue;
      // Issued early, so that these loads complete while the diagonal block is solved.
      const FactorRows r(steps_.factor, lane_.in_thread, i);
      Block row[Home::columns];
      SKINNYQR_UNROLL
      for (int j = i + 1; j < Home::columns; ++j) row[j] = r.block(j);
      solve_diagonal_block(team, i, tile[i]);
      SKINNYQR_UNROLL
      for (int level = 0; i + 1 < Home::columns && level < Home::depth; level += 4) {
        const Block solved = transposed(team, block_at(tile[i], level), -1);
        SKINNYQR_UNROLL
        for (int j = i + 1; j < Home::columns; ++j) {
          Block rest = block_at(tile[j], level);
          add_block_product(team, rest, solved, row[j]);
          set_block(tile[j], level, rest);
        }
      }
    }
  }

  /// Substitution with R's i-th diagonal block. Each lane has one column of the block in `x`, and
  /// each solved column reaches the other lanes of its stack by a lane move.
  template <class Team>
  SKINNYQR_INLINE void solve_diagonal_block(const Team& team, int i,
                                            RegisterColumn<P, Home::depth>& x) const {
    constexpr int size = bundle_size<P>;
    const auto* const above = reinterpret_cast<const Bundle<Real, size>*>(
        diagonal_blocks_ + (i * width + used_afresh(lane_.place)) * pitch);
    const auto entry = [&](int k)
                           SKINNYQR_INLINE_LAMBDA { return above[k / size].packs[k % size]; };
    x.scale(entry(inverse_place));
    // The padding is skipped four columns at a time, since a branch holds up the loads behind it.
    for_each_constant<width / 4>([&](auto group) SKINNYQR_INLINE_LAMBDA {
      constexpr int first = 4 * decltype(group)::value;
      if (i * width + first + 4 <= first_row()) return;
      for_each_constant<smaller(4, width - 1 - first)>([&](auto step) SKINNYQR_INLINE_LAMBDA {
        constexpr int k = first + decltype(step)::value;
        SKINNYQR_UNROLL
        for (int level = 0; level < Home::depth; level += 4) {
          const Block solved =
              spread_column(team, block_at(x, level), std::integral_constant<int, k>{});
          SKINNYQR_UNROLL
          for (int e = 0; e < 4; ++e) subtract_product(x[level + e], solved.entries[e], entry(k));
        }
      });
    });
  }

  template <class Team>
  SKINNYQR_INLINE void multiply(const Team& team, Tile& tile) const {
    SKINNYQR_UNROLL
    for (int level = 0; level < Home::depth; level += 4) {
      Block y[Home::columns] = {};
      SKINNYQR_UNROLL
      for (int i = 0; i < Home::columns; ++i) {
        if (is_padding(i, first_row())) continue;
        const FactorRows b(steps_.factor, lane_.in_thread, i);
        const Block x = transposed(team, block_at(tile[i], level), 1);
        // The registers hold two blocks of B at a time.
        SKINNYQR_UNROLL
        for (int j = 1 - Home::columns % 2; j < Home::columns; j += 2) {
          if (is_padding(j, first_column())) continue;
          const Block left = b.block(j - 1), right = b.block(j);
          if (j > 0 && !is_padding(j - 1, first_column()))
            add_block_product(team, y[j - 1], x, left);
          add_block_product(team, y[j], x, right);
        }
      }
      SKINNYQR_UNROLL
      for (int j = 0; j < Home::columns; ++j) set_block(tile[j], level, y[j]);
    }
  }

  /// Returns sign * x^T, computed exactly as a product with the identity.
  template <class Team>
  SKINNYQR_INLINE Block transposed(const Team& team, const Block& x, Real sign) const {
    Block identity, result{};
    const int lane = used_afresh(lane_.in_thread);
    SKINNYQR_UNROLL
    for (int k = 0; k < 4; ++k)
      identity.entries[k] = block_row<Real>(lane, k) == (lane & (width - 1)) ? sign : 0;
    add_block_product(team, result, x, identity);
    return result;
  }

  Lane<P> lane_;
  const GramSteps<Real>& steps_;
  Real* diagonal_blocks_;
};

}  // namespace skinnyqr::impl
