// The running Gram matrix of GramKernel on a GPU, for a tile in registers. lane.hpp defines stack,
// place, position and level.
//
// The sums are in registers too. A "square" is across() consecutive stacks, so across() x across()
// lanes, and holds one complete set of sums. Its lane at place p of its q-th stack multiplies the
// columns of place p by those of place q: the i-th by the j-th, for i <= j.
//
// Those columns belong to other lanes, so the tile passes through scratch, one level at a time. The
// team's squares divide each level's rows among them, and sum_up adds the squares together.
#pragma once

#include "kernels/registers/tile_store.hpp"
#include "kernels/registers/tile_transform.hpp"

namespace skinnyqr::impl {

template <class P, class Home>
class RegisterGram {
 public:
  using Scalar = typename P::Scalar;
  using Pack = typename P::Pack;

  template <class Team>
  SKINNYQR_INLINE RegisterGram(const Team& team, const Launch<Scalar>& launch,
                               const GramSteps<Scalar>& steps, const TileRows& first_rows)
      : launch_(launch),
        steps_(steps),
        lane_(team, launch.shape, launch.shape.grid.stacks_alternate),
        loader_(lane_, launch),
        transform_(team, lane_, steps),
        squares_(lane_.stacks() / lane_.across()),
        partner_(lane_.stack & (lane_.across() - 1)),
        square_(lane_.stack / lane_.across()),
        own_(published_by(lane_.in_team)),
        left_(published_by(square_ * lane_.across() + lane_.place)),
        right_(published_by(square_ * lane_.across() + partner_)) {
    sync_team<P>(team);
    loader_.load(team, first_rows, tile_, 0, columns);
  }

  /// Completes the tile whose loads the constructor or add_tile has started.
  template <class Team>
  SKINNYQR_INLINE void load(const Team& team, const TileRows& rows) {
    loader_.finish(team, rows, tile_);
  }
  template <class Team>
  SKINNYQR_INLINE void transform(const Team& team) {
    transform_.apply(team, tile_);
  }
  template <class Team>
  SKINNYQR_INLINE void store(const Team& /*team*/, const TileRows& rows) const {
    store_registers<P, Home>(lane_, tile_, rows, launch_.aligned, steps_.store);
  }

  /// Adds the tile's Gram matrix to the totals, if the steps accumulate. Once a bundle of levels
  /// has gone to scratch, its registers receive the same levels of the `next` tile. The tile is
  /// summed separately first, which keeps the chains of additions short.
  template <class Team>
  SKINNYQR_INLINE void add_tile(const Team& team, int /*n*/, const TileRows& next) {
    const int stride = computed_once(lane_.stacks() * pitch);
    const int end = computed_once(steps_.accumulate ? lane_.across() * stride : 0);
    Pack sums[entries] = {};
    SKINNYQR_UNROLL
    for (int level = 0; level < Home::depth; ++level) {
      publish(row_of([&](int j) SKINNYQR_INLINE_LAMBDA { return tile_[j][level]; }));
      barrier(team);
      // The loads go out two columns at a time, between pieces of the loop over the rows. One burst
      // of loads would hold up the scratch accesses behind it.
      const int bundle = level / bundle_size<P>;
      const bool loads = (level + 1) % bundle_size<P> == 0;
      const int pieces = loads ? columns / 2 : 1;
      int at = 0;
      SKINNYQR_UNROLL
      for (int piece = 1; piece <= pieces; ++piece) {
        if (loads) loader_.load(team, next, tile_, 2 * piece - 2, 2 * piece, bundle, bundle + 1);
        SKINNYQR_NO_UNROLL
        for (; at < int(unsigned(end) * piece / pieces); at += stride)
          add_row(sums, read(left_ + at), read(right_ + at));
      }
      barrier(team);
    }
    SKINNYQR_UNROLL
    for (int k = 0; k < entries; ++k) totals_[k] = totals_[k] + sums[k];
  }

  /// Adds the squares' totals, and calls write(row, column, sum) for the upper triangle of Y^H Y.
  template <class Team, class Write>
  SKINNYQR_INLINE void sum_up(const Team& team, int n, const Write& write) const {
    const int across = lane_.across();
    const int first = columns * across - n;
    const int distance = across * across * pitch;  // to the same lane of the next square
    SKINNYQR_UNROLL
    for (int j = 0; j < columns; ++j) {
      publish(row_of(
          [&](int i) SKINNYQR_INLINE_LAMBDA { return i <= j ? totals_[entry(i, j)] : Pack{}; }));
      sync_team<P>(team);
      const int column = j * across + partner_ - first;
      const Part* const first_square = own_ - square_ * distance;
      SKINNYQR_NO_UNROLL
      for (int i = square_; i <= j; i += squares_) {
        const int row = lane_.position(i) - first;
        if (row < 0 || row > column) continue;
        Pack sum{};
        for (int square = 0; square < squares_; ++square)
          sum = sum + first_square[square * distance + i / size].packs[i % size];
        write(row, column, P::get(sum, 0));
      }
      sync_team<P>(team);
    }
  }

 private:
  static constexpr int columns = Home::columns, entries = columns * (columns + 1) / 2;
  static constexpr int size = smaller(bundle_size<P>, columns), count = columns / size;
  static constexpr int pitch = count | 1;  // odd, to avoid bank conflicts
  using Part = Bundle<Pack, size>;
  /// One lane's entries of one row, in bundles.
  struct Row {
    Part parts[count];
    SKINNYQR_INLINE const Pack& operator[](int j) const { return parts[j / size].packs[j % size]; }
  };

  /// The index of the sum for columns i <= j, in a triangle packed by columns.
  SKINNYQR_INLINE static constexpr int entry(int i, int j) { return j * (j + 1) / 2 + i; }

  /// The scratch in which the given lane of the team leaves its Row for the others.
  SKINNYQR_INLINE Part* published_by(int lane) const {
    return lane_.template part<Part>(lane_.shape.grid.exchange, lane * pitch);
  }
  SKINNYQR_INLINE void publish(const Row& row) const {
    SKINNYQR_UNROLL
    for (int b = 0; b < count; ++b) own_[b] = row.parts[b];
  }
  SKINNYQR_INLINE static Row read(const Part* published) {
    Row row;
    SKINNYQR_UNROLL
    for (int b = 0; b < count; ++b) row.parts[b] = published[b];
    return row;
  }

  template <class Entry>
  SKINNYQR_INLINE static Row row_of(const Entry& at_column) {
    Row row;
    SKINNYQR_UNROLL
    for (int j = 0; j < columns; ++j) row.parts[j / size].packs[j % size] = at_column(j);
    return row;
  }

  SKINNYQR_INLINE static void add_row(Pack (&sums)[entries], const Row& left, const Row& right) {
    SKINNYQR_UNROLL
    for (int j = 0; j < columns; ++j) {
      SKINNYQR_UNROLL
      for (int i = 0; i <= j; ++i) add_dot(sums[entry(i, j)], left[i], right[j]);
    }
  }

  const Launch<Scalar>& launch_;
  const GramSteps<Scalar>& steps_;
  Lane<P> lane_;
  RegisterLoader<P, Home> loader_;
  RegisterTransform<P, Home> transform_;
  int squares_;        // in the team
  int partner_;        // q in the opening comment
  int square_;         // the square that this lane belongs to
  Part* own_;          // where this lane publishes
  const Part* left_;   // place p's part of the square's first row
  const Part* right_;  // place q's part of that row
  RegisterTile<P, Home> tile_ = {};
  Pack totals_[entries] = {};
};

}  // namespace skinnyqr::impl
