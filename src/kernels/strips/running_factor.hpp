// The paper's Algorithm 4 for a tile in strips: Householder QR of [R; W]. A strip meets all the
// reflectors before it, a panel at a time, and then makes its own.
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
    // The tiles of a merge are rows of triangles.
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

  /// There is only one running factor.
  template <class Team>
  SKINNYQR_INLINE void merge(const Team& /*team*/) const {}

  SKINNYQR_INLINE typename P::Entry operator()(int row, int column) const {
    return r_(row, column);
  }

 private:
  using OneEntry = Packs<typename P::Scalar, 1>;

  struct KeptReflector {
    Pack overlaps;  // the dot products of its w with the others in its pack column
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

  /// Factors the pack column p, a column at a time.
  SKINNYQR_SWEEP void make_reflectors(int p) {
    const StripTile<P> tile = tile_;
    for (int e = 0; e < P::width; ++e) {
      KeptReflector& kept = reflectors_[p * P::width + e];
      Pack& row = r_.pack_column(p)[p * P::width + e];
      const auto diagonal = real_part(P::get(row, e));
      kept.overlaps = dots_within(tile, p, e);
      kept.numbers = Reflector<OneEntry>::make(diagonal, real_part(P::get(kept.overlaps, e)));
      Pack entries = row;
      const Pack multiples = P::after(e, kept.spread().apply(entries, kept.overlaps));
      if (e + 1 < P::width) subtract_within(tile, p, e, multiples);
      row = P::after(e, entries);
      P::set(row, e, OneEntry::from_real(diagonal + kept.numbers.growth));
    }
  }

  /// Applies the reflectors of the panel at column `first` to Count pack columns from `begin` on.
  template <int Count>
  SKINNYQR_SWEEP void apply_panel(int first, int begin) {
    const StripTile<P> tile = tile_;
    const StripPanel<P> panel(tile, first);
    Pack dots[panel_size<P>][Count] = {};
    add_panel_dots<P>(dots, panel, tile, begin, lookahead_);

    // The dot products were taken before any reflector acted; the overlaps correct for that. Each
    // then becomes the multiple of its w.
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
