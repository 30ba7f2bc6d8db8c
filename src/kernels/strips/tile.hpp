// CPU only: the transposed tile that StripFactor and StripGram use for wide matrices, and the
// copies to and from it. Here a pack (a SIMD vector) holds adjacent columns of one row, whereas in
// an ordinary tile it holds adjacent rows; tuning/strip_shape.hpp says why.
//
// A pack column is P::width adjacent columns, stored as one pack per row. A strip is a few adjacent
// pack columns, which stay in L1 while the columns before them stream past.
#pragma once

#include "kernels/scratch/tile_loader.hpp"
#include "tuning/strip_shape.hpp"

namespace skinnyqr::impl {

template <class P>
using StripBlockingOf = StripBlocking<P::width, P::complex>;

/// Column c is element c % width of pack column c / width. Zeros pad the last pack column.
template <class P>
struct StripTile {
  using Pack = typename P::Pack;
  Pack* data;
  int packs;      // the number of pack columns
  int depth = 0;  // the number of rows, divided by P::width

  SKINNYQR_INLINE static StripTile at(Pack* data, int columns) {
    return {data, (columns + P::width - 1) / P::width};
  }
  SKINNYQR_INLINE Pack* pack_column(int p) const { return data + Index(p) * strip_pitch; }

  /// Calls body(begin, end) with each strip's range of pack columns, from `start` on. The remainder
  /// is the first strip, which has the fewest columns before it.
  template <class Body>
  SKINNYQR_INLINE void for_strips(int start, const Body& body) const {
    constexpr int step = StripBlockingOf<P>::packs;
    for (int begin = start, end = start + (packs - start - 1) % step + 1; begin < packs;
         begin = end, end += step) {
      body(begin, end);
    }
  }
};

/// An upper triangle stored by pack columns. Each goes down to the end of its diagonal block.
template <class P>
struct StripTriangle {
  typename P::Pack* data;

  SKINNYQR_INLINE typename P::Pack* pack_column(int p) const {
    return data + P::width * p * (p + 1) / 2;
  }
  SKINNYQR_INLINE typename P::Entry operator()(int row, int column) const {
    return P::get(pack_column(column / P::width)[row], column % P::width);
  }
};

template <class Part, int Width>
SKINNYQR_INLINE void transpose(Complex<Part> (&square)[Width]) {
  Part re[Width], im[Width];
  SKINNYQR_UNROLL
  for (int k = 0; k < Width; ++k) {
    re[k] = square[k].re;
    im[k] = square[k].im;
  }
  transpose(re);
  transpose(im);
  SKINNYQR_UNROLL
  for (int k = 0; k < Width; ++k) square[k] = {re[k], im[k]};
}

/// Transposes n columns, from an ordinary tile or in place in their matrix, into the strips.
template <class P>
SKINNYQR_SWEEP void columns_to_strips(const Columns<P>& from, int n, const StripTile<P> to) {
  using Pack = typename P::Pack;
  for (int p = 0; p < n / P::width; ++p) {
    const auto columns = from.template pick<P::width>(p * P::width);
    Pack* rows = to.pack_column(p);
    for (int level = 0; level < to.depth; ++level, rows += P::width) {
      Pack square[P::width];
      SKINNYQR_UNROLL
      for (int c = 0; c < P::width; ++c) square[c] = columns(Level<P>::at(level), c);
      transpose(square);
      SKINNYQR_UNROLL
      for (int i = 0; i < P::width; ++i) rows[i] = square[i];
    }
  }
  if (n % P::width == 0) return;
  Pack* const rows = to.pack_column(n / P::width);
  for (int i = 0; i < to.depth * P::width; ++i) rows[i] = Pack{};
  for (int c = n / P::width * P::width; c < n; ++c) {
    const auto column = from.template pick<1>(c);
    for (int level = 0; level < to.depth; ++level) {
      const Pack entries = column(Level<P>::at(level), 0);
      SKINNYQR_UNROLL
      for (int e = 0; e < P::width; ++e)
        P::set(rows[level * P::width + e], c % P::width, P::get(entries, e));
    }
  }
}

/// Transposes the strips into an ordinary tile, which must have room for the padding columns too.
template <class P>
SKINNYQR_SWEEP void strips_to_columns(const StripTile<P> from, const Tile<P> to) {
  for (int p = 0; p < from.packs; ++p) {
    const typename P::Pack* rows = from.pack_column(p);
    for (int level = 0; level < from.depth; ++level, rows += P::width) {
      typename P::Pack square[P::width];
      SKINNYQR_UNROLL
      for (int i = 0; i < P::width; ++i) square[i] = rows[i];
      transpose(square);
      SKINNYQR_UNROLL
      for (int c = 0; c < P::width; ++c) to(level, p * P::width + c) = square[c];
    }
  }
}

/// Loads these rows with the ordinary loader, and sets strips.depth. Returns where to read the
/// columns, which the caller still has to transpose.
template <class P, class Team>
SKINNYQR_INLINE Columns<P> load_for_strips(const Team& team,
                                           const Launch<typename P::Scalar>& launch,
                                           const TeamWork<P>& work, const TileRows& rows,
                                           StripTile<P>& strips, Lookahead<P>& lookahead) {
  const Tile<P> tile = work.tile_for(rows.count);
  strips.depth = tile.depth;
  return load_tile<P>(team, launch, rows, tile, lookahead, {true, true});
}

}  // namespace skinnyqr::impl
