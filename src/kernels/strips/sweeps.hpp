// CPU only: the inner loops of StripFactor and StripGram. strips/tile.hpp defines pack column and
// strip. A panel is a few columns of one pack column. Each entry of a panel is broadcast to a pack
// and multiplied with the same row of a strip, so no sum crosses the elements of a pack.
#pragma once

#include "kernels/strips/tile.hpp"

namespace skinnyqr::impl {

template <class P>
inline constexpr int panel_size = StripBlockingOf<P>::panel;

/// A cursor on the panel that starts at column `first`. spread(row, j) broadcasts one entry.
template <class P>
struct StripPanel {
  const typename P::Real* entries;

  SKINNYQR_INLINE StripPanel(const StripTile<P>& tile, int first)
      : entries(reinterpret_cast<const typename P::Real*>(tile.pack_column(first / P::width)) +
                first % P::width) {}
  SKINNYQR_INLINE typename P::Pack spread(int row, int j) const {
    return in_register(P::spread(entries + row * P::width * P::parts + j));
  }
};

/// Calls body(panel, strip) for each pair of rows, with both arguments pointing to that pair. The
/// strip starts at pack column `begin`. Prefetches part of the next tile meanwhile.
template <class P, int Work, class Body>
SKINNYQR_INLINE void sweep_rows(StripPanel<P> panel, const StripTile<P>& tile, int begin,
                                Lookahead<P>& lookahead, const Body& body) {
  typename P::Pack* strip = tile.pack_column(begin);
  const auto fetch = lookahead.template share<4>(Work, strip);
  for (Level<P> level; level < Level<P>::at(tile.depth); level = level + 1) {
    keep_as_index(level.offset);
    fetch.template beside<1>(level);
    for (const auto* const end = strip + P::width; strip != end;) {
      body(panel, strip);
      strip += 2;
      panel.entries += 2 * P::width * P::parts;
      // Otherwise GCC gives each entry of the panel a register for its offset.
      keep_as_index(strip);
      keep_as_index(panel.entries);
    }
  }
}

/// dots[j][c] += panel(:, j)^H tile(:, pack column begin + c)
template <class P, int Count>
SKINNYQR_INLINE void add_panel_dots(typename P::Pack (&dots)[panel_size<P>][Count],
                                    const StripPanel<P>& whole_panel, const StripTile<P>& tile,
                                    int begin, Lookahead<P>& lookahead) {
  using Pack = typename P::Pack;
  const auto add = [&](const StripPanel<P>& panel, const Pack* strip) SKINNYQR_INLINE_LAMBDA {
    SKINNYQR_UNROLL
    for (int i = 0; i < 2; ++i) {
      Pack x[Count];
      SKINNYQR_UNROLL
      for (int c = 0; c < Count; ++c) x[c] = in_register(strip[c * strip_pitch + i]);
      SKINNYQR_UNROLL
      for (int j = 0; j < panel_size<P>; ++j) {
        const Pack w = panel.spread(i, j);
        SKINNYQR_UNROLL
        for (int c = 0; c < Count; ++c) add_dot(dots[j][c], w, x[c]);
      }
    }
  };
  sweep_rows<P, Count>(whole_panel, tile, begin, lookahead, add);
}

/// tile(:, pack column begin + c) -= the sum over j of panel(:, j) multiples[j][c].
template <class P, int Count>
SKINNYQR_INLINE void subtract_panel(const StripTile<P>& tile, int begin,
                                    const StripPanel<P>& whole_panel,
                                    const typename P::Pack (&multiples)[panel_size<P>][Count],
                                    Lookahead<P>& lookahead) {
  using Pack = typename P::Pack;
  // Two rows at once give the multipliers more independent chains, if the registers hold them.
  constexpr int rows =
      ((panel_size<P> + 2) * Count + 1) * P::parts <= host_vector_registers ? 2 : 1;
  const auto subtract = [&](const StripPanel<P>& panel, Pack* strip) SKINNYQR_INLINE_LAMBDA {
    SKINNYQR_UNROLL
    for (int top = 0; top < 2; top += rows) {
      Pack x[rows][Count];
      SKINNYQR_UNROLL
      for (int k = 0; k < rows * Count; ++k)
        x[k / Count][k % Count] = strip[k % Count * strip_pitch + top + k / Count];
      SKINNYQR_UNROLL
      for (int k = 0; k < rows * panel_size<P>; ++k) {
        const Pack w = panel.spread(top + k % rows, k / rows);
        SKINNYQR_UNROLL
        for (int c = 0; c < Count; ++c) subtract_product(x[k % rows][c], w, multiples[k / rows][c]);
      }
      SKINNYQR_UNROLL
      for (int k = 0; k < rows * Count; ++k)
        strip[k % Count * strip_pitch + top + k / Count] = x[k / Count][k % Count];
    }
  };
  sweep_rows<P, Count>(whole_panel, tile, begin, lookahead, subtract);
}

/// Returns the dot products of column e of pack column p with each column of that pack column.
template <class P>
SKINNYQR_INLINE typename P::Pack dots_within(const StripTile<P>& tile, int p, int e) {
  typename P::Pack sums[4] = {};
  const auto* rows = tile.pack_column(p);
  for (const auto* const end = rows + tile.depth * P::width; rows != end; rows += 4) {
    SKINNYQR_UNROLL
    for (int i = 0; i < 4; ++i) add_dot(sums[i], P::spread(rows[i], e), rows[i]);
  }
  return (sums[0] + sums[1]) + (sums[2] + sums[3]);
}

/// Subtracts multiples[c] times column e of pack column p from each column c of that pack column.
template <class P>
SKINNYQR_INLINE void subtract_within(const StripTile<P>& tile, int p, int e,
                                     const typename P::Pack multiples) {
  auto* rows = tile.pack_column(p);
  for (const auto* const end = rows + tile.depth * P::width; rows != end; rows += 4) {
    SKINNYQR_UNROLL
    for (int i = 0; i < 4; ++i) subtract_product(rows[i], P::spread(rows[i], e), multiples);
  }
}

/// Calls body(first, count) for each panel of pack column p. `first` is the panel's first column,
/// and `count` is `packs`, the number of pack columns to act on, as a compile-time constant.
template <class P, class Body>
SKINNYQR_INLINE void for_panels(int p, int packs, const Body& body) {
  if (packs <= 0) return;
  for (int first = p * P::width; first < (p + 1) * P::width; first += panel_size<P>)
    with_constant<StripBlockingOf<P>::packs>(packs, [&](auto count) { body(first, count); });
}

}  // namespace skinnyqr::impl
