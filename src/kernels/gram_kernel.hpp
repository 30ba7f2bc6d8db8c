// The paper's tsmttsm, tsmRttsmR and tsmmttsmm: load a tile, transform it in scratch, and add its
// Gram matrix to a running sum. The calls that want Q also store the transformed tile.
#pragma once

#include "kernels/basis_in_place.hpp"
#include "kernels/tile_loader.hpp"
#include "kernels/tile_store.hpp"
#include "kernels/tile_transform.hpp"

namespace skinnyqr::impl {

/// [V Y]^H Y down to its diagonal, packed by columns.
template <class P>
struct PackedGram {
  typename P::Pack* data;
  int basis;

  SKINNYQR_INLINE typename P::Pack& operator()(int row, int column) const {
    return data[column * basis + column * (column + 1) / 2 + row];
  }
  SKINNYQR_INLINE int height(int column) const { return basis + column + 1; }
};

/// Adds the triangle of Count columns of Y with themselves.
template <class P, int Count>
SKINNYQR_SWEEP void add_diagonal_block(const Tile<P> tile, const Unread<P>& unread,
                                       const PackedGram<P> gram, int column,
                                       Lookahead<P>& lookahead) {
  using Pack = typename P::Pack;
  constexpr int chains = Count <= 2 ? BlockingOf<P>::chains : 1;
  Pack dots[chains][Count][Count] = {};
  const auto add = [&](Level<P> /*level*/, int chain, const Pack* y) SKINNYQR_INLINE_LAMBDA {
    SKINNYQR_UNROLL
    for (int c = 0; c < Count; ++c) {
      SKINNYQR_UNROLL
      for (int j = 0; j <= c; ++j) add_dot(dots[chain % chains][j][c], y[j], y[c]);
    }
  };
  sweep_columns<Count*(Count + 1) / 2, Count>(tile, unread, gram.basis + column, lookahead, add);
  SKINNYQR_UNROLL
  for (int c = 0; c < Count; ++c) {
    Pack* sums = &gram(gram.basis + column, column + c);
    SKINNYQR_UNROLL
    for (int j = 0; j <= c; ++j) {
      sums[j] = sums[j] + (chains == 1 ? dots[0][j][c] : dots[0][j][c] + dots[chains - 1][j][c]);
    }
  }
}

/// Adds Rows columns of [V Y], from `row` on, against Count columns of Y. The former are all in the
/// tile, or all in a basis that stays in place.
template <class P, int Rows, int Count>
SKINNYQR_SWEEP void add_upper_block(const Tile<P> tile, const BasisInPlace<P>& basis,
                                    const PackedGram<P> gram, int row, int column,
                                    Lookahead<P>& lookahead) {
  using Pack = typename P::Pack;
  Pack dots[Count][Rows] = {};
  if (BasisInPlace<P>::possible && row < basis.columns()) {
    const Tile<P> y = tile.from_column(gram.basis + column);
    const BasisInPlace<P> v = basis.from_column(row);
    sweep<Rows * Count>(tile, lookahead, [&](Level<P> i, int /*chain*/) SKINNYQR_INLINE_LAMBDA {
      Pack x[Rows];
      SKINNYQR_UNROLL
      for (int j = 0; j < Rows; ++j) x[j] = in_register(v(i, j));
      add_level_dots<P>(dots, y, i, x);
    });
  } else {
    add_block_dots<P>(dots, tile, {}, gram.basis + column, row, lookahead);
  }
  auto* sums = &gram(row, column);
  SKINNYQR_UNROLL
  for (int c = 0; c < Count; ++c) {
    SKINNYQR_UNROLL
    for (int j = 0; j < Rows; ++j) sums[j] = sums[j] + conjugate(dots[c][j]);
    sums += gram.height(column + c);
  }
}

/// One thread adds its share of the tile to its sum. Its lanes share out the blocks.
template <class P, class Team>
SKINNYQR_INLINE void add_tile_gram(const Team& team, int lanes, const Tile<P>& tile,
                                   const Unread<P>& unread, const BasisInPlace<P>& basis,
                                   const PackedGram<P>& gram, int n, Lookahead<P>& lookahead) {
  constexpr int panel = BlockingOf<P>::panel;
  constexpr int group = BlockingOf<P>::group;
  // The narrow strip of columns goes first, where it has the fewest rows.
  const int narrow = (n - 1) % panel + 1;
  const int strips = (n + panel - 1) / panel;
  const auto first_of = [&](int strip) { return strip == 0 ? 0 : narrow + (strip - 1) * panel; };

  for_lanes(team, strips, [&](int strip) {
    with_constant<panel>(strip == 0 ? narrow : panel, [&](auto count) {
      add_diagonal_block<P, decltype(count)::value>(tile, unread, gram, first_of(strip), lookahead);
    });
  });
  const auto add_block = [&](int row, int rows, int strip) SKINNYQR_INLINE_LAMBDA {
    with_constant<group>(rows, [&](auto constant) {
      constexpr int height = decltype(constant)::value;
      if (strip > 0 || narrow == panel) {
        add_upper_block<P, height, panel>(tile, basis, gram, row, first_of(strip), lookahead);
        return;
      }
      for (int c = 0; c < narrow; ++c)
        add_upper_block<P, height, 1>(tile, basis, gram, row, c, lookahead);
    });
  };
  // Each piece of a basis in place meets all of Y while it is in L1.
  const int in_place = basis.columns();
  const Groups<group> pieces(in_place);
  for (int g = 0; g < pieces.count; ++g) {
    for (int strip = 0; strip < strips; ++strip) add_block(pieces.start(g), pieces.size(g), strip);
  }
  for_lanes(team, lanes, [&](int lane) {
    // g counts on through the strips, so that a warp stays full when a strip is short.
    int strip = 0;
    for (int g = lane;; g += lanes) {
      Groups<group> groups(gram.basis - in_place + first_of(strip));
      while (g >= groups.count && ++strip < strips) {
        g -= groups.count;
        groups = Groups<group>(gram.basis - in_place + first_of(strip));
      }
      if (strip == strips) break;
      add_block(in_place + groups.start(g), groups.size(g), strip);
    }
  });
}

template <class P>
struct GramKernel {
  using Scalar = typename P::Scalar;
  using Transform = typename GramSteps<Scalar>::Transform;
  Launch<Scalar> launch;
  GramSteps<Scalar> steps;

