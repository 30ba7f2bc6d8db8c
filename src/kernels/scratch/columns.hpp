// Tells the inner loops where to read a tile's columns; tile_loader.hpp decides. On a CPU a copy
// takes as long as several loops over the tile, so a real column-major matrix is read in place
// until a loop changes its entries. Everything else, and everything on a GPU, is read from scratch.
#pragma once

#include "kernels/tile.hpp"

namespace skinnyqr::impl {

template <class P>
inline constexpr bool reads_in_place = P::on_host && !P::complex;

/// The general case, in which every column is in the tile.
template <class P, bool MayBeReadInPlace = reads_in_place<P>>
class Columns {
 public:
  SKINNYQR_INLINE explicit Columns(const Tile<P>& tile = {}, int /*left_columns*/ = 0)
      : tile_(tile) {}

  SKINNYQR_INLINE static constexpr bool in_tile(int /*column*/) { return true; }

  /// Returns a view of Count columns from `first` on, indexed as (level, column).
  template <int Count>
  SKINNYQR_INLINE Tile<P> pick(int first) const {
    return tile_.from_column(first);
  }

 private:
  Tile<P> tile_;
};

/// The case of real numbers on a CPU. The operand's left and right blocks are each read either from
/// the tile or from their own matrix.
template <class P>
class Columns<P, true> {
 public:
  using Scalar = typename P::Scalar;

  struct Block {
    const Scalar* corner;
    Index stride;
    bool in_tile;
  };

  template <int Count>
  struct Picked {
    const Scalar* starts[Count];
    SKINNYQR_INLINE typename P::Pack operator()(Level<P> i, int column) const {
      return load(starts[column], i);
    }
    SKINNYQR_INLINE const void* start() const { return starts[0]; }
  };

  SKINNYQR_INLINE explicit Columns(const Tile<P>& tile = {}, int left_columns = 0)
      : blocks_{block_of(tile), block_of(tile.from_column(left_columns))},
        left_columns_(left_columns) {}

  /// Reads a block from `matrix` instead of the tile. Side 0 is the left block, and 1 the right.
  SKINNYQR_INLINE void leave_in(int side, const MatrixRef<const Scalar>& matrix, Index first_row) {
    blocks_[side] = {matrix.data + first_row, matrix.col_stride, false};
  }
  /// Records that a sweep has written the columns from `first` on to the tile.
  SKINNYQR_INLINE void now_in(const Tile<P>& tile, int first) {
    blocks_[1] = block_of(tile.from_column(first));
    left_columns_ = first;
  }

  SKINNYQR_INLINE bool in_tile(int column) const {
    return blocks_[column < left_columns_ ? 0 : 1].in_tile;
  }

  /// Stores the addresses of the n columns in `starts`.
  SKINNYQR_INLINE void list(const Scalar** starts, int n) const {
    for (int side = 0, c = 0; side < 2; ++side) {
      const Block block = blocks_[side];
      const Scalar* start = block.corner;
      for (const int end = side == 0 ? left_columns_ : n; c < end; ++c, start += block.stride)
        starts[c] = start;
    }
  }

  template <int Count>
  SKINNYQR_INLINE Picked<Count> pick(int first) const {
    Picked<Count> picked;
    const bool one_block = first >= left_columns_ || first + Count <= left_columns_;
    const Index stride = blocks_[first < left_columns_ ? 0 : 1].stride;
    picked.starts[0] = start_of(first);
    SKINNYQR_UNROLL
    for (int c = 1; c < Count; ++c) picked.starts[c] = picked.starts[c - 1] + stride;
    if (one_block) return picked;
    SKINNYQR_UNROLL
    for (int c = 1; c < Count; ++c) picked.starts[c] = start_of(first + c);
    return picked;
  }

 private:
  SKINNYQR_INLINE static typename P::Pack load(const Scalar* column, Level<P> i) {
    return P::load(
        reinterpret_cast<const Scalar*>(reinterpret_cast<const char*>(column) + i.offset), 1);
  }
  SKINNYQR_INLINE static Block block_of(const Tile<P>& tile) {
    return {reinterpret_cast<const Scalar*>(tile.data), Index(tile.pitch()) * P::width, true};
  }
  SKINNYQR_INLINE const Scalar* start_of(int column) const {
    return column < left_columns_
               ? blocks_[0].corner + column * blocks_[0].stride
               : blocks_[1].corner + (column - left_columns_) * blocks_[1].stride;
  }

  Block blocks_[2];
  int left_columns_;
};

}  // namespace skinnyqr::impl
