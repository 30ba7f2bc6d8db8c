// The paper's Algorithm 4 for a tile in registers: Householder QR of [R; W], a column at a time.
// The triangles are in scratch, packed by rows and interleaved.
#pragma once

#include "kernels/reflector.hpp"
#include "kernels/registers/stack_sums.hpp"
#include "kernels/registers/tile_loader.hpp"

namespace skinnyqr::impl {

template <class P, class Home>
class RegisterFactor {
 public:
  using Scalar = typename P::Scalar;
  using Pack = typename P::Pack;

  template <class Team>
  SKINNYQR_INLINE RegisterFactor(const Team& team, const Launch<Scalar>& launch,
                                 const TileRows& first_rows)
      : lane_(team, launch.shape),
        loader_(lane_, launch),
        broadcast_(lane_),
        stack_sums_(lane_),
        r_(lane_.template part<Pack>(launch.shape.grid.small_matrix)) {
    SKINNYQR_NO_UNROLL
    for (int k = lane_.in_team; k < index_of(n(), n()); k += lane_.team_lanes()) r_[k] = Pack{};
    sync_team<P>(team);
    SKINNYQR_UNROLL
    for (int j = 0; j < Home::columns; ++j) load_column(team, first_rows, j);
  }

  /// A finished column's registers take that column of the next tile.
  template <class Team>
  SKINNYQR_INLINE void fold(const Team& team, const TileRows& rows, const TileRows& next) {
    // A GPU's packs have one entry, but its compiler does not know that of the shape.
    const int zero = once_loaded(tile_[0][Home::depth - 1], lane_.shape.width - 1);
    loader_.finish(team, rows, tile_);
    const int span = lane_.shape.lanes / triangles();
    fold_tile(team, lane_.in_thread / span + zero, span, 0,
              [&](int j) SKINNYQR_INLINE_LAMBDA { load_column(team, next, j); });
  }

  /// The other triangles become tiles, which all lanes fold into the first.
  template <class Team>
  SKINNYQR_INLINE void merge(const Team& team) {
    const int slices = lane_.stacks() / triangles();
    const int own = lane_.stack / slices;
    for (int top = 0; triangles() > 1 && top < n(); top += slices * Home::depth) {
      sync_lanes(team);
      const int first_column = used_afresh(lane_.place) - loader_.first();
      SKINNYQR_UNROLL
      for (int level = 0; level < Home::depth; ++level) {
        const int row = top + level * slices + lane_.stack - own * slices;
        SKINNYQR_UNROLL
        for (int j = 0; j < Home::columns; ++j) {
          const int column = first_column + j * lane_.across();
          const bool wanted = row <= column && own > 0;
          const Pack entry = r_[wanted ? index_of(row, column) + own : 0];
          tile_[j][level] = wanted ? entry : Pack{};
        }
      }
      fold_tile(team, 0, lane_.shape.lanes, top, [](int /*j*/) {});
    }
    sync_team<P>(team);
  }

  SKINNYQR_INLINE typename P::Entry operator()(int row, int column) const {
    return P::get(r_[index_of(row, column)], 0);
  }

 private:
  SKINNYQR_INLINE int n() const { return Home::columns * lane_.across() - loader_.first(); }
  SKINNYQR_INLINE int triangles() const { return lane_.shape.grid.triangles; }
  SKINNYQR_INLINE int index_of(int row, int column) const {
    return ((row * (2 * n() - row - 1) >> 1) + column) * triangles();
  }

  template <class Team>
  SKINNYQR_INLINE void load_column(const Team& team, const TileRows& rows, int j) {
    if ((j + 1) * lane_.across() > loader_.first()) loader_.load(team, rows, tile_, j, j + 1);
  }

  /// `span` neighbouring lanes of each thread feed one triangle. The tile is zero before column k.
  template <class Team, class Finished>
  SKINNYQR_INLINE void fold_tile(const Team& team, int triangle, int span, int k,
                                 const Finished& finished) {
    const int across = lane_.across();
    const int step = computed_once(triangles());
    const int pitch = computed_once(across * step);
    const int stack_start = computed_once(lane_.in_thread - lane_.place);
    const int shares = computed_once(span > across || lane_.shape.threads > 1);
    const int writes =
        computed_once((lane_.in_thread & (span - 1)) == lane_.place && team.team_rank() == 0);
    const Pack* diagonal_at = r_ + index_of(k, k) + triangle;
    Pack* row_at = r_ + index_of(k, lane_.place - loader_.first()) + triangle;
    int below = (n() - k - 1) * step;
    SKINNYQR_UNROLL
    for (int block = 0; block < Home::columns; ++block) {
      SKINNYQR_NO_UNROLL
      for (int owner = lane_.first_place(block, loader_.first() + k); owner < across; ++owner) {
        // The pivot column goes out unscaled, so its norm is just one more dot product.
        const auto w = broadcast_(team, lane_.place == owner, tile_[block]);
        const auto diagonal = real_part(*diagonal_at);
        // A finished column has no entry in this row, and its results go unused. It reads the
        // diagonal, since another warp may still be writing what lies before that.
        const Pack* const first_at = lane_.place < owner ? diagonal_at : row_at;
        Pack row[Home::columns], dots[Home::columns], multiples[Home::columns];
        SKINNYQR_UNROLL
        for (int j = block; j < Home::columns; ++j) {
          row[j] = j == block ? *first_at : row_at[(j - block) * pitch];
          dots[j] = w.dot(tile_[j]);
        }
        sync_lanes(team);  // all have read w and R
        if (shares) stack_sums_(team, span, block, dots);
        const auto w_squared = shuffle(team, real_part(dots[block]), stack_start + owner);
        const auto reflector = Reflector<P>::make_quickly(diagonal, w_squared);
        SKINNYQR_UNROLL
        for (int j = block; j < Home::columns; ++j) multiples[j] = reflector.apply(row[j], dots[j]);
        const auto beta = reflector.new_diagonal(diagonal, w_squared);
        if (lane_.place == owner) row[block] = P::from_real(beta);
        if (writes) {
          SKINNYQR_UNROLL
          for (int j = block + 1; j < Home::columns; ++j) row_at[(j - block) * pitch] = row[j];
          if (lane_.place >= owner) *row_at = row[block];
        }
        SKINNYQR_UNROLL
        for (int j = block; j < Home::columns; ++j) tile_[j].subtract(w, multiples[j]);
        row_at += below;
        diagonal_at += below + step;
        below -= step;
      }
      row_at += pitch;
      finished(block);
    }
    if (lane_.shape.threads > 1) sync_team<P>(team);
  }

  Lane<P> lane_;
  RegisterLoader<P, Home> loader_;
  Broadcast<P, Home::depth> broadcast_;
  StackSums<P, Home> stack_sums_;
  Pack* r_;
  RegisterTile<P, Home> tile_ = {};
};

}  // namespace skinnyqr::impl
