// GPU only: RectangularKernel's steps on one tile, which compute Y = (X - V C) / R and [V Y]^H Y.
// Scratch holds, in order: a small R, a panel's rows of C, that panel of the basis V, and Y. While
// one team computes, the others on its multiprocessor load their tiles.
//
// Each thread has one lane. To compute Y, each takes some of the rows. For the products, each
// thread keeps a block of sums in registers: a group of the panel's columns times a strip of Y's.
// Threads that have the same block each sum a slice of the rows. In this file a level is one bundle
// (16 bytes of consecutive rows) from each column.
#pragma once

#include "kernels/panels/panel.hpp"
#include "kernels/panels/panel_loader.hpp"
#include "kernels/scratch/tile_store.hpp"
#include "kernels/scratch/tile_transform.hpp"

namespace skinnyqr::impl {

template <class P>
class GpuPanels {
 public:
  using Scalar = typename P::Scalar;
  using Pack = typename P::Pack;

  template <class Team>
  SKINNYQR_INLINE GpuPanels(const Team& team, const Launch<Scalar>& launch)
      : launch_(launch),
        n_(int(launch.operand.right.cols)),
        rank_(team.team_rank()),
        scratch_(in_scratch_memory(
            static_cast<Pack*>(team_scratch(team, 0, launch.shape.scratch_bytes)))) {}

  /// Lays out scratch for a loop, and gives each thread its block and slice. The tile gets as many
  /// rows as fit beside R and C, which only an update needs. `r` is null if there is no solve.
  template <class Team>
  SKINNYQR_INLINE void begin(const Team& team, const PanelLoop& loop, const Scalar* r) {
    if (r != nullptr && room_for_triangle(n_) > 0)
      load_coefficients<P>(team, r, n_, n_, scratch_, n_);
    loop_ = loop;
    has_coefficients_ = false;
    const int c_entries = loop.panel.count * strips() * strip_width();
    const int used =
        loop.updates ? room_for_triangle(n_) + (c_entries + size - 1) / size * size : 0;
    const int room = (launch_.shape.tile_packs - used) / (loop.panel.count + n_) / size;
    const int pitch = pitch_in_bundles(room) * size;
    y_ = {scratch_ + used + loop.panel.count * pitch, pitch, 1, depth_in_bundles(room) * size};

    groups_ = larger((measured_columns() + group - 1) / group, 1);
    const int block = loop.part * threads() + rank_;
    const int blocks = groups_ * strips();
    slices_ = larger(threads() / blocks, 1);
    slice_ = block / blocks;
    own_group_ = block % groups_;
    own_strip_ = block / groups_ % strips();
    for_block<strip>([&](int i, int c) SKINNYQR_INLINE_LAMBDA { totals_[i][c] = Pack{}; });
  }
  /// Whether some blocks have had no thread yet, so that the panel needs another loop.
  SKINNYQR_INLINE bool has_more_parts() const {
    return (loop_.part + 1) * threads() < groups_ * strips();
  }
  /// Teams that ran in step would all compute at once, and leave the memory idle. Their first tiles
  /// therefore have 1/4, 2/4, 3/4 or all of the depth, rounded down to whole runs of 64 bytes.
  template <class Team>
  SKINNYQR_INLINE TeamRows<Scalar> rows_of(const Team& team) const {
    constexpr int run = 64 / sizeof(Scalar);
    const int runs = (team.league_rank() % 4 + 1) * y_.depth / (4 * run);
    return {team, launch_, y_.depth, runs > 0 ? runs * run : y_.depth};
  }

  /// Loads `part`: a panel, and with a tile's first panel also X or the stored Y. Each panel ends
  /// where Y starts, so Y keeps its place in the tile. `c` is the panel's rows of C, or null.
  template <class Team>
  SKINNYQR_INLINE void load(const Team& team, const TileRows& rows, const Operand<Scalar>& part,
                            const Scalar* c) {
    count_ = int(part.left.cols);
    rows_ = rows.count;
    barrier(team);
    load_panel<P>(team, launch_, part, rows, y_.from_column(-count_), [&] {
      if (c != nullptr && !has_coefficients_)
        load_coefficients<P>(team, c, count_, n_, coefficients(), strips() * strip_width());
    });
    has_coefficients_ = loop_.panel.first == 0;
    barrier(team);
  }

  template <class Team>
  SKINNYQR_INLINE void subtract(const Team& team) const {
    if (count_ == 0) return;
    if (n_ == 1) {
      subtract_strips<1>(team);
    } else {
      subtract_strips<strip>(team);
    }
  }

