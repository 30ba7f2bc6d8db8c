// The sweeps (loops down a tile's rows) that add a tile's [V Y]^H Y to a running sum, on CPUs and
// GPUs. ScratchGram calls them with no V, and HostPanels with a panel of the basis V. The result is
// cut into strips of columns, and each strip into blocks whose sums fit in registers.
#pragma once

#include "kernels/scratch/block_dots.hpp"

namespace skinnyqr::impl {

/// [V Y]^H Y, packed by columns: all of V^H Y, above the upper triangle of Y^H Y. V has `basis`
/// columns.
template <class P>
struct PackedGram {
  typename P::Pack* data;
  int basis;

  SKINNYQR_INLINE typename P::Pack& operator()(int row, int column) const {
    return data[column * basis + column * (column + 1) / 2 + row];
  }
  SKINNYQR_INLINE int height(int column) const { return basis + column + 1; }
};

/// Calls write(row, column, sum) for each entry, summed over all of a team's running results.
template <class P, class Team, class Write>
SKINNYQR_INLINE void sum_packed_gram(const Team& team, const TileShape& shape,
                                     const TeamWork<P>& work, int basis, int n,
                                     const Write& write) {
  sync_team<P>(team);
  for_team_entries<P>(team, shape, n, basis + n, [&](int column, int row) {
    if (row > basis + column) return;
    typename P::Entry sum{};
    for (int thread = 0; thread < shape.threads; ++thread) {
      const auto pack = PackedGram<P>{work.state_of(thread), basis}(row, column);
      for (int e = 0; e < P::width; ++e) sum = sum + P::get(pack, e);
    }
    write(row, column, sum);
  });
}

/// The arguments of these sweeps. [V Y] starts at column `offset` of `from`, and has `depth`
/// levels.
template <class P>
struct GramUpdate {
  PackedGram<P> gram;
  Columns<P> from;
  int offset;
  int depth;
};

/// Adds the diagonal block of Y^H Y for the Count columns from `column` on. make(i, y) must store
/// level i of those columns in y.
template <class P, int Count, int Streams, class Make>
SKINNYQR_INLINE void add_triangle(const GramUpdate<P>& update, int column, const void* at_hand,
                                  Lookahead<P>& lookahead, const Make& make) {
  using Pack = typename P::Pack;
  constexpr int chains = Count <= 2 ? BlockingOf<P>::chains : 1;
  const PackedGram<P> gram = update.gram;
  Pack dots[chains][Count][Count] = {};
  const auto add = [&](Level<P> i, int chain) SKINNYQR_INLINE_LAMBDA {
    Pack y[Count];
    make(i, y);
    SKINNYQR_UNROLL
    for (int c = 0; c < Count; ++c) {
      SKINNYQR_UNROLL
      for (int j = 0; j <= c; ++j) add_dot(dots[chain % chains][j][c], y[j], y[c]);
    }
  };
  sweep<Count*(Count + 5) / 2, Count == 1 ? lone_run : Streams>(update.depth, at_hand, lookahead,
                                                                add);
  SKINNYQR_UNROLL
  for (int c = 0; c < Count; ++c) {
    Pack* sums = &gram(gram.basis + column, column + c);
    SKINNYQR_UNROLL
    for (int j = 0; j <= c; ++j) {
      sums[j] = sums[j] + (chains == 1 ? dots[0][j][c] : dots[0][j][c] + dots[chains - 1][j][c]);
    }
  }
}

/// Calls add_triangle on columns that already exist. With Copy, also copies them to `to`.
template <class P, int Count, bool Copy>
SKINNYQR_SWEEP void add_diagonal_block(const GramUpdate<P>& update, int column,
                                       [[maybe_unused]] const Tile<P> to, Lookahead<P>& lookahead) {
  const auto from = update.from.template pick<Count>(update.offset + update.gram.basis + column);
  const auto read = [&](Level<P> i, typename P::Pack* y) SKINNYQR_INLINE_LAMBDA {
    SKINNYQR_UNROLL
    for (int c = 0; c < Count; ++c) {
      y[c] = in_register(from(i, c));
      if constexpr (Copy) to(i, c) = y[c];
    }
  };
  // NOLINTNEXTLINE(bugprone-branch-clone): equal in some instantiations only.
  add_triangle<P, Count, Copy ? 2 : Count>(update, column, from.start(), lookahead, read);
}

/// Adds the dot products of Rows columns of [V Y], from `row` on, with Count columns of Y, from
/// `column` on. The latter are read from `strip`.
template <class P, int Streams, int Rows, int Count, class Strip>
SKINNYQR_SWEEP void add_upper_block(const GramUpdate<P>& update, const Strip& strip, int row,
                                    int column, Lookahead<P>& lookahead) {
  using Pack = typename P::Pack;
  const PackedGram<P> gram = update.gram;
  Pack dots[Count][Rows] = {};
  add_block_dots<P, Streams>(dots, Strip(strip),
                             update.from.template pick<Rows>(update.offset + row), update.depth,
                             lookahead);
  auto* sums = &gram(row, column);
  SKINNYQR_UNROLL
  for (int c = 0; c < Count; ++c) {
    SKINNYQR_UNROLL
    for (int j = 0; j < Rows; ++j) sums[j] = sums[j] + conjugate(dots[c][j]);
    sums += gram.height(column + c);
  }
}

/// Cuts a Gram matrix's columns into strips of equal width. The remainder is the first strip, which
/// has the fewest entries above the diagonal. (kernels/strips is a different layout.)
template <class P>
struct Strips {
  static constexpr int width = BlockingOf<P>::strip;
  int narrow;
  int count;

