// The running R of TsqrKernel on a GPU, for a tile W in registers. lane.hpp defines stack, place,
// position and level.
//
// fold_tile is the paper's Algorithm 4, the Householder QR of the trapezoid [R; W]. The paper makes
// two reflectors per iteration (lines 2 and 4) and applies them (lines 3 and 5), all in shared
// memory. Here an iteration makes and applies one reflector, and only R is in scratch.
//
// A team of one warp keeps several running factors, called triangles, if scratch has room. Each is
// fed by its own stacks, which saves sums across lanes. merge() joins them at the end.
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

  /// Sets every triangle to zero, and starts to load the first tile.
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

  /// R <- the triangular factor of [R; W], where W is `rows`, whose loads have already started. As
  /// each column of W is finished, its registers receive that column of the `next` tile.
  template <class Team>
  SKINNYQR_INLINE void fold(const Team& team, const TileRows& rows, const TileRows& next) {
    // Completes this tile's loads before the next tile's are issued: see once_loaded. shape.width
    // is 1 on a GPU, so width - 1 is a zero that the compiler cannot optimize away.
    const int zero = once_loaded(tile_[0][Home::depth - 1], lane_.shape.width - 1);
    loader_.finish(team, rows, tile_);
    const int span = lane_.shape.lanes / triangles();
    fold_tile(team, lane_.in_thread / span + zero, span, 0,
              [&](int j) SKINNYQR_INLINE_LAMBDA { load_column(team, next, j); });
  }

  /// Folds all other triangles into triangle 0. Each stack reads rows of its own triangle into its
  /// registers, as many as fit, and all lanes then fold those rows as one tile.
  template <class Team>
  SKINNYQR_INLINE void merge(const Team& team) {
    const int slices = lane_.stacks() / triangles();  // stacks per triangle
    const int own = lane_.stack / slices;             // the triangle that this stack has fed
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

  /// An entry of the upper triangle of R, after merge().
  SKINNYQR_INLINE typename P::Entry operator()(int row, int column) const {
    return P::get(r_[index_of(row, column)], 0);
  }

 private:
  SKINNYQR_INLINE int n() const { return Home::columns * lane_.across() - loader_.first(); }
  SKINNYQR_INLINE int triangles() const { return lane_.shape.grid.triangles; }
  /// The index in r_ of an entry of triangle 0. A triangle is packed by rows, and the triangles are
  /// interleaved, so the same entry of triangle t is t further on.
  SKINNYQR_INLINE int index_of(int row, int column) const {
    return ((row * (2 * n() - row - 1) >> 1) + column) * triangles();
  }

  /// Starts to load each lane's j-th column, unless that is padding in all lanes.
  template <class Team>
  SKINNYQR_INLINE void load_column(const Team& team, const TileRows& rows, int j) {
    if ((j + 1) * lane_.across() > loader_.first()) loader_.load(team, rows, tile_, j, j + 1);
  }

  /// Algorithm 4, whose line numbers the comments below give. Folds the tile, which is zero before
  /// column k, into the given triangle. In each warp, `span` adjacent lanes feed the same triangle.
  /// Calls finished(j) once no lane needs its j-th column any more.
  template <class Team, class Finished>
  SKINNYQR_INLINE void fold_tile(const Team& team, int triangle, int span, int k,
                                 const Finished& finished) {
    const int across = lane_.across();
    const int step = computed_once(triangles());     // in r_, to the next column
    const int pitch = computed_once(across * step);  // in r_, to this lane's next column
    const int stack_start = computed_once(lane_.in_thread - lane_.place);
    // Stacks that share a triangle add up their dot products, and only the first stack writes.
    const int shares = computed_once(span > across || lane_.shape.threads > 1);
    const int writes =
        computed_once((lane_.in_thread & (span - 1)) == lane_.place && team.team_rank() == 0);
    // With i as the pivot column, diagonal_at points to R(i, i), and row_at to row i's entry for
    // this lane's column number `block`. Adding `below` moves a pointer down one row.
    const Pack* diagonal_at = r_ + index_of(k, k) + triangle;
    Pack* row_at = r_ + index_of(k, lane_.place - loader_.first()) + triangle;
    int below = (n() - k - 1) * step;
    // Line 1: for each column i. It is column number `block` of the lane at place `owner`. The
    // outer loop is unrolled, since registers need constant indices.
    SKINNYQR_UNROLL
    for (int block = 0; block < Home::columns; ++block) {
      SKINNYQR_NO_UNROLL
      for (int owner = lane_.first_place(block, loader_.first() + k); owner < across; ++owner) {
        // Line 2, first half: send the pivot column w to all lanes of the stack. w is the tile's
        // part of the Householder vector, unscaled, so its norm is just one more dot product.
        const auto w = broadcast_(team, lane_.place == owner, tile_[block]);
        const auto diagonal = real_part(*diagonal_at);
        // Read row i of R, and form the dot products with w that lines 2 and 3 both need. A column
        // left of the pivot has no entry in that row, and its results go unused. Its lane reads the
        // diagonal instead, since another warp may still be writing the previous row.
        const Pack* const first_at = lane_.place < owner ? diagonal_at : row_at;
        Pack row[Home::columns], dots[Home::columns], multiples[Home::columns];
        SKINNYQR_UNROLL
        for (int j = block; j < Home::columns; ++j) {
          row[j] = j == block ? *first_at : row_at[(j - block) * pitch];
          dots[j] = w.dot(tile_[j]);
        }
        sync_lanes(team);  // all have read w and R
        if (shares) stack_sums_(team, span, block, dots);
        // Line 2, second half: every lane makes the reflector from R(i, i) and |w|^2.
        const auto w_squared = shuffle(team, real_part(dots[block]), stack_start + owner);
        const auto reflector = Reflector<P>::from_estimates(diagonal, w_squared);
        // Lines 3 and 5, for R: apply the reflector to row i, and store it with its new diagonal.
        SKINNYQR_UNROLL
        for (int j = block; j < Home::columns; ++j) multiples[j] = reflector.apply(row[j], dots[j]);
        const auto beta = reflector.new_diagonal(diagonal, w_squared);
        if (lane_.place == owner) row[block] = P::from_real(beta);
        if (writes) {
          SKINNYQR_UNROLL
          for (int j = block + 1; j < Home::columns; ++j) row_at[(j - block) * pitch] = row[j];
          if (lane_.place >= owner) *row_at = row[block];
        }
        // Lines 3 and 5, for W: subtract a multiple of w from each remaining column.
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
  Pack* r_;  // the triangles, in scratch
  RegisterTile<P, Home> tile_ = {};
};

}  // namespace skinnyqr::impl
