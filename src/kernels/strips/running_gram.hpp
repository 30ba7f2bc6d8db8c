// CPU only: GramKernel's steps for a wide matrix. They load X into a transposed tile (see
// strips/tile.hpp), compute Y = X / R or Y = X B, store Y, and add Y^H Y to the team's one sum.
#pragma once

#include "kernels/scratch/tile_store.hpp"
#include "kernels/strips/solve_by_levels.hpp"
#include "kernels/strips/sweeps.hpp"

namespace skinnyqr::impl {

template <class P>
class StripGram {
 public:
  using Scalar = typename P::Scalar;
  using Pack = typename P::Pack;
  using Transform = typename GramSteps<Scalar>::Transform;

  template <class Team>
  SKINNYQR_INLINE StripGram(const Team& team, const Launch<Scalar>& launch,
                            const GramSteps<Scalar>& steps, const TileRows& /*first_rows*/)
      : launch_(launch),
        steps_(steps),
        work_(team, launch),
        gram_{work_.states},
        x_(StripTile<P>::at(work_.states + launch.shape.strips.x, launch.operand.columns())),
        y_(solves() || steps.transform == Transform::none
               ? x_
               : StripTile<P>::at(work_.states + launch.shape.strips.y, int(steps.factor.cols))),
        small_(work_.states + launch.shape.strips.small) {
    if constexpr (has_solve_by_levels<P>) {
      if (solves_by_levels()) {
        by_levels().pack_factor(steps.factor);
        return;
      }
    }
    if (steps.transform != Transform::none) pack_factor();
  }

  template <class Team>
  SKINNYQR_INLINE void load(const Team& team, const TileRows& rows) {
    from_ = load_for_strips<P>(team, launch_, work_, rows, x_, lookahead_);
    y_.depth = x_.depth;
    if (!solves_by_levels()) columns_to_strips<P>(from_, launch_.operand.columns(), x_);
  }

  /// In a solve, each column of Y starts as X's column divided by R's diagonal entry, and multiples
  /// of Y's earlier columns are subtracted. In a product it starts as zero, and multiples of all
  /// X's columns are subtracted. pack_factor prepares the multiples for both.
  template <class Team>
  SKINNYQR_INLINE void transform(const Team& /*team*/) {
    if constexpr (has_solve_by_levels<P>) {
      if (solves_by_levels()) return by_levels().solve(from_, y_);
    }
    y_.for_strips(0, [&](int begin, int end) {
      for (int p = begin; p < end; ++p) start_pack_column(p);
      for (int p = 0; p < (solves() ? end : x_.packs); ++p) {
        if (solves() && p >= begin) solve_within(p);
        const int rest = solves() ? larger(begin, p + 1) : begin;
        for_panels<P>(p, end - rest, [&](int first, auto count) {
          subtract_multiples<decltype(count)::value>(first, rest);
        });
      }
    });
  }

  template <class Team>
  SKINNYQR_INLINE void store(const Team& team, const TileRows& rows) const {
    strips_to_columns<P>(y_, work_.tile);
    store_tile<P>(team, launch_.shape, work_.tile, rows.first, rows.count, steps_.store);
  }

  template <class Team>
  SKINNYQR_INLINE void add_tile(const Team& /*team*/, int /*n*/, const TileRows& /*next*/) {
    if (!steps_.accumulate) return;
    y_.for_strips(0, [&](int begin, int end) {
      for (int p = 0; p < end; ++p) {
        const int rest = larger(begin, p);
        for_panels<P>(p, end - rest, [&](int first, auto count) {
          add_products<decltype(count)::value>(first, rest);
        });
      }
    });
  }

  /// Calls write(row, column, sum) for the upper triangle of Y^H Y.
  template <class Team, class Write>
  SKINNYQR_INLINE void sum_up(const Team& /*team*/, int n, const Write& write) const {
    // Go by pack columns, so that an entry and its mirror image are both written to lines in L1.
    for (int first = 0; first < n; first += P::width) {
      const int end = smaller(first + P::width, n);
      for (int row = 0; row < end; ++row) {
        for (int column = larger(first, row); column < end; ++column)
          write(row, column, gram_(row, column));
      }
    }
  }

