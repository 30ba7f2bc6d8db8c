// The paper's Algorithm 4: Householder QR of the trapezoid [R; W], where W is a tile. It goes a
// panel of columns at a time: make the panel's reflectors, then apply them together to the rest.
#pragma once

#include "kernels/block_dots.hpp"
#include "kernels/reflector.hpp"

namespace skinnyqr::impl {

/// An upper triangle, packed by rows.
template <class P>
struct PackedTriangle {
  typename P::Pack* data;
  int n;

  SKINNYQR_INLINE typename P::Pack& operator()(int row, int column) const {
    return data[row * (2 * n - row - 1) / 2 + column];
  }
  /// From an entry of this row to the one below it.
  SKINNYQR_INLINE int step_down(int row) const { return n - row - 1; }
};

/// A panel's reflectors, and the dot products of each one's w with those before it.
template <class P>
struct PanelReflectors {
  static constexpr int size = BlockingOf<P>::panel;
  Reflector<P> reflectors[size];
  typename P::Pack overlaps[size * (size - 1) / 2];

  SKINNYQR_INLINE static constexpr int pair(int later, int earlier) {
    return later * (later - 1) / 2 + earlier;
  }
};

/// Makes reflector J of a panel and those after it. One sweep applies the reflector before to the
/// rest of the panel, and gathers the dot products of column J with the whole panel. The
/// last panel has nothing to apply its reflectors to, so it needs no overlaps.
template <class P, int Width, bool Last, int J>
SKINNYQR_INLINE void make_reflectors(const Tile<P>& tile, const Unread<P>& unread,
                                     const PackedTriangle<P>& r, int first,
                                     typename P::Pack (&multiples)[Width], PanelReflectors<P>* out,
                                     Lookahead<P>& lookahead) {
  using Pack = typename P::Pack;
  constexpr int chains = BlockingOf<P>::chains;
  constexpr int first_dot = J * int(Last);
  Pack dots[chains][Width] = {};
  const Tile<P> panel = tile.from_column(first);
  const auto step = [&]([[maybe_unused]] Level<P> i, int chain, Pack* x) SKINNYQR_INLINE_LAMBDA {
    if constexpr (J > 0) {
      SKINNYQR_UNROLL
      for (int c = J; c < Width; ++c) {
        subtract_product(x[c], x[J - 1], multiples[c]);
        panel(i, c) = x[c];
      }
    }
    SKINNYQR_UNROLL
    for (int c = first_dot; c < Width; ++c) add_dot(dots[chain][c], x[J], x[c]);
  };
  sweep_columns<2 * Width - J, Width>(tile, J == 0 ? unread : Unread<P>{}, first, lookahead, step);
  SKINNYQR_UNROLL
  for (int chain = 1; chain < chains; ++chain) {
    SKINNYQR_UNROLL
    for (int c = 0; c < Width; ++c) dots[0][c] = dots[0][c] + dots[chain][c];
  }

  Pack* row = &r(first + J, first + J) - J;
  const auto reflector = Reflector<P>::make(real_part(row[J]), real_part(dots[0][J]));
  row[J] = row[J] + P::from_real(reflector.growth);
  SKINNYQR_UNROLL
  for (int c = J + 1; c < Width; ++c) multiples[c] = reflector.apply(row[c], dots[0][c]);
  if constexpr (!Last) {
    // Member by member: GCC copies a struct in halves, which stalls the loads that follow.
    out->reflectors[J].growth = reflector.growth;
    out->reflectors[J].inverse_beta = reflector.inverse_beta;
    out->reflectors[J].inverse_head = reflector.inverse_head;
    SKINNYQR_UNROLL
    for (int c = 0; c < J; ++c) out->overlaps[PanelReflectors<P>::pair(J, c)] = dots[0][c];
  }
  if constexpr (J + 1 < Width)
    make_reflectors<P, Width, Last, J + 1>(tile, unread, r, first, multiples, out, lookahead);
}

template <class P, int Width, bool Last>
SKINNYQR_SWEEP void factor_panel(const Tile<P> tile, const Unread<P>& unread,
                                 const PackedTriangle<P> r, int first, PanelReflectors<P>* out,
                                 Lookahead<P>& lookahead) {
  typename P::Pack multiples[Width] = {};
  make_reflectors<P, Width, Last, 0>(tile, unread, r, first, multiples, out, lookahead);
}

/// Applies the reflectors of the panel at `first` to Count columns from `column` on.
template <class P, int Count>
SKINNYQR_SWEEP void apply_panel(const Tile<P> tile, const Unread<P>& unread,
                                const PackedTriangle<P> r, int first,
                                const PanelReflectors<P>& panel, int column,
                                Lookahead<P>& lookahead) {
  using Pack = typename P::Pack;
  constexpr int size = PanelReflectors<P>::size;
  const Tile<P> w = tile.from_column(first);
  const Tile<P> x = tile.from_column(column);

  Pack dots[size][Count] = {};
  add_block_dots<P>(dots, tile, unread, first, column, lookahead);

  // The dot products were taken before any reflector acted; the overlaps correct for that.
  Pack multiples[size][Count];
  Pack* entries = &r(first, column);
  SKINNYQR_UNROLL
  for (int j = 0; j < size; ++j) {
    SKINNYQR_UNROLL
    for (int c = 0; c < Count; ++c) {
      SKINNYQR_UNROLL
      for (int k = 0; k < j; ++k) {
        subtract_product(dots[j][c], panel.overlaps[PanelReflectors<P>::pair(j, k)],
                         multiples[k][c]);
      }
      multiples[j][c] = panel.reflectors[j].apply(entries[c], dots[j][c]);
    }
    entries += r.step_down(first + j);
  }

  subtract_block<P>(x, w, multiples, lookahead);
}

/// One thread folds its share of the tile, which is zero before column `start`, into its R.
template <class P, class Team>
SKINNYQR_INLINE void fold_tile(const Team& team, const Tile<P>& tile, Unread<P> unread,
                               const PackedTriangle<P>& r, int start, Lookahead<P>& lookahead) {
  constexpr int panel = BlockingOf<P>::panel;
  constexpr int group = BlockingOf<P>::group;
  const int n = r.n;
  auto* reflectors = reinterpret_cast<PanelReflectors<P>*>(r.data + n * (n + 1) / 2);
  int first = start;
  for (; first + panel < n; first += panel) {
    const int rest = first + panel;
    one_lane(team,
             [&] { factor_panel<P, panel, false>(tile, unread, r, first, reflectors, lookahead); });
    const Groups<group> groups(n - rest);
    for_lanes(team, groups.count, [&](int g) {
      with_constant<group>(groups.size(g), [&](auto count) {
        apply_panel<P, decltype(count)::value>(tile, unread, r, first, *reflectors,
                                               rest + groups.start(g), lookahead);
      });
    });
    unread = {};
  }
  one_lane(team, [&] {
    with_constant<panel>(n - first, [&](auto width) {
      factor_panel<P, decltype(width)::value, true>(tile, unread, r, first, reflectors, lookahead);
    });
  });
}

}  // namespace skinnyqr::impl
