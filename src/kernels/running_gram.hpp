// The running Gram matrices of a team whose tile lives in scratch.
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
class ScratchGram {
 public:
  using Scalar = typename P::Scalar;
  using Transform = typename GramSteps<Scalar>::Transform;

  template <class Team>
  SKINNYQR_INLINE ScratchGram(const Team& team, const Launch<Scalar>& launch,
                              const GramSteps<Scalar>& steps, const TileRows& /*first_rows*/)
      : launch_(launch), steps_(steps), work_(team, launch) {}

  template <class Team>
  SKINNYQR_INLINE void load(const Team& team, const TileRows& rows) {
    // A solve and the diagonal blocks begin on each column of X, but on none of V.
    const bool reads_as_it_goes =
        steps_.basis == 0 &&
        (steps_.transform == Transform::solve || (!multiplies() && steps_.store.data == nullptr));
    tile_ = work_.tile_for(rows.count);
    basis_ = steps_.basis > 0 && rows.count == tile_.depth * P::width
                 ? BasisInPlace<P>::of(launch_.operand, rows.first)
                 : BasisInPlace<P>{};
    const Leave leave = basis_.columns() > 0 ? Leave::basis
                        : reads_as_it_goes   ? Leave::plain_rows
                                             : Leave::nothing;
    unread_ = load_tile<P>(team, launch_, rows.first, rows.count, tile_, lookahead_, leave);
  }

  template <class Team>
  SKINNYQR_INLINE void transform(const Team& team) {
    const Tile<P> own = tile_.share_of(team.team_rank());
    const auto rest =
        subtract_basis<P>(own.from_column(y_offset()), basis_, steps_.factor, lookahead_);
    transform_tile<P>(team, lanes(), own.from_column(basis_.columns()), unread_, rest,
                      !multiplies(), y_offset() - basis_.columns(), lookahead_);
    unread_ = {};
  }

  template <class Team>
  SKINNYQR_INLINE void store(const Team& team, const TileRows& rows) const {
    store_tile<P>(team, launch_.shape, tile_.from_column(y_offset()), rows.first, rows.count,
                  steps_.store);
  }

  template <class Team>
  SKINNYQR_INLINE void add_tile(const Team& team, int n, const TileRows& /*next*/) {
    if (!steps_.accumulate) return;
    const int thread = team.team_rank();
    add_tile_gram<P>(team, lanes(), tile_.share_of(thread).from_column(y_offset() - steps_.basis),
                     unread_, basis_, {work_.state_of(thread), steps_.basis}, n, lookahead_);
  }

  /// Calls write(row, column, sum) for [V Y]^H Y down to its diagonal.
  template <class Team, class Write>
  SKINNYQR_INLINE void sum_up(const Team& team, int n, const Write& write) const {
    const int basis = steps_.basis;
    sync_team<P>(team);
    for_team_entries<P>(team, launch_.shape, n, basis + n, [&](int column, int row) {
      if (row > basis + column) return;
      typename P::Entry sum{};
      for (int thread = 0; thread < launch_.shape.threads; ++thread) {
        const auto pack = PackedGram<P>{work_.state_of(thread), basis}(row, column);
        for (int e = 0; e < P::width; ++e) sum = sum + P::get(pack, e);
      }
      write(row, column, sum);
    });
  }

 private:
  SKINNYQR_INLINE bool multiplies() const { return steps_.transform == Transform::multiply; }
  SKINNYQR_INLINE int lanes() const { return P::vectorized ? 1 : launch_.shape.lanes; }
  /// Y replaces X in a solve, and follows it in a product.
  SKINNYQR_INLINE int y_offset() const {
    return multiplies() ? int(launch_.operand.left.cols + launch_.operand.right.cols)
                        : steps_.basis;
  }

  const Launch<Scalar>& launch_;
  const GramSteps<Scalar>& steps_;
  TeamWork<P> work_;
  Tile<P> tile_ = {};
  BasisInPlace<P> basis_;
  Unread<P> unread_;
  Lookahead<P> lookahead_;
};

}  // namespace skinnyqr::impl
