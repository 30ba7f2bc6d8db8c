// Computes Y = X R^-1 or Y = X B on a GPU, for RegisterGram's tile in registers. "The factor" is R
// or B. lane.hpp defines stack, place and position.
//
// Each column k in turn is broadcast to its stack, and every lane subtracts multiples of it from
// its own columns j. For a solve, the multiples are R(k, j) / R(j, j), and the tile is first
// divided by R's diagonal. For a product they are -B(k, j), and Y starts at zero.
#pragma once

#include "kernels/registers/tile.hpp"

namespace skinnyqr::impl {

template <class P, class Home>
class RegisterTransform {
 public:
  using Scalar = typename P::Scalar;
  using Real = typename P::Real;
  using Pack = typename P::Pack;
  using Transform = typename GramSteps<Scalar>::Transform;
  using Tile = RegisterTile<P, Home>;

  /// Stores the multiples in scratch, unless the Home streams them. The team must sync before
  /// apply(). Dividing by R's diagonal here leaves no division between one column of Y and the
  /// next.
  template <class Team>
  SKINNYQR_INLINE RegisterTransform(const Team& team, const Lane<P>& lane,
                                    const GramSteps<Scalar>& steps)
      : lane_(lane),
        steps_(steps),
        broadcast_(lane),
        inverses_(lane.template part<Real>(lane.shape.grid.inverses)),
        multiples_(lane.template part<Multiples>(lane.shape.grid.small_matrix, lane.place)) {
    if (steps.transform == Transform::none) return;
    const auto& factor = steps.factor;
    const int first_column = positions() - int(factor.cols);
    SKINNYQR_NO_UNROLL
    for (int at = lane.in_team; solves() && at < positions(); at += lane.team_lanes()) {
      const int column = at - first_column;
      const Index diagonal = column * factor.row_stride + column;
      inverses_[at] = column < 0 ? 1 : 1 / P::read_real(factor.data + diagonal);
    }
    if constexpr (Home::streams_factor) return;
    sync_team<P>(team);
    Multiples* rows = multiples_;
    SKINNYQR_NO_UNROLL
    for (int block = 0; block < Home::columns; ++block) {
      const int first = lane.first_place(block, first_row());
      const int skipped = solves() ? block / size : 0;
      const int pitch = (count - skipped) * lane.across();
      SKINNYQR_NO_UNROLL
      for (int owner = first + lane.stack; owner < lane.across(); owner += lane.stacks()) {
        const int k = block * lane.across() + owner;
        put_row(k, fetch_row(k, 0), skipped, rows + (owner - first) * pitch);
      }
      rows += (lane.across() - first) * pitch;
    }
  }

  /// Replaces X by Y. The transform must not be `none`.
  template <class Team>
  SKINNYQR_INLINE void apply(const Team& team, Tile& tile) const {
    if (solves()) {
      const Real* const inverses = used_afresh(inverses_) + lane_.place;
      SKINNYQR_UNROLL
      for (int j = 0; j < Home::columns; ++j) tile[j].scale(P::fill(inverses[j * lane_.across()]));
      subtract_multiples<true>(team, tile, tile);
      return;
    }
    Tile product = {};
    subtract_multiples<false>(team, tile, product);
    SKINNYQR_UNROLL
    for (int j = 0; j < Home::columns; ++j) tile[j] = product[j];
  }

 private:
  static constexpr int size = smaller(bundle_size<P>, Home::columns), count = Home::columns / size;
  using Multiples = Bundle<Pack, size>;

  SKINNYQR_INLINE bool solves() const { return steps_.transform == Transform::solve; }
  SKINNYQR_INLINE int positions() const { return Home::columns * lane_.across(); }
  /// The position of X's first column, and so of the factor's first row.
  SKINNYQR_INLINE int first_row() const { return positions() - int(steps_.factor.rows); }

  struct FactorRow {
    Pack entries[Home::columns];
  };

  /// The column of Y at a position. It is negative in the padding.
  SKINNYQR_INLINE int column_at(int position) const {
    return position - positions() + int(steps_.factor.cols);
  }

