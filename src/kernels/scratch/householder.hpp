// The paper's Algorithm 4: Householder QR of the trapezoid [R; W], where W is a tile. It goes a
// panel of columns at a time: make the panel's reflectors, then apply them together to the rest.
#pragma once

#include "kernels/reflector.hpp"
#include "kernels/scratch/block_dots.hpp"
#include "kernels/scratch/fetch_abreast.hpp"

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

/// Makes the reflector of the column whose row of R starts at `diagonal`.
template <class P>
SKINNYQR_INLINE Reflector<P> reflect(typename P::Pack& diagonal, const typename P::Pack& square) {
  const auto reflector = Reflector<P>::make(real_part(diagonal), real_part(square));
  diagonal = diagonal + P::from_real(reflector.growth);
  return reflector;
}

template <class Pack, int Chains, int Width>
SKINNYQR_INLINE void join_chains(Pack (&dots)[Chains][Width]) {
  SKINNYQR_UNROLL
  for (int chain = 1; chain < Chains; ++chain) {
    SKINNYQR_UNROLL
    for (int c = 0; c < Width; ++c) dots[0][c] = dots[0][c] + dots[chain][c];
  }
}

/// Makes reflector J of a panel and those after it. One sweep brings column J up to date, and
/// gathers its dot products with the whole panel. The columns after it have not changed yet, and
/// the overlaps correct for that.
template <class P, int J, int Width, class From>
SKINNYQR_INLINE void make_reflectors(const Tile<P>& panel, const From& from,
                                     const PackedTriangle<P>& r, int first,
                                     typename P::Pack (&multiples)[Width][Width],
                                     PanelReflectors<P>& out, Lookahead<P>& lookahead) {
  using Pack = typename P::Pack;
  Pack dots[BlockingOf<P>::chains][Width] = {};
  const auto step = [&](Level<P> i, int chain) SKINNYQR_INLINE_LAMBDA {
    Pack x[Width];
    SKINNYQR_UNROLL
    for (int c = 0; c < Width; ++c) x[c] = c < J ? in_register(panel(i, c)) : from(i, c);
    SKINNYQR_UNROLL
    for (int k = 0; k < J; ++k) subtract_product(x[J], x[k], multiples[k][J]);
    x[J] = in_register(x[J]);
    if constexpr (J > 0 || reads_in_place<P>) panel(i, J) = x[J];
    SKINNYQR_UNROLL
    for (int c = 0; c < Width; ++c) add_dot(dots[chain][c], x[J], x[c]);
  };
  sweep<2 * Width + J, 1>(panel.depth, J > 0 ? panel.start() : from.start(), lookahead, step);
  join_chains(dots);

  Pack* row = &r(first + J, first + J) - J;
  const auto reflector = reflect<P>(row[J], dots[0][J]);
  SKINNYQR_UNROLL
  for (int c = J + 1; c < Width; ++c) {
    SKINNYQR_UNROLL
    for (int k = 0; k < J; ++k) subtract_product(dots[0][c], dots[0][k], multiples[k][c]);
    multiples[J][c] = reflector.apply(row[c], dots[0][c]);
  }
  // Member by member: GCC copies a struct in halves, which stalls the loads that follow.
  out.reflectors[J].growth = reflector.growth;
  out.reflectors[J].inverse_beta = reflector.inverse_beta;
  out.reflectors[J].inverse_head = reflector.inverse_head;
  SKINNYQR_UNROLL
  for (int c = 0; c < J; ++c) out.overlaps[PanelReflectors<P>::pair(J, c)] = dots[0][c];
  if constexpr (J + 1 < Width)
    make_reflectors<P, J + 1>(panel, from, r, first, multiples, out, lookahead);
}

template <class P>
SKINNYQR_SWEEP void factor_panel(const Trapezoid<P>& a, int first, PanelReflectors<P>& out,
                                 Lookahead<P>& lookahead) {
  constexpr int width = PanelReflectors<P>::size;
  typename P::Pack multiples[width][width] = {};
  const PackedTriangle<P> r = a.r;
  make_reflectors<P, 0>(a.tile.from_column(first), a.from.template pick<width>(first), r, first,
                        multiples, out, lookahead);
}

template <class P, int Width, class From, class Fetch>
SKINNYQR_INLINE void finish_row(const Tile<P>& tile, const From& from, typename P::Pack* row,
                                const typename P::Pack (&dots)[Width], Fetch& fetch);