  /// Y <- Y / R. Each thread solves whole rows.
  template <class Team>
  SKINNYQR_INLINE void solve(const Team& team, const Scalar* r) const {
    if (room_for_triangle(n_) > 0) r = reinterpret_cast<const Scalar*>(scratch_);
    const int rank = used_afresh(rank_);
    const Tile<P> own{y_.data + rank, y_.column_pitch, threads(),
                      (rows_ - rank + threads() - 1) / threads()};
    Lookahead<P> none;
    TileTransform<P>{own, Columns<P>(own), {r, n_, n_, n_, 1}, 0}.template run<Make::quotient>(
        team, 1, false, none);
  }

  template <class Team>
  SKINNYQR_INLINE void store(const Team& team, const TileRows& rows,
                             const MatrixRef<Scalar>& to) const {
    store_tile<P>(team, launch_.shape, y_, rows.first, rows.count, to);
  }

  /// Sums 0 * y over Y's entries, which gives NaN if any of them is not finite, and otherwise 0.
  template <class Team>
  SKINNYQR_INLINE void check(const Team& team) {
    for_team_entries<P>(team, launch_.shape, rows_, n_, [&](int row, int column) {
      add_dot(totals_[0][0], Pack{}, y_(row, column));
    });
  }
  template <class Team>
  SKINNYQR_INLINE void write_check(const Team& team, Scalar* result) const {
    barrier(team);
    scratch_[rank_] = totals_[0][0];
    barrier(team);
    if (rank_ == 0) P::write(result, sum_of(scratch_, threads(), 1));
  }

  template <class Team>
  SKINNYQR_INLINE void add_products(const Team& /*team*/) {
    if (slice_ >= slices_) return;
    if (n_ == 1) {
      add_block<1>();
    } else {
      add_block<strip>();
    }
  }

  /// Calls write(row, column, sum) for the loop's products. The slices are added up in scratch.
  template <class Team, class Write>
  SKINNYQR_INLINE void sum_up(const Team& team, const Write& write) const {
    const int blocks = groups_ * strips();
    SKINNYQR_UNROLL
    for (int c = 0; c < strip; ++c) {
      if (c >= n_) break;
      barrier(team);
      SKINNYQR_UNROLL
      for (int i = 0; i < group; ++i) scratch_[i * threads() + rank_] = totals_[i][c];
      barrier(team);
      const int column = own_strip_ * strip_width() + c;
      SKINNYQR_NO_UNROLL
      for (int i = slice_; i < group && slice_ < slices_; i += slices_) {
        const int row = own_group_ + i * groups_;
        if (row >= measured_columns() || column >= n_) continue;
        const Pack* const first_slice = scratch_ + i * threads() + rank_ - slice_ * blocks;
        write(row, column, sum_of(first_slice, slices_, blocks));
      }
    }
  }

 private:
  static constexpr int size = bundle_size<P>, strip = panel_strip;
  static constexpr int group = panel_group(sizeof(Scalar));
  using Rows = Bundle<Pack, size>;

  SKINNYQR_INLINE int threads() const { return launch_.shape.threads; }
  SKINNYQR_INLINE int strip_width() const { return n_ == 1 ? 1 : strip; }
  SKINNYQR_INLINE int strips() const { return (n_ + strip - 1) / strip; }
  SKINNYQR_INLINE Pack* coefficients() const { return scratch_ + room_for_triangle(n_); }
  SKINNYQR_INLINE int levels() const { return (rows_ + size - 1) / size; }
  SKINNYQR_INLINE int measured_columns() const {
    return loop_.panel.count + (loop_.with_gram ? n_ : 0);
  }
  /// Columns count from Y's first, so the panel's have negative numbers.
  SKINNYQR_INLINE Rows* bundles_of(int column) const {
    return reinterpret_cast<Rows*>(y_.data + column * y_.column_pitch);
  }

  SKINNYQR_INLINE static Pack sum_of(const Pack* first, int count, int stride) {
    Pack sum{};
    for (int k = 0; k < count; ++k) sum = sum + first[k * stride];
    return sum;
  }
  template <int Width, class Body>
  SKINNYQR_INLINE static void for_block(const Body& body) {
    SKINNYQR_UNROLL
    for (int i = 0; i < group; ++i) {
      SKINNYQR_UNROLL
      for (int c = 0; c < Width; ++c) body(i, c);
    }
  }

  /// Y <- Y - V C for the current panel. Each thread handles one level of one strip of Y. If that
  /// leaves threads idle, several divide the panel's columns, and subtract their sums in turn.
  template <int Width, class Team>
  SKINNYQR_INLINE void subtract_strips(const Team& team) const {
    const int blocks = levels() * strips();
    const int slices = larger(smaller(smaller(threads() / blocks, count_ / 8), 8), 1);
    for (int first = 0; first < blocks; first += threads()) {
      const int block = first + used_afresh(rank_), slice = block / blocks;
      const int level = block % levels(), column = block / levels() % strips() * Width;
      Rows sums[Width] = {};
      if (slice < slices) {
        constexpr int together = (Width == 1 ? 4 : 2) / (sizeof(Scalar) == 16 ? 2 : 1);
        const int rest = add_multiples<together>(sums, level, column, slice, slices);
        add_multiples<1>(sums, level, column, rest, slices);
      }
      SKINNYQR_NO_UNROLL
      for (int turn = 0; turn < slices; ++turn) {
        if (turn == slice) subtract_from_y(sums, level, column);
        barrier(team);
      }
    }
  }