  /// Reads the factor's row for position k: the entries for this lane's columns j >= first.
  SKINNYQR_INLINE FactorRow fetch_row(int k, int first) const {
    const auto& factor = steps_.factor;
    const Scalar* const from = factor.data + larger(k - first_row(), 0) * factor.row_stride;
    const int place = used_afresh(lane_.place);
    FactorRow row{};
    SKINNYQR_UNROLL
    for (int j = 0; j < Home::columns; ++j) {
      const int column = column_at(j * lane_.across() + place);
      if (j >= first) row.entries[j] = P::load(from + (column < 0 ? 0 : column), 0);
    }
    return row;
  }

  /// Turns a fetched row into this lane's multiples of the column at position k, and stores them at
  /// `to`. Omits the first `skipped` bundles, whose columns a solve has already finished.
  SKINNYQR_INLINE void put_row(int k, const FactorRow& fetched, int skipped, Multiples* to) const {
    const int place = used_afresh(lane_.place);
    Multiples row[count];
    SKINNYQR_UNROLL
    for (int j = 0; j < Home::columns; ++j) {
      const int at = j * lane_.across() + place, column = column_at(at);
      const Pack multiple = fetched.entries[j] * P::fill(solves() ? inverses_[at] : -1);
      row[j / size].packs[j % size] = column < 0 || (solves() && at <= k) ? Pack{} : multiple;
    }
    SKINNYQR_UNROLL
    for (int b = 0; b < count; ++b) {
      if (b >= skipped) to[(b - skipped) * lane_.across()] = row[b];
    }
  }

  template <bool Triangular, class Team>
  SKINNYQR_INLINE void subtract_multiples(const Team& team, const Tile& from, Tile& to) const {
    if constexpr (Home::streams_factor) {
      subtract_streamed_multiples<Triangular>(team, from, to);
    } else {
      const Multiples* next = used_afresh(multiples_);
      SKINNYQR_UNROLL
      for (int block = 0; block < Home::columns; ++block)
        subtract_block(team, from[block], block, Triangular ? block : 0, next, to);
    }
  }

  /// For a factor that does not fit in scratch. For each block, each stack brings one of the
  /// block's rows of the factor to scratch, and starts to load its row of the next block.
  template <bool Triangular, class Team>
  SKINNYQR_INLINE void subtract_streamed_multiples(const Team& team, const Tile& from,
                                                   Tile& to) const {
    const int across = lane_.across();
    FactorRow fetched = fetch_row(first_row() / across * across + used_afresh(lane_.stack), 0);
    SKINNYQR_UNROLL
    for (int block = 0; block < Home::columns; ++block) {
      const int first_owner = lane_.first_place(block, first_row());
      if (first_owner == across) continue;
      const int first = Triangular ? block : 0;
      const int stack = used_afresh(lane_.stack), k = block * across + stack;
      const int pitch = (count - first / size) * across;
      put_row(k, fetched, first / size, multiples_ + stack * pitch);
      if (block + 1 < Home::columns) fetched = fetch_row(k + across, first / size * size);
      barrier(team);
      const Multiples* next = multiples_ + first_owner * pitch;
      subtract_block(team, from[block], block, first, next, to);
      barrier(team);
    }
  }

  /// Handles one block: the across() positions that are the lanes' columns number `block`. Each
  /// lane in turn broadcasts that column, `own`, and all subtract multiples of it from their
  /// columns j >= first of `to`. `next` advances through the multiples.
  template <class Team>
  SKINNYQR_INLINE void subtract_block(const Team& team, const RegisterColumn<P, Home::depth>& own,
                                      int block, int first, const Multiples*& next,
                                      Tile& to) const {
    SKINNYQR_NO_UNROLL
    for (int owner = lane_.first_place(block, first_row()); owner < lane_.across(); ++owner) {
      const auto column = broadcast_(team, lane_.place == owner, own);
      Multiples row[count];
      SKINNYQR_UNROLL
      for (int b = first / size; b < count; ++b, next += lane_.across()) row[b] = *next;
      sync_lanes(team);
      SKINNYQR_UNROLL
      for (int j = first; j < Home::columns; ++j)
        to[j].subtract(column, row[j / size].packs[j % size]);
    }
  }

  Lane<P> lane_;
  const GramSteps<Scalar>& steps_;
  Broadcast<P, Home::depth> broadcast_;
  Real* inverses_;  // 1 / R(j, j), by position
  Multiples* multiples_;
};

}  // namespace skinnyqr::impl
