// The paper's Algorithm 4: Householder QR of the trapezoid [R; W], where W is a tile. It goes a
// panel of columns at a time: make the panel's reflectors, then apply them together to the rest.
#pragma once

#include "kernels/block_dots.hpp"
#include "kernels/reflector.hpp"

#ifndef TD
#define TD 1
#define TU 1
#define TP 1
#endif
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

/// What a fold works on. A column is read from `from` until a reflector has changed it.
template <class P>
struct Trapezoid {
  PackedTriangle<P> r;
  Tile<P> tile;
  Columns<P> from;
};

/// Makes reflector J of a panel and those after it. One sweep brings column J up to date, and
/// gathers its dot products with the whole panel. The columns after it have not changed yet, and
/// the overlaps correct for that.
template <class P, int Width, bool Last, int J, class From>
SKINNYQR_INLINE void make_reflectors(const Tile<P>& panel, const From& from,
                                     const PackedTriangle<P>& r, int first,
                                     typename P::Pack (&multiples)[Width][Width],
                                     PanelReflectors<P>* out, Lookahead<P>& lookahead) {
  using Pack = typename P::Pack;
  constexpr int chains = BlockingOf<P>::chains;
  constexpr bool is_needed_again = !Last || J + 1 < Width;
  Pack dots[chains][Width] = {};
  const auto step = [&](Level<P> i, int chain) SKINNYQR_INLINE_LAMBDA {
    Pack x[Width];
    SKINNYQR_UNROLL
    for (int c = 0; c < Width; ++c) x[c] = c < J ? in_register(panel(i, c)) : from(i, c);
    SKINNYQR_UNROLL
    for (int k = 0; k < J; ++k) subtract_product(x[J], x[k], multiples[k][J]);
    x[J] = in_register(x[J]);
    if constexpr (is_needed_again && (J > 0 || reads_in_place<P>)) panel(i, J) = x[J];
    SKINNYQR_UNROLL
    for (int c = is_needed_again ? 0 : J; c < Width; ++c) add_dot(dots[chain][c], x[J], x[c]);
  };
  sweep<2 * Width + J, Width == 1 ? two_halves : TP>(panel.depth, J > 0 ? panel.start() : from.start(), lookahead, step);
  SKINNYQR_UNROLL
  for (int chain = 1; chain < chains; ++chain) {
    SKINNYQR_UNROLL
    for (int c = 0; c < Width; ++c) dots[0][c] = dots[0][c] + dots[chain][c];
  }

  Pack* row = &r(first + J, first + J) - J;
  const auto reflector = Reflector<P>::make(real_part(row[J]), real_part(dots[0][J]));
  row[J] = row[J] + P::from_real(reflector.growth);
  SKINNYQR_UNROLL
  for (int c = J + 1; c < Width; ++c) {
    SKINNYQR_UNROLL
    for (int k = 0; k < J; ++k) subtract_product(dots[0][c], dots[0][k], multiples[k][c]);
    multiples[J][c] = reflector.apply(row[c], dots[0][c]);
  }
  if constexpr (!Last) {
    // Member by member: GCC copies a struct in halves, which stalls the loads that follow.
    out->reflectors[J].growth = reflector.growth;
    out->reflectors[J].inverse_beta = reflector.inverse_beta;
    out->reflectors[J].inverse_head = reflector.inverse_head;
    SKINNYQR_UNROLL
    for (int c = 0; c < J; ++c) out->overlaps[PanelReflectors<P>::pair(J, c)] = dots[0][c];
  }
  if constexpr (J + 1 < Width)
    make_reflectors<P, Width, Last, J + 1>(panel, from, r, first, multiples, out, lookahead);
}

/// The last panel has nothing to apply its reflectors to, so it keeps none.
template <class P, int Width, bool Last>
SKINNYQR_SWEEP void factor_panel(const Trapezoid<P>& a, int first, PanelReflectors<P>* out,
                                 Lookahead<P>& lookahead) {
  typename P::Pack multiples[Width][Width] = {};
  const PackedTriangle<P> r = a.r;
  make_reflectors<P, Width, Last, 0>(a.tile.from_column(first), a.from.template pick<Width>(first), r,
                                     first, multiples, out, lookahead);
}

/// Applies the reflectors of the panel at `first` to Count columns from `column` on.
template <class P, int Count>
SKINNYQR_SWEEP void apply_panel(const Trapezoid<P>& a, int first, const PanelReflectors<P>& panel,
                                int column, Lookahead<P>& lookahead) {
  using Pack = typename P::Pack;
  constexpr int size = PanelReflectors<P>::size;
  const PackedTriangle<P> r = a.r;
  const Tile<P> w = a.tile.from_column(first), to = a.tile.from_column(column);
  const auto x = a.from.template pick<Count>(column);

  Pack dots[size][Count] = {};
  add_block_dots<P, TD>(dots, w, x, w.depth, lookahead);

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

  subtract_block<P, TU>(to, x, w, multiples, lookahead);
}

/// One thread folds its share of the tile, which is zero before column `start`, into its R.
///
/// A block of columns meets all the panels before it, and then makes its own. On the host a block
/// is narrow, so that what is written stays in L1. On a GPU it is the whole tile, so that all lanes
/// have columns.
template <class P, class Team>
SKINNYQR_INLINE void fold_tile(const Team& team, const Trapezoid<P>& unchanged, int start,
                               Lookahead<P>& lookahead) {
  constexpr int panel = BlockingOf<P>::panel;
  constexpr int group = BlockingOf<P>::group;
  const int n = unchanged.r.n;
  const int block = !P::vectorized ? n : group % panel == 0 ? group : group * panel;
  const Trapezoid<P> changed{unchanged.r, unchanged.tile, Columns<P>(unchanged.tile)};
  auto* const waiting = reinterpret_cast<PanelReflectors<P>*>(changed.r.data + n * (n + 1) / 2);
  for (int begin = start; begin < n; begin += block) {
    const int end = smaller(begin + block, n);
    auto* reflectors = waiting;
    for (int first = start; first < end; first += panel, reflectors += P::vectorized ? 1 : 0) {
      const Trapezoid<P>& a = reads_in_place<P> && first == start ? unchanged : changed;
      if (first + panel >= n) {
        one_lane(team, [&] {
          with_constant<panel>(n - first, [&](auto width) {
            factor_panel<P, decltype(width)::value, true>(a, first, reflectors, lookahead);
          });
        });
        return;
      }
      if (first >= begin)
        one_lane(team, [&] { factor_panel<P, panel, false>(a, first, reflectors, lookahead); });
      const int rest = first < begin ? begin : first + panel;
      const Groups<group> groups(end - rest);
      for_lanes(team, groups.count, [&](int g) {
        with_constant<group>(groups.size(g), [&](auto count) {
          apply_panel<P, decltype(count)::value>(a, first, *reflectors, rest + groups.start(g), lookahead);
        });
      });
    }
  }
}

}  // namespace skinnyqr::impl