  /// All loads come first, so that they overlap.
  template <int Width>
  SKINNYQR_INLINE void subtract_from_y(const Rows (&sums)[Width], int level, int column) const {
    Rows y[Width];
    SKINNYQR_UNROLL
    for (int c = 0; c < Width; ++c) y[c] = bundles_of(smaller(column + c, n_ - 1))[level];
    SKINNYQR_UNROLL
    for (int c = 0; c < Width; ++c) {
      SKINNYQR_UNROLL
      for (int e = 0; e < size; ++e) y[c].packs[e] = y[c].packs[e] - sums[c].packs[e];
      if (column + c < n_) bundles_of(column + c)[level] = y[c];
    }
  }

  /// Adds to `sums` every step-th column of the panel, from j on, times its entries of C. Handles
  /// Count columns at a time, so that their loads overlap. Returns the first column left over.
  template <int Count, int Width>
  SKINNYQR_INLINE int add_multiples(Rows (&sums)[Width], int level, int column, int j,
                                    int step) const {
    constexpr int each = smaller(Width, size);
    using Multiples = Bundle<Pack, each>;
    const int pitch = strips() * Width;
    const int v_step = step * y_.column_pitch / size, c_step = step * pitch / each;
    const Rows* v = bundles_of(j - count_) + level;
    const auto* c_row = reinterpret_cast<const Multiples*>(coefficients() + j * pitch + column);
    SKINNYQR_NO_UNROLL
    for (; j + (Count - 1) * step < count_; j += Count * step) {
      Rows held[Count];
      Multiples multiples[Count][Width / each];
      SKINNYQR_UNROLL
      for (int i = 0; i < Count; ++i, v += v_step, c_row += c_step) {
        held[i] = *v;
        SKINNYQR_UNROLL
        for (int b = 0; b < Width / each; ++b) multiples[i][b] = c_row[b];
      }
      SKINNYQR_UNROLL
      for (int at = 0; at < Count * Width * size; ++at) {
        const int i = at / (Width * size), c = at / size % Width, e = at % size;
        multiply_add<false>(sums[c].packs[e], held[i].packs[e],
                            multiples[i][c / each].packs[c % each]);
      }
    }
    return j;
  }

  /// Adds this tile to the thread's block of products. A group is every groups_-th column, so that
  /// adjacent threads read different banks. Indices past the last column are clamped to it. The
  /// tile is summed separately from totals_, which keeps the chains of additions short.
  template <int Width>
  SKINNYQR_INLINE void add_block() {
    Pack sums[group][Width] = {};
    const int own_group = used_afresh(own_group_), own_strip = used_afresh(own_strip_);
    SKINNYQR_NO_UNROLL
    for (int level = slice_; level < levels(); level += slices_) {
      Rows y[Width];
      SKINNYQR_UNROLL
      for (int c = 0; c < Width; ++c)
        y[c] = bundles_of(smaller(own_strip * Width + c, n_ - 1))[level];
      SKINNYQR_UNROLL
      for (int i = 0; i < group; ++i) {
        const Rows v =
            bundles_of(smaller(own_group + i * groups_, measured_columns() - 1) - count_)[level];
        SKINNYQR_UNROLL
        for (int at = 0; at < Width * size; ++at)
          add_dot(sums[i][at % Width], v.packs[at / Width], y[at % Width].packs[at / Width]);
      }
    }
    for_block<Width>([&](int i, int c)
                         SKINNYQR_INLINE_LAMBDA { totals_[i][c] = totals_[i][c] + sums[i][c]; });
  }

  const Launch<Scalar>& launch_;
  int n_;  // columns of Y
  int rank_;
  Pack* scratch_;
  PanelLoop loop_ = {};
  Tile<P> y_ = {};
  bool has_coefficients_ = false;  // whether V is one panel, whose C is already in scratch
  int count_ = 0;                  // columns in the current panel
  int rows_ = 0;                   // rows in the current tile
  // Each thread sums a group of the panel's columns against a strip of Y, over a slice of the rows.
  int groups_ = 0, slices_ = 0;
  int own_group_ = 0, own_strip_ = 0, slice_ = 0;
  Pack totals_[group][strip] = {};
};

}  // namespace skinnyqr::impl