  template <class Team>
  KOKKOS_INLINE_FUNCTION void operator()(const Team& team) const {
    const int loaded = int(launch.operand.left.cols + launch.operand.right.cols);
    const bool multiply = steps.transform == Transform::multiply;
    const int n = multiply ? int(steps.factor.cols) : loaded - steps.basis;
    const int y_offset = multiply ? loaded : steps.basis;
    const int lanes = P::vectorized ? 1 : launch.shape.lanes;
    const TeamWork<P> work(team, launch);
    const PackedGram<P> gram{work.state_of(team.team_rank()), steps.basis};
    // A solve and the diagonal blocks begin on each column of X, but on none of V.
    const bool reads_as_it_goes = steps.basis == 0 && (steps.transform == Transform::solve ||
                                                       (!multiply && steps.store.data == nullptr));
    Lookahead<P> lookahead;

    for (Index row = work.begin; row < work.end; row += work.tile_rows) {
      const int rows = work.rows_from(row);
      const Tile<P> tile = work.tile_for(rows);
      const Tile<P> own = tile.share_of(team.team_rank());
      const auto basis = steps.basis > 0 && rows == tile.depth * P::width
                             ? BasisInPlace<P>::of(launch.operand, row)
                             : BasisInPlace<P>{};
      const Leave leave = basis.columns() > 0 ? Leave::basis
                          : reads_as_it_goes  ? Leave::plain_rows
                                              : Leave::nothing;
      Unread<P> unread = load_tile<P>(team, launch, row, rows, tile, lookahead, leave);
      if (steps.transform != Transform::none) {
        const auto rest =
            subtract_basis<P>(own.from_column(y_offset), basis, steps.factor, lookahead);
        transform_tile<P>(team, lanes, own.from_column(basis.columns()), unread, rest, !multiply,
                          y_offset - basis.columns(), lookahead);
        unread = {};
      }
      if (steps.store.data != nullptr) {
        store_tile<P>(team, launch.shape, tile.from_column(y_offset), row, rows, steps.store);
      }
      if (steps.accumulate) {
        add_tile_gram<P>(team, lanes, own.from_column(y_offset - steps.basis), unread, basis, gram,
                         n, lookahead);
      }
    }
    if (steps.accumulate) write_team_sum(team, work, n);
  }

  /// Sums the running results, and fills in the part below the diagonal.
  template <class Team>
  SKINNYQR_INLINE void write_team_sum(const Team& team, const TeamWork<P>& work, int n) const {
    const int basis = steps.basis;
    Scalar* result = launch.results + Index(team.league_rank()) * (basis + n) * n;
    sync_team<P>(team);
    for_team_entries<P>(team, launch.shape, n, basis + n, [&](int column, int row) {
      if (row > basis + column) return;
      typename P::Entry sum{};
      for (int thread = 0; thread < launch.shape.threads; ++thread) {
        const auto pack = PackedGram<P>{work.state_of(thread), basis}(row, column);
        for (int e = 0; e < P::width; ++e) sum = sum + P::get(pack, e);
      }
      if (row == basis + column) sum = GpuPacks<Scalar>::from_real(real_part(sum));
      if (row >= basis) P::write(result + (basis + column) * n + row - basis, conjugate(sum));
      P::write(result + row * n + column, sum);
    });
  }
};

}  // namespace skinnyqr::impl