 private:
  SKINNYQR_INLINE bool solves() const { return steps_.transform == Transform::solve; }
  SKINNYQR_INLINE bool solves_by_levels() const {
    return has_solve_by_levels<P> && launch_.shape.y == HomeOfY::level_buffer;
  }
  SKINNYQR_INLINE SolveByLevels<P> by_levels() const { return {small_, launch_.operand.columns()}; }

  /// Pack j of the result holds the multiples of column j to subtract from pack column p of Y.
  SKINNYQR_INLINE Pack* multiples_for(int p) const {
    return solves() ? StripTriangle<P>{small_}.pack_column(p) : small_ + p * x_.packs * P::width;
  }
  SKINNYQR_INLINE Pack& inverse_diagonal(int p) const { return multiples_for(y_.packs)[p]; }

  /// Copies R or B to small_, in the order in which the sweeps read it. R's columns are divided by
  /// their diagonal entries, and B is negated. The other entries keep the zeros from TeamWork.
  SKINNYQR_SWEEP void pack_factor() const {
    const auto& factor = steps_.factor;
    for (int column = 0; column < factor.cols; ++column) {
      const int p = column / P::width, e = column % P::width;
      const Scalar* const entries = factor.data + column;
      const typename P::Real scale =
          solves() ? 1 / P::read_real(entries + column * factor.row_stride) : -1;
      if (solves()) P::set(inverse_diagonal(p), e, Packs<Scalar, 1>::from_real(scale));
      for (int row = 0; row < (solves() ? column : factor.rows); ++row)
        P::set(multiples_for(p)[row], e, P::read(entries + row * factor.row_stride) * scale);
    }
  }

  SKINNYQR_INLINE void start_pack_column(int p) const {
    Pack* const rows = y_.pack_column(p);
    const int height = y_.depth * P::width;
    if (solves()) {
      const auto inverses = real_part(inverse_diagonal(p));
      for (int i = 0; i < height; ++i) rows[i] = rows[i] * inverses;
    } else {
      for (int i = 0; i < height; ++i) rows[i] = Pack{};
    }
  }

  /// Solves with the diagonal block of R that belongs to pack column p.
  SKINNYQR_SWEEP void solve_within(int p) const {
    for (int e = 0; e < P::width - 1; ++e)
      subtract_within(y_, p, e, multiples_for(p)[p * P::width + e]);
  }

  template <int Count>
  SKINNYQR_SWEEP void subtract_multiples(int first, int begin) {
    const StripPanel<P> panel(x_, first);
    Pack multiples[panel_size<P>][Count];
    SKINNYQR_UNROLL
    for (int c = 0; c < Count; ++c) {
      SKINNYQR_UNROLL
      for (int j = 0; j < panel_size<P>; ++j) multiples[j][c] = multiples_for(begin + c)[first + j];
    }
    subtract_panel<P>(StripTile<P>(y_), begin, panel, multiples, lookahead_);
  }

  template <int Count>
  SKINNYQR_SWEEP void add_products(int first, int begin) {
    const StripPanel<P> panel(y_, first);
    Pack dots[panel_size<P>][Count] = {};
    add_panel_dots<P>(dots, panel, StripTile<P>(y_), begin, lookahead_);
    SKINNYQR_UNROLL
    for (int c = 0; c < Count; ++c) {
      Pack* const sums = gram_.pack_column(begin + c) + first;
      SKINNYQR_UNROLL
      for (int j = 0; j < panel_size<P>; ++j) sums[j] = sums[j] + dots[j][c];
    }
  }

  const Launch<Scalar>& launch_;
  const GramSteps<Scalar>& steps_;
  TeamWork<P> work_;
  StripTriangle<P> gram_;
  StripTile<P> x_, y_;
  Pack* small_;  // the packed R or B, or SolveByLevels's space
  Columns<P> from_;
  Lookahead<P> lookahead_;
};

}  // namespace skinnyqr::impl