  SKINNYQR_INLINE explicit Strips(int n)
      : narrow((n - 1) % width + 1), count((n + width - 1) / width) {}
  SKINNYQR_INLINE int start(int s) const { return s == 0 ? 0 : narrow + (s - 1) * width; }
  SKINNYQR_INLINE int size(int s) const { return s == 0 ? narrow : width; }
};

/// Adds the dot products of Count columns of Y, from `column` on, with themselves and with all
/// earlier columns of [V Y], Group at a time. Without `triangle`, adds only those with V.
///
/// A matrix's columns may all map to the same cache sets. `spare`, unless null, is unused tile
/// space to which the strip may therefore be copied while its diagonal block is summed.
template <class P, int Count, int Group, int Streams>
SKINNYQR_INLINE void add_strip(const GramUpdate<P>& update, int column, const Tile<P>& spare,
                               Lookahead<P>& lookahead, bool triangle) {
  const int own = update.gram.basis + column, above = triangle ? own : update.gram.basis;
  constexpr bool may_copy = reads_in_place<P> && Count > 2;
  const bool copy = may_copy && triangle && above > Group && spare.data != nullptr;
  if (copy) {
    add_diagonal_block<P, Count, may_copy>(update, column, spare, lookahead);
  } else if (triangle) {
    add_diagonal_block<P, Count, false>(update, column, spare, lookahead);
  }
  const auto strip = copy ? Columns<P>(spare).template pick<Count>(0)
                          : update.from.template pick<Count>(update.offset + own);
  const Groups<Group> groups(above);
  for (int g = 0; g < groups.count; ++g) {
    with_constant<Group>(groups.size(g), [&](auto rows) {
      add_upper_block<P, Streams, decltype(rows)::value, Count>(update, strip, groups.start(g),
                                                                column, lookahead);
    });
  }
}

/// CPU: adds the whole tile strip by strip, so that each strip stays in L1 while the columns before
/// it stream past.
template <class P>
SKINNYQR_INLINE void add_by_strips(const GramUpdate<P>& update, int n, const Tile<P>& spare,
                                   Lookahead<P>& lookahead, bool triangle = true) {
  const Strips<P> strips(n);
  for (int s = 0; s < strips.count; ++s) {
    with_constant<Strips<P>::width>(strips.size(s), [&](auto size) {
      constexpr int count = decltype(size)::value, streams = count <= 4 ? 4 : 2;
      add_strip<P, count, BlockingOf<P>::group, streams>(update, strips.start(s), spare, lookahead,
                                                         triangle);
    });
  }
}

/// GPU: adds a thread's rows to Y^H Y, with the blocks divided among its lanes. There is no V.
template <class P, class Team>
SKINNYQR_INLINE void add_by_lanes(const Team& team, int lanes, const GramUpdate<P>& update, int n,
                                  Lookahead<P>& lookahead) {
  constexpr int width = Strips<P>::width, group = BlockingOf<P>::group;
  const Strips<P> strips(n);
  for_lanes(team, strips.count, [&](int s) {
    with_constant<width>(strips.size(s), [&](auto count) {
      add_diagonal_block<P, decltype(count)::value, false>(update, strips.start(s), {}, lookahead);
    });
  });
  for_lanes(team, lanes, [&](int lane) {
    // g runs on from one strip's blocks to the next's, so that a short strip leaves no lane idle.
    int s = 0;
    for (int g = lane;; g += lanes) {
      Groups<group> groups(strips.start(s));
      while (g >= groups.count && ++s < strips.count) {
        g -= groups.count;
        groups = Groups<group>(strips.start(s));
      }
      if (s == strips.count) break;
      // Only the first strip may be narrower than `width`, and it has no block above its diagonal.
      const int column = strips.start(s);
      with_constant<group>(groups.size(g), [&](auto rows) SKINNYQR_INLINE_LAMBDA {
        add_upper_block<P, 0, decltype(rows)::value, width>(
            update, update.from.template pick<width>(update.offset + column), groups.start(g),
            column, lookahead);
      });
    }
  });
}

}  // namespace skinnyqr::impl
