// One GPU lane's part of a tile in registers, and the broadcast of a column to the other lanes of
// its stack. The TSQR and Gram kernels both use them. lane.hpp shows the layout.
#pragma once

#include "kernels/registers/lane.hpp"

namespace skinnyqr::impl {

/// The Depth entries that a lane holds of one column, indexed by level. They are grouped in
/// bundles: the 16 bytes that one instruction loads or stores.
template <class P, int Depth>
struct RegisterColumn {
  using Pack = typename P::Pack;
  static constexpr int size = bundle_size<P>, count = Depth / size;
  Bundle<Pack, size> bundles[count];

  SKINNYQR_INLINE Pack& operator[](int level) { return bundles[level / size].packs[level % size]; }
  SKINNYQR_INLINE const Pack& operator[](int level) const {
    return bundles[level / size].packs[level % size];
  }

  /// this^H x, as two independent partial sums.
  SKINNYQR_INLINE Pack dot(const RegisterColumn& x) const {
    Pack sums[2] = {};
    SKINNYQR_UNROLL
    for (int i = 0; i < Depth; ++i) add_dot(sums[i % 2], (*this)[i], x[i]);
    return sums[0] + sums[1];
  }
  SKINNYQR_INLINE void subtract(const RegisterColumn& x, const Pack& multiple) {
    SKINNYQR_UNROLL
    for (int i = 0; i < Depth; ++i) subtract_product((*this)[i], x[i], multiple);
  }
  SKINNYQR_INLINE void scale(const typename P::RealPack& factor) {
    SKINNYQR_UNROLL
    for (int i = 0; i < Depth; ++i) (*this)[i] = (*this)[i] * factor;
  }
  SKINNYQR_INLINE void shift(const typename P::RealPack& gain, const Pack& offset) {
    SKINNYQR_UNROLL
    for (int i = 0; i < Depth; ++i) (*this)[i] = (*this)[i] * gain - offset;
  }
};

/// Sends a column from one lane to all lanes of its stack, through scratch.
template <class P, int Depth>
class Broadcast {
 public:
  using Column = RegisterColumn<P, Depth>;

  SKINNYQR_INLINE explicit Broadcast(const Lane<P>& lane)
      : bundles_(lane.template part<Bundle<typename P::Pack, Column::size>>(
            lane.shape.grid.pivots, lane.stack * (Column::count | 1))) {}

  /// Returns the `own` column of the one lane that `sends`. All lanes must call this, and must sync
  /// before they call it again.
  template <class Team>
  SKINNYQR_INLINE Column operator()(const Team& team, bool sends, const Column& own) const {
    if (sends) {
      SKINNYQR_UNROLL
      for (int b = 0; b < Column::count; ++b) bundles_[b] = own.bundles[b];
    }
    sync_lanes(team);
    Column copy;
    SKINNYQR_UNROLL
    for (int b = 0; b < Column::count; ++b) copy.bundles[b] = bundles_[b];
    return copy;
  }

 private:
  Bundle<typename P::Pack, Column::size>* bundles_;
};

template <class P, class Home>
using RegisterTile = RegisterColumn<P, Home::depth>[Home::columns];

/// Maps a lane's levels to rows of the tile. A bundle is consecutive rows, and adjacent stacks hold
/// adjacent bundles, so loads coalesce. In double, with S stacks, stack s has the rows 2s, 2s + 1,
/// 2S + 2s, 2S + 2s + 1, ... If Home::interleaved_stacks is not 0, each group of that many stacks
/// shares out its own block of consecutive rows in this way.
///
/// Construct it where it is used, or the rows of all levels would occupy registers throughout.
template <class P, class Home>
class LevelRows {
 public:
  SKINNYQR_INLINE explicit LevelRows(const Lane<P>& lane) {
    const int stack = used_afresh(lane.stack);
    if constexpr (constexpr unsigned together = Home::interleaved_stacks; together > 0) {
      first_ = int(stack / together * together * Home::depth + stack % together * rows);
      step_ = together * rows;
    } else {
      first_ = stack * rows;
      step_ = computed_once(lane.stacks()) * rows;
    }
  }
  SKINNYQR_INLINE int operator()(int level) const {
    return first_ + level / bundle_size<P> * step_ + level % bundle_size<P>;
  }

 private:
  static constexpr int rows = bundle_size<P>;
  int first_, step_;
};

}  // namespace skinnyqr::impl
