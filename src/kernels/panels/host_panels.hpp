// CPU only: RectangularKernel's steps on one tile, which holds a panel of the basis V and then Y.
// They compute Y = (X - V C) / R and [V Y]^H Y with the loops of kernels/scratch and
// basis_sweeps.hpp. GpuPanels has the same interface.
#pragma once

#include "kernels/panels/basis_sweeps.hpp"
#include "kernels/panels/panel.hpp"
#include "kernels/panels/streamed_store.hpp"
#include "kernels/scratch/tile_loader.hpp"
#include "kernels/scratch/tile_store.hpp"

namespace skinnyqr::impl {

template <class P>
class HostPanels {
 public:
  using Scalar = typename P::Scalar;
  using Pack = typename P::Pack;

  template <class Team>
  SKINNYQR_INLINE HostPanels(const Team& team, const Launch<Scalar>& launch)
      : launch_(launch),
        whole_(launch.operand),
        n_(int(launch.operand.right.cols)),
        work_(team, launch) {}

  template <class Team>
  SKINNYQR_INLINE void begin(const Team& /*team*/, const PanelLoop& loop, const Scalar* /*r*/) {
    loop_ = loop;
  }
  SKINNYQR_INLINE static bool has_more_parts() { return false; }
  template <class Team>
  SKINNYQR_INLINE auto rows_of(const Team& team) const {
    return TeamRows<Scalar, P::width * host_slab_depth>(team, launch_);
  }

  /// Loads `part`: a panel, and with a tile's first panel also X or the stored Y. Each panel ends
  /// where Y starts, so Y keeps its place in the tile. `c` is the panel's rows of C, or null.
  template <class Team>
  SKINNYQR_INLINE void load(const Team& team, const TileRows& rows, const Operand<Scalar>& part,
                            const Scalar* c) {
    c_ = c;
    launch_.operand = part;
    count_ = int(part.left.cols);
    tile_ = work_.tile_for(rows.count).from_column(launch_.shape.panel - count_);
    if (part.right.data == nullptr) {
      for (int j = 0; j < part.right.cols; ++j) {
        for (int i = 0; i < tile_.depth; ++i) tile_(i, count_ + j) = Pack{};
      }
      launch_.operand.right = {};
    }
    // Copying the panel is worth its cost only if Y is wide and the panel is read twice, for the
    // update and for the products. (state_size > 0 means that the pass computes products.)
    const int meetings = loop_.updates && work_.state_size > 0 ? 2 : 1;
    const Leave leave{meetings == 1 || n_ <= narrow_block, part.right.cols > 0 && !copies_y()};
    from_ = load_tile<P>(team, launch_, rows, tile_, lookahead_, leave);
    // A wide panel that is read in place is prefetched only a little ahead, unless products with a
    // wide Y follow. Their sweeps prefetch too few columns at a time for so short a lead.
    if (count_ >= wide_basis && !from_.in_tile(0) && (n_ <= narrow_block || work_.state_size == 0))
      lookahead_.keep_close(part.left, rows.first, prefetch_lead<P>(count_, n_, meetings));
  }

  template <class Team>
  SKINNYQR_INLINE void subtract(const Team& team) {
    const TileTransform<P> t{tile_, from_, {c_, count_, n_, n_, 1}, count_};
    if constexpr (reads_in_place<P>) {
      from_.now_in(tile_, count_);
      if (count_ > 0 && !from_.in_tile(0)) return subtract_in_place(t, lookahead_);
    }
    t.template run<Make::difference>(team, 1, goes_by_rows(), lookahead_);
  }

  template <class Team>
  SKINNYQR_INLINE void solve(const Team& team, const Scalar* r) {
    const Tile<P> y = tile_.from_column(count_);
    const TileTransform<P> t{y, Columns<P>(y), {r, n_, n_, n_, 1}, 0};
    t.template run<Make::quotient>(team, 1, goes_by_rows(), lookahead_);
  }

