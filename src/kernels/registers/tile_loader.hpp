// Loads a GPU lane's part of a tile from the tall matrix into registers, and applies the operand's
// shifts, scales and weights. RegisterFactor, RegisterGram and BlockGram use it. lane.hpp defines
// stack, place, position and level.
//
// load() only issues the loads. The lane goes on with other work, and waits when it first uses a
// loaded value, so the next tile can arrive while this one is being worked on.
#pragma once

#include "kernels/registers/tile.hpp"

namespace skinnyqr::impl {

/// Where a column starts, and its stride. The loader keeps one per position in scratch, which saves
/// registers and handles any layout, and an operand made of two matrices.
template <class T>
struct alignas(column_address_bytes) ColumnAddress {
  T* top;
  std::uint32_t row_bytes;

  SKINNYQR_INLINE static ColumnAddress of(const MatrixRef<T>& a, Index column) {
    return {a.data + column * a.col_stride, std::uint32_t(a.row_stride * sizeof(T))};
  }
  SKINNYQR_INLINE ColumnAddress from_row(Index row) const {
    return {in_global_memory(&(*this)[row]), row_bytes};
  }
  template <class Row>
  SKINNYQR_INLINE T& operator[](Row row) const {
    using Byte = std::conditional_t<std::is_const_v<T>, const char, char>;
    const std::uint64_t offset = std::uint64_t(std::make_unsigned_t<Row>(row)) * row_bytes;
    return *reinterpret_cast<T*>(reinterpret_cast<Byte*>(top) + offset);
  }
};

template <class P, class Home>
class RegisterLoader {
 public:
  using Scalar = typename P::Scalar;
  using Real = typename P::Real;
  using Column = RegisterColumn<P, Home::depth>;
  using Tile = RegisterTile<P, Home>;
  using Source = ColumnAddress<const Scalar>;

  /// Fills the table of column addresses. The team must sync before the first load.
  SKINNYQR_INLINE RegisterLoader(const Lane<P>& lane, const Launch<Scalar>& launch)
      : lane_(lane), launch_(launch), sources_(lane.template part<Source>(0, lane.place)) {
    const Operand<Scalar>& x = launch.operand;
    SKINNYQR_NO_UNROLL
    for (int j = lane.stack; j < Home::columns; j += lane.stacks()) {
      // Padding, and a column of ones, start as copies of the matrix's first column.
      const Index column = larger(lane.position(j) - first() - x.ones, 0);
      sources_[j * lane.across()] = column < x.left.cols
                                        ? Source::of(x.left, column)
                                        : Source::of(x.right, column - x.left.cols);
    }
  }

  /// The position of the operand's first column.
  SKINNYQR_INLINE int first() const {
    return Home::columns * lane_.across() - launch_.operand.columns();
  }

  /// Starts to load the bundles [b0, b1) of this lane's columns [j0, j1), if the tile has any rows.
  template <class Team>
  SKINNYQR_INLINE void load(const Team& team, const TileRows& rows, Tile& tile, int j0, int j1,
                            int b0 = 0, int b1 = Column::count) const {
    const LevelRows<P, Home> row_of(lane_);
    const Source* const sources = used_afresh(sources_);
    if (launch_.aligned && is_whole(rows)) {
      SKINNYQR_UNROLL
      for (int j = j0; j < j1; ++j) {
        const Scalar* const top = in_global_memory(sources[j * lane_.across()].top + rows.first);
        SKINNYQR_UNROLL
        for (int b = b0; b < b1; ++b) {
          const Scalar* const from = top + row_of(b * Column::size);
          if (is_read(j)) observe_load(team, from, bundle_bytes);
          tile[j].bundles[b] =
              *reinterpret_cast<const Bundle<typename P::Pack, Column::size>*>(from);
        }
      }
    } else if (rows.count > 0) {
      SKINNYQR_UNROLL
      for (int j = j0; j < j1; ++j) {
        const Source source = Source(sources[j * lane_.across()]).from_row(rows.first);
        SKINNYQR_UNROLL
        for (int level = b0 * Column::size; level < b1 * Column::size; ++level) {
          // A lane past the tile's end reads the last row again, which saves a branch.
          const int row = row_of(level);
          const Scalar* const from = &source[smaller(row, rows.count - 1)];
          if (is_read(j) && row < rows.count) observe_load(team, from, sizeof(Scalar));
          tile[j][level] = P::read(from);
        }
      }
    }
  }

