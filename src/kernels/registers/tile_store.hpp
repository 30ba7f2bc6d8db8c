// Writes a GPU lane's part of a tile from registers to a tall matrix. RegisterGram and BlockGram
// call it in the passes that store Y, such as those that form Q.
#pragma once

#include "kernels/registers/tile_loader.hpp"

namespace skinnyqr::impl {

/// Y's columns are at the tile's last positions (see lane.hpp). `aligned` is Launch::aligned.
template <class P, class Home>
SKINNYQR_INLINE void store_registers(const Lane<P>& lane, const RegisterTile<P, Home>& tile,
                                     const TileRows& rows, bool aligned,
                                     const MatrixRef<typename P::Scalar>& y) {
  using Scalar = typename P::Scalar;
  using Column = RegisterColumn<P, Home::depth>;
  const LevelRows<P, Home> row_of(lane);
  const bool in_bundles = aligned && rows.count == lane.stacks() * Home::depth;
  int column = used_afresh(lane.place) + int(y.cols) - Home::columns * lane.across();
  SKINNYQR_UNROLL
  for (int j = 0; j < Home::columns; ++j, column += lane.across()) {
    if (column < 0) continue;
    const auto target = ColumnAddress<Scalar>::of(y, column).from_row(rows.first);
    if (in_bundles) {
      SKINNYQR_UNROLL
      for (int b = 0; b < Column::count; ++b) {
        Scalar* const to = target.top + row_of(b * Column::size);
        *reinterpret_cast<Bundle<typename P::Pack, Column::size>*>(to) = tile[j].bundles[b];
      }
      continue;
    }
    SKINNYQR_UNROLL
    for (int level = 0; level < Home::depth; ++level) {
      if (const int row = row_of(level); row < rows.count)
        P::write(&target[row], P::get(tile[j][level], 0));
    }
  }
}

}  // namespace skinnyqr::impl
