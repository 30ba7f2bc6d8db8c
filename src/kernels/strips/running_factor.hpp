// CPU only: TsqrKernel's running triangular factor R for a wide matrix. fold() is the paper's
// Algorithm 4, Householder QR of [R; W], on a transposed tile W (see strips/tile.hpp).
//
//   line 1     for each pack column                                fold
//   lines 2-4    make a reflector, apply it to the next columns,   make_reflectors
//                make the next reflector, and so on
//   line 5       apply them to later columns, a panel at a time    apply_panel
//
// Unlike the paper, fold() is left-looking: it applies all earlier reflectors to one strip, and
// then makes that strip's own. w is the part of a reflector's vector that is in the tile.
#pragma once

#include "kernels/reflector.hpp"
#include "kernels/strips/sweeps.hpp"

namespace skinnyqr::impl {

template <class P>
class StripFactor {
 public:
  using Pack = typename P::Pack;

  template <class Team>
  SKINNYQR_INLINE StripFactor(const Team& team, const Launch<typename P::Scalar>& launch,
                              const TileRows& /*first_rows*/)
      : launch_(launch),
        work_(team, launch),
        r_{work_.states},
        tile_(StripTile<P>::at(work_.states + launch.shape.strips.x, launch.operand.columns())),
        reflectors_(reinterpret_cast<KeptReflector*>(work_.states + launch.shape.strips.small)) {}

  template <class Team>
  SKINNYQR_INLINE void fold(const Team& team, const TileRows& rows, const TileRows& /*next*/) {
    const Columns<P> from = load_for_strips<P>(team, launch_, work_, rows, tile_, lookahead_);
    columns_to_strips<P>(from, launch_.operand.columns(), tile_);
    // Skip leading zero columns, which are common when the tile holds other teams' triangles.
    int start = 0;
    while (start < tile_.packs && is_zero(start)) ++start;
    tile_.for_strips(start, [&](int begin, int end) {
      for (int p = start; p < end; ++p) {
        if (p >= begin) make_reflectors(p);
        const int rest = larger(begin, p + 1);
        for_panels<P>(p, end - rest, [&](int first, auto count) {
          apply_panel<decltype(count)::value>(first, rest);
        });
      }
    });
  }

  /// A team has only one running factor, so there is nothing to merge.
  template <class Team>
  SKINNYQR_INLINE void merge(const Team& /*team*/) const {}

  SKINNYQR_INLINE typename P::Entry operator()(int row, int column) const {
    return r_(row, column);
  }

 private:
  using OneEntry = Packs<typename P::Scalar, 1>;

  struct KeptReflector {
    Pack overlaps;  // the dot products of this w with the columns of its pack column
    Reflector<OneEntry> numbers;

    SKINNYQR_INLINE Reflector<P> spread() const {
      return {P::fill(numbers.growth), P::fill(numbers.inverse_beta),
              P::fill(numbers.inverse_head)};
    }
  };

  SKINNYQR_INLINE bool is_zero(int p) const {
    const auto* const numbers = reinterpret_cast<const typename P::Real*>(tile_.pack_column(p));
    for (int k = 0; k < tile_.depth * P::width * P::width * P::parts; ++k) {
      if (numbers[k] != 0) return false;
    }
    return true;
  }

  /// Lines 2-4: factors pack column p, one column at a time.
  SKINNYQR_SWEEP void make_reflectors(int p) {
    const StripTile<P> tile = tile_;
    for (int e = 0; e < P::width; ++e) {
      KeptReflector& kept = reflectors_[p * P::width + e];
      Pack& row = r_.pack_column(p)[p * P::width + e];
      const auto diagonal = real_part(P::get(row, e));
      // Lines 2 and 4: make the reflector of column e.
      kept.overlaps = dots_within(tile, p, e);
      kept.numbers = Reflector<OneEntry>::make(diagonal, real_part(P::get(kept.overlaps, e)));
      // Line 3: apply it to the columns after e, in the tile and in R.
      Pack entries = row;
      const Pack multiples = P::after(e, kept.spread().apply(entries, kept.overlaps));
      if (e + 1 < P::width) subtract_within(tile, p, e, multiples);
      row = P::after(e, entries);
      P::set(row, e, OneEntry::from_real(diagonal + kept.numbers.growth));
    }
  }

  /// Line 5: applies the reflectors of the panel at column `first` to Count pack columns from
  /// `begin` on.
  template <int Count>
  SKINNYQR_SWEEP void apply_panel(int first, int begin) {
    const StripTile<P> tile = tile_;
    const StripPanel<P> panel(tile, first);
    Pack dots[panel_size<P>][Count] = {};
    add_panel_dots<P>(dots, panel, tile, begin, lookahead_);

    // Update the panel's rows of R, and replace each dot product by the multiple of w to subtract.
    // The dot products were summed before any reflector was applied; the overlaps correct for that.
    Pack* entries[Count];
    SKINNYQR_UNROLL
    for (int c = 0; c < Count; ++c) entries[c] = r_.pack_column(begin + c) + first;
    const KeptReflector* const kept = reflectors_ + first;
    SKINNYQR_UNROLL
    for (int j = 0; j < panel_size<P>; ++j) {
      const Reflector<P> reflector = kept[j].spread();
      SKINNYQR_UNROLL
      for (int c = 0; c < Count; ++c) dots[j][c] = reflector.apply(entries[c][j], dots[j][c]);
      SKINNYQR_UNROLL
      for (int later = j + 1; later < panel_size<P>; ++later) {
        const Pack overlap = P::spread(kept[later].overlaps, first % P::width + j);
        SKINNYQR_UNROLL
        for (int c = 0; c < Count; ++c) subtract_product(dots[later][c], overlap, dots[j][c]);
      }
    }
    subtract_panel<P>(tile, begin, panel, dots, lookahead_);
  }

  const Launch<typename P::Scalar>& launch_;
  TeamWork<P> work_;
  StripTriangle<P> r_;
  StripTile<P> tile_;
  KeptReflector* reflectors_;
  Lookahead<P> lookahead_;
};

}  // namespace skinnyqr::impl