/// The last Width columns keep no reflectors. One sweep applies the reflector before them, whose w
/// is column 0 of `from`, and gathers the dot products for their first.
template <class P, int Width, class From, class Fetch>
SKINNYQR_INLINE void finish_columns(const Tile<P>& to, const From& from, typename P::Pack* row,
                                    const typename P::Pack* multiples, Fetch& fetch) {
  using Pack = typename P::Pack;
  constexpr int chains = Width <= 3 ? BlockingOf<P>::chains : 1;
  Pack dots[chains][Width] = {};
  const auto step = [&](Level<P> i, int chain) SKINNYQR_INLINE_LAMBDA {
    const Pack w = in_register(from(i, 0));
    Pack leading;
    SKINNYQR_UNROLL
    for (int c = 0; c < Width; ++c) {
      Pack x = from(i, 1 + c);
      subtract_product(x, w, multiples[c]);
      if (c == 0) leading = x;
      if constexpr (Width > 1) to(i, c) = x;
      add_dot(dots[chain % chains][c], leading, x);
    }
  };
  sweep_beside<P>(fetch, to.depth, step);
  join_chains(dots);
  finish_row<P>(to, to, row, dots[0], fetch);
}

/// Given the dot products of the first of the last Width columns with them all.
template <class P, int Width, class From, class Fetch>
SKINNYQR_INLINE void finish_row(const Tile<P>& tile, const From& from, typename P::Pack* row,
                                const typename P::Pack (&dots)[Width], Fetch& fetch) {
  [[maybe_unused]] const auto reflector = reflect<P>(row[0], dots[0]);
  if constexpr (Width > 1) {
    typename P::Pack multiples[Width - 1];
    SKINNYQR_UNROLL
    for (int c = 1; c < Width; ++c) multiples[c - 1] = reflector.apply(row[c], dots[c]);
    finish_columns<P, Width - 1>(tile.from_column(1), from, row + Width, multiples, fetch);
  }
}

template <class P, int Width>
SKINNYQR_SWEEP void factor_last_panel(const Trapezoid<P>& a, int first, Lookahead<P>& lookahead) {
  constexpr int chains = Width <= 4 ? BlockingOf<P>::chains : 1;
  const auto from = a.from.template pick<Width>(first);
  const Tile<P> tile = a.tile.from_column(first);
  typename P::Pack dots[chains][Width] = {};
  const auto step = [&](Level<P> i, int chain) SKINNYQR_INLINE_LAMBDA {
    const auto leading = in_register(from(i, 0));
    SKINNYQR_UNROLL
    for (int c = 0; c < Width; ++c)
      add_dot(dots[chain % chains][c], leading, c == 0 ? leading : from(i, c));
  };
  FetchAbreast<P, Width> fetch(lookahead, Width * Width + 2, from.start());
  sweep_beside<P>(fetch, tile.depth, step);
  join_chains(dots);
  finish_row<P>(tile, from, &a.r(first, first), dots[0], fetch);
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
  add_block_dots<P, 1>(dots, w, x, w.depth, lookahead);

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

  subtract_block<P, 1>(to, x, w, multiples, lookahead);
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
  const int block = !P::on_host ? n : group % panel == 0 ? group : group * panel;
  const Trapezoid<P> changed{unchanged.r, unchanged.tile, Columns<P>(unchanged.tile)};
  auto* const waiting = reinterpret_cast<PanelReflectors<P>*>(changed.r.data + n * (n + 1) / 2);
  const int last =
      start + larger(n - start - BlockingOf<P>::last_panel + panel - 1, 0) / panel * panel;
  for (int begin = start;; begin += block) {
    const int end = begin + block <= last ? begin + block : n;
    auto* reflectors = waiting;
    for (int first = start; first < end; first += panel, reflectors += P::on_host ? 1 : 0) {
      const Trapezoid<P>& a = reads_in_place<P> && first == start ? unchanged : changed;
      if (first == last) {
        return one_lane(team, [&] {
          with_constant<BlockingOf<P>::last_panel>(n - first, [&](auto width) {
            factor_last_panel<P, decltype(width)::value>(a, first, lookahead);
          });
        });
      }
      if (first >= begin)
        one_lane(team, [&] { factor_panel<P>(a, first, *reflectors, lookahead); });
      const int rest = first < begin ? begin : first + panel;
      const Groups<group> groups(end - rest);
      for_lanes(team, groups.count, [&](int g) {
        with_constant<group>(groups.size(g), [&](auto count) {
          apply_panel<P, decltype(count)::value>(a, first, *reflectors, rest + groups.start(g),
                                                 lookahead);
        });
      });
    }
  }
}

}  // namespace skinnyqr::impl