  /// Completes a loaded tile: applies the shifts, the scales and then the weights, and sets the
  /// rows past the end to zero.
  template <class Team>
  SKINNYQR_INLINE void finish(const Team& team, const TileRows& rows, Tile& tile) const {
    const Operand<Scalar>& x = launch_.operand;
    if (x.ones > 0) {
      SKINNYQR_UNROLL
      for (int j = 0; j < Home::columns; ++j) {
        const int column = larger(used_afresh(lane_.place) + j * lane_.across() - first(), 0);
        tile[j].shift(P::fill(P::read_real(x.shifts + 2 * column)),
                      P::load(x.shifts + 2 * column + 1, 0));
      }
    }
    if (x.right_scales != nullptr) {
      SKINNYQR_UNROLL
      for (int j = 0; j < Home::columns; ++j) {
        const auto scale =
            P::fill(scale_of(used_afresh(lane_.place) + j * lane_.across() - first()));
        tile[j].scale(scale);
        tile[j].scale(scale);
      }
    }
    if (x.weights.data != nullptr || !is_whole(rows)) weigh(team, rows, tile);
  }

 private:
  /// Whether this lane's j-th column is one of the matrix's, and not a copy of the first, which
  /// comes from the cache. Only observe_load needs to know.
  SKINNYQR_INLINE bool is_read(int j) const {
    return lane_.position(j) >= first() + launch_.operand.ones;
  }
  SKINNYQR_INLINE bool is_whole(const TileRows& rows) const {
    return rows.count == lane_.stacks() * Home::depth;
  }

  SKINNYQR_INLINE Real scale_of(int column) const {
    const Operand<Scalar>& x = launch_.operand;
    const int left = x.ones + int(x.left.cols);
    if (column >= left) return x.right_scales[column - left];
    return column >= 0 && x.left_scales != nullptr ? x.left_scales[column] : 1;
  }

  /// Multiplies each row by the square root of its weight. Each lane of a stack computes some of
  /// the roots, and passes them on through Broadcast's scratch. A row of weight zero, or past
  /// the end, becomes zero whatever it holds.
  template <class Team>
  SKINNYQR_INLINE void weigh(const Team& team, const TileRows& rows, Tile& tile) const {
    constexpr int batch = smaller(Home::depth, 5);  // loads in flight
    constexpr int pitch = (Column::count | 1) * Column::size * P::parts;
    const auto& weights = launch_.operand.weights;
    const LevelRows<P, Home> row_of(lane_);
    Real* const roots =
        lane_.template part<Real>(lane_.shape.grid.pivots, used_afresh(lane_.stack) * pitch);
    SKINNYQR_NO_UNROLL
    for (int first = used_afresh(lane_.place); first < Home::depth;
         first += batch * lane_.across()) {
      Real squares[batch];
      SKINNYQR_UNROLL
      for (int k = 0; k < batch; ++k) squares[k] = 1;
      if (weights.data != nullptr) {
        const auto from = ColumnAddress<const Real>::of(weights, 0).from_row(rows.first);
        SKINNYQR_UNROLL
        for (int k = 0; k < batch; ++k)
          squares[k] = from[smaller(row_of(first + k * lane_.across()), rows.count - 1)];
      }
      issue_loads();
      SKINNYQR_UNROLL
      for (int k = 0; k < batch; ++k) {
        const int at = first + k * lane_.across();
        const Real root = square_root(squares[k]);
        if (at < Home::depth) roots[at] = row_of(at) < rows.count ? root : 0;
      }
    }
    sync_lanes(team);
    SKINNYQR_UNROLL
    for (int level = 0; level < Home::depth; ++level) {
      const auto root = P::fill(roots[level]);
      SKINNYQR_UNROLL
      for (int j = 0; j < Home::columns; ++j)
        tile[j][level] = zero_with(root, tile[j][level] * root);
    }
    sync_lanes(team);
  }

  Lane<P> lane_;
  const Launch<Scalar>& launch_;
  Source* sources_;
};

}  // namespace skinnyqr::impl