  template <class Team>
  SKINNYQR_INLINE void store(const Team& team, const TileRows& rows, const MatrixRef<Scalar>& to) {
    if constexpr (reads_in_place<P>) {
      if (is_worth_streaming(to))
        return stream_tile<P>(tile_.from_column(count_), rows, to, lookahead_);
    }
    store_tile<P>(team, launch_.shape, tile_.from_column(count_), rows.first, rows.count, to);
  }

  /// Sums 0 * y over Y's entries, which gives NaN if any of them is not finite, and otherwise 0.
  template <class Team>
  SKINNYQR_INLINE void check(const Team& /*team*/) {
    Pack sums[host_slab_depth] = {};
    for (int c = count_; c < count_ + n_; ++c) {
      for (int i = 0; i < tile_.depth; i += host_slab_depth) {
        SKINNYQR_UNROLL
        for (int s = 0; s < host_slab_depth; ++s) add_dot(sums[s], Pack{}, tile_(i + s, c));
      }
    }
    for (const Pack& sum : sums) check_ = check_ + sum;
  }
  template <class Team>
  SKINNYQR_INLINE void write_check(const Team& /*team*/, Scalar* result) const {
    P::write(result, P::get(P::summed(check_), 0));
  }

  template <class Team>
  SKINNYQR_INLINE void add_products(const Team& /*team*/) {
    const GramUpdate<P> update{{work_.states, count_}, from_, 0, tile_.depth};
    const Tile<P> spare = !from_.in_tile(0) && !from_.in_tile(count_) ? tile_ : Tile<P>{};
    if (is_one_strip<P::complex>(count_, n_))
      return add_in_one_strip<P>(update, n_, spare, lookahead_, loop_.with_gram);
    add_by_strips<P>(update, n_, spare, lookahead_, loop_.with_gram);
  }

  /// Calls write(row, column, sum) for the loop's products. Clears them if another panel follows.
  template <class Team, class Write>
  SKINNYQR_INLINE void sum_up(const Team& team, const Write& write) {
    const int count = loop_.panel.count;
    sum_packed_gram(team, launch_.shape, work_, count, n_,
                    [&](int row, int column, const typename P::Entry& sum) {
                      if (row < count || loop_.with_gram) write(row, column, sum);
                    });
    if (loop_.panel.first == 0) return;
    for (int k = 0; k < work_.state_size; ++k) work_.states[k] = Pack{};
  }

 private:
  /// Whether load() should copy Y to the tile. A matrix's columns may all map to the same cache
  /// sets, which slows a Y that many sweeps read. An update or Y^H Y makes the copy by itself.
  SKINNYQR_INLINE bool copies_y() const {
    return !loop_.updates && !loop_.with_gram && count_ >= wide_basis && n_ > 2 &&
           is_one_strip<P::complex>(count_, n_);
  }

  /// Whether to write Y past the caches. That does not help if Y is also read, since its lines are
  /// then in cache anyway, or if Y is small enough to stay there.
  SKINNYQR_INLINE bool is_worth_streaming(const MatrixRef<Scalar>& to) const {
    return whole_.right.data == nullptr && whole_.left.data != to.data && to.row_stride == 1 &&
           to.rows * to.cols * Index(sizeof(Scalar)) >= least_streamed_bytes &&
           reinterpret_cast<std::uintptr_t>(to.data) % sizeof(Scalar) == 0;
  }

  /// Whether to use TileTransform::make_rows. It prefetches nothing, so the products must follow
  /// and do the prefetching.
  SKINNYQR_INLINE bool goes_by_rows() const {
    return work_.state_size > 0 && n_ > BlockingOf<P>::widest_solve_by_columns;
  }

  Launch<Scalar> launch_;  // a copy, whose operand is the part last loaded
  const Operand<Scalar>& whole_;
  int n_;  // columns of Y
  TeamWork<P> work_;
  PanelLoop loop_ = {};
  int count_ = 0;  // columns in the current panel
  const Scalar* c_ = nullptr;
  Tile<P> tile_ = {};
  Columns<P> from_;
  Lookahead<P> lookahead_;
  Pack check_ = {};
};

}  // namespace skinnyqr::impl
