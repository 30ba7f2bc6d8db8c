// The paper's Algorithm 4, on CPUs and GPUs: Householder QR of the trapezoid [R; W], where R is the
// running triangular factor and W is a tile. ScratchFactor calls fold_tile; start reading there.
//
//   line 1     for each panel of columns                           fold_tile
//   lines 2-4    make a reflector, apply it to the next column,    factor_panel
//                make that column's reflector, and so on
//   line 5       apply the panel to the later columns, in groups   apply_panel
//
// The paper has panels of 2 columns and groups of 4; here Blocking sets both. The paper also puts R
// below W, whereas here R is on top and is updated in place. A reflector's vector then has one
// entry in R; the others, called w, are a column of the tile (see kernels/reflector.hpp).
// docs/kernels.md, "Terms", defines pack, level and sweep.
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
  /// The distance from an entry of this row to the entry below it.
  SKINNYQR_INLINE int step_down(int row) const { return n - row - 1; }
};

/// What apply_panel needs besides the w's. The overlaps are the dot products w_later^H w_earlier,
/// indexed by pair().
template <class P>
struct PanelReflectors {
  static constexpr int size = BlockingOf<P>::panel;
  Reflector<P> reflectors[size];
  typename P::Pack overlaps[size * (size - 1) / 2];

  SKINNYQR_INLINE static constexpr int pair(int later, int earlier) {
    return later * (later - 1) / 2 + earlier;
  }
};

/// [R; W]. A column of W is read from `from` until a reflector changes it, and then from `tile`.
template <class P>
struct Trapezoid {
  PackedTriangle<P> r;
  Tile<P> tile;
  Columns<P> from;
};

/// Returns a column's reflector, and updates its diagonal entry of R. `square` is w^H w.
template <class P>
SKINNYQR_INLINE Reflector<P> reflect(typename P::Pack& diagonal, const typename P::Pack& square) {
  const auto reflector = Reflector<P>::make(real_part(diagonal), real_part(square));
  diagonal = diagonal + P::from_real(reflector.growth);
  return reflector;
}

/// Adds the independent partial sums of a sweep (see sweep_beside) into dots[0].
template <class Pack, int Chains, int Width>
SKINNYQR_INLINE void join_chains(Pack (&dots)[Chains][Width]) {
  SKINNYQR_UNROLL
  for (int chain = 1; chain < Chains; ++chain) {
    SKINNYQR_UNROLL
    for (int c = 0; c < Width; ++c) dots[0][c] = dots[0][c] + dots[chain][c];
  }
}

/// Lines 2-4 for column J of the panel at column `first`, and by recursion for the panel's later
/// columns. multiples[k][c] receives the multiple of w_k to subtract from column c.
template <class P, int J, int Width, class From>
SKINNYQR_INLINE void make_reflectors(const Tile<P>& panel, const From& from,
                                     const PackedTriangle<P>& r, int first,
                                     typename P::Pack (&multiples)[Width][Width],
                                     PanelReflectors<P>& out, Lookahead<P>& lookahead) {
  using Pack = typename P::Pack;
  // Line 3: one sweep applies the earlier reflectors to column J, which becomes w_J, and sums its
  // dot products with the whole panel.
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

  // Lines 2 and 4: make the reflector, and update row J of the panel's R. The later columns have
  // not had the earlier reflectors applied, so the overlaps correct their dot products.
  Pack* row = &r(first + J, first + J) - J;
  const auto reflector = reflect<P>(row[J], dots[0][J]);
  SKINNYQR_UNROLL
  for (int c = J + 1; c < Width; ++c) {
    SKINNYQR_UNROLL
    for (int k = 0; k < J; ++k) subtract_product(dots[0][c], dots[0][k], multiples[k][c]);
    multiples[J][c] = reflector.apply(row[c], dots[0][c]);
  }
  // Copy member by member: GCC copies a struct in halves, which stalls the loads that follow.
  out.reflectors[J].growth = reflector.growth;
  out.reflectors[J].inverse_beta = reflector.inverse_beta;
  out.reflectors[J].inverse_head = reflector.inverse_head;
  SKINNYQR_UNROLL
  for (int c = 0; c < J; ++c) out.overlaps[PanelReflectors<P>::pair(J, c)] = dots[0][c];
  if constexpr (J + 1 < Width)
    make_reflectors<P, J + 1>(panel, from, r, first, multiples, out, lookahead);
}

/// Lines 2-4: factors the panel at column `first`. Leaves the w's in the tile, and the rest of the
/// reflectors in `out`.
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

/// Line 3 in the last panel. One sweep applies the reflector whose w is column 0 of `from` to the
/// Width columns after it, and sums the dot products that finish_row needs for the next reflector.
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

/// Lines 2 and 4 in the last panel: makes the reflector of the first of the Width remaining
/// columns, updates its row of R, and goes on to the others. `dots` holds that column's dot
/// products with all Width, and `row` points to its diagonal entry.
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

/// Factors the last Width columns. No columns follow, so there is no line 5 and no reflector is
/// kept. After a first sweep for the dot products, finish_row and finish_columns alternate.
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

/// Line 5: applies the reflectors of the panel at column `first` to Count columns from `column` on.
/// One sweep sums the dot products with the w's, and a second subtracts multiples of the w's.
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

  // Update the panel's rows of R, and find the multiples. The dot products were summed before any
  // reflector was applied; the overlaps correct for that.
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

/// Line 1: one thread replaces its R by the triangular factor of [R; W]. W is the thread's rows of
/// the tile, and must be zero before column `start`.
///
/// The columns go block by block: all earlier panels are applied to a block, and then its own
/// panels are factored. On a CPU a block is narrow, so that what is written stays in L1. On a GPU
/// it is the whole tile, as in the paper, so that all lanes have columns to update.
template <class P, class Team>
SKINNYQR_INLINE void fold_tile(const Team& team, const Trapezoid<P>& unchanged, int start,
                               Lookahead<P>& lookahead) {
  constexpr int panel = BlockingOf<P>::panel;
  constexpr int group = BlockingOf<P>::group;
  const int n = unchanged.r.n;
  const int block = !P::on_host ? n : group % panel == 0 ? group : group * panel;
  const Trapezoid<P> changed{unchanged.r, unchanged.tile, Columns<P>(unchanged.tile)};
  // The reflectors are kept behind R (see tsqr_state). The last panel starts at column `last`.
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
