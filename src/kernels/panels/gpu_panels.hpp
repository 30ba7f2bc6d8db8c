// The rectangular kernel's tile on a GPU: a panel and Y, in scratch. Each thread has one lane. The
// threads share out the rows to make Y, and the columns to make the products, whose sums stay in
// their registers. The next tile starts to load meanwhile.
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
        loader_(launch),
        scratch_(in_scratch_memory(
            static_cast<Pack*>(team_scratch(team, 0, launch.shape.scratch_bytes)))) {}

  /// The tile is as deep as the scratch allows, beside a small R and a panel's rows of C if they
  /// are needed.
  template <class Team>
  SKINNYQR_INLINE void begin(const Team& team, const Sweep& sweep, const Scalar* r) {
    r_ = r;
    if (r != nullptr && room_for_triangle(n_) > 0) {
      load_coefficients<P>(team, r, n_, n_, scratch_, n_);
      r_ = reinterpret_cast<const Scalar*>(scratch_);
    }
    sweep_ = sweep;
    has_coefficients_ = false;
    const int c_entries = sweep.panel.count * strips() * strip_width();
    const int used =
        sweep.updates ? room_for_triangle(n_) + (c_entries + size - 1) / size * size : 0;
    const int room = (launch_.shape.tile_packs - used) / (sweep.panel.count + n_) / size;
    const int pitch = pitch_in_bundles(room) * size;
    y_ = {scratch_ + used + sweep.panel.count * pitch, pitch, 1, depth_in_bundles(room) * size};

    groups_ = larger((measured_columns() + group - 1) / group, 1);
    const int block = sweep.part * threads() + rank_;
    const int blocks = groups_ * strips();
    slices_ = larger(threads() / blocks, 1);
    slice_ = block / blocks;
    own_group_ = block % groups_;
    own_strip_ = block / groups_ % strips();
    for_block<strip>([&](int i, int c) SKINNYQR_INLINE_LAMBDA { totals_[i][c] = Pack{}; });
  }
  SKINNYQR_INLINE bool has_more_parts() const {
    return (sweep_.part + 1) * threads() < groups_ * strips();
  }
  template <class Team>
  SKINNYQR_INLINE TeamRows<Scalar> rows_of(const Team& team) const {
    return {team, launch_, y_.depth};
  }

  template <class Team>
  SKINNYQR_INLINE void look_ahead(const Team& team, const TileRows& rows,
                                  const Operand<Scalar>& part) {
    loader_.look_ahead(team, part, rows);
  }

  /// Each panel ends where Y starts, so Y keeps its place. c is its rows of C, or null.
  template <class Team>
  SKINNYQR_INLINE void load(const Team& team, const TileRows& rows, const Operand<Scalar>& part,
                            const Scalar* c) {
    count_ = int(part.left.cols);
    rows_ = rows.count;
    barrier(team);
    loader_.load(team, part, rows, y_.from_column(-count_));
    if (c != nullptr && !has_coefficients_)
      load_coefficients<P>(team, c, count_, n_, coefficients(), strips() * strip_width());
    has_coefficients_ = sweep_.panel.first == 0;
    barrier(team);
  }

  template <class Team>
  SKINNYQR_INLINE void subtract(const Team& team) const {
    const int pitch = strips() * strip_width();
    if (count_ == 0) return;
    if (n_ == 1) {
      subtract_strips<1>(team, pitch);
    } else {
      subtract_strips<strip>(team, pitch);
    }
  }

  /// Each thread takes whole rows.
  template <class Team>
  SKINNYQR_INLINE void solve(const Team& team) const {
    const Tile<P> own{y_.data + rank_, y_.column_pitch, threads(),
                      (rows_ - rank_ + threads() - 1) / threads()};
    Lookahead<P> none;
    TileTransform<P>{own, Columns<P>(own), {r_, n_, n_, n_, 1}, 0}.template run<Make::quotient>(
        team, 1, false, none);
  }

  template <class Team>
  SKINNYQR_INLINE void store(const Team& team, const TileRows& rows,
                             const MatrixRef<Scalar>& to) const {
    store_tile<P>(team, launch_.shape, y_, rows.first, rows.count, to);
  }

  /// Zero times a number is NaN only if that is not finite.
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

  /// Calls write(row, column, sum) for the sweep's products. The slices meet in scratch.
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
    return sweep_.panel.count + (sweep_.with_gram ? n_ : 0);
  }
  /// The panel's columns have negative numbers.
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

  /// A thread takes a bundle of rows in a strip of Y. If that leaves threads over, they share out
  /// the panel's columns, and then take turns at Y.
  template <int Width, class Team>
  SKINNYQR_INLINE void subtract_strips(const Team& team, int pitch) const {
    using Multiples = Bundle<Pack, smaller(Width, size)>;
    constexpr int most_slices = 4, each = smaller(Width, size);
    const int blocks = levels() * strips();
    const int slices = smaller(larger(threads() / blocks, 1), most_slices);
    for (int first = 0; first < blocks; first += threads()) {
      const int block = first + rank_, slice = block / blocks;
      const int level = block % levels(), column = block / levels() % strips() * Width;
      Rows sums[Width] = {};
      for (int j = slice < slices ? slice : count_; j < count_; j += slices) {
        const Rows v = bundles_of(j - count_)[level];
        const auto* const row =
            reinterpret_cast<const Multiples*>(coefficients() + j * pitch + column);
        SKINNYQR_UNROLL
        for (int b = 0; b < Width / each; ++b) {
          const Multiples multiples = row[b];
          SKINNYQR_UNROLL
          for (int at = 0; at < each * size; ++at) {
            multiply_add<false>(sums[b * each + at / size].packs[at % size], v.packs[at % size],
                                multiples.packs[at / size]);
          }
        }
      }
      for (int turn = 0; turn < slices; ++turn) {
        SKINNYQR_UNROLL
        for (int c = 0; c < Width; ++c) {
          if (turn != slice || column + c >= n_) continue;
          Rows y = bundles_of(column + c)[level];
          SKINNYQR_UNROLL
          for (int e = 0; e < size; ++e) y.packs[e] = y.packs[e] - sums[c].packs[e];
          bundles_of(column + c)[level] = y;
        }
        barrier(team);
      }
    }
  }

  /// A thread's group is every groups-th column, which spreads its neighbours over the banks. Past
  /// the last column it reads that one again. A tile is summed apart, which keeps the chains of
  /// additions short.
  template <int Width>
  SKINNYQR_INLINE void add_block() {
    Pack sums[group][Width] = {};
    SKINNYQR_NO_UNROLL
    for (int level = slice_; level < levels(); level += slices_) {
      Rows y[Width], v[group];
      SKINNYQR_UNROLL
      for (int c = 0; c < Width; ++c)
        y[c] = bundles_of(smaller(own_strip_ * Width + c, n_ - 1))[level];
      SKINNYQR_UNROLL
      for (int i = 0; i < group; ++i)
        v[i] =
            bundles_of(smaller(own_group_ + i * groups_, measured_columns() - 1) - count_)[level];
      for_block<Width>([&](int i, int c) SKINNYQR_INLINE_LAMBDA {
        SKINNYQR_UNROLL
        for (int e = 0; e < size; ++e) add_dot(sums[i][c], v[i].packs[e], y[c].packs[e]);
      });
    }
    for_block<Width>([&](int i, int c)
                         SKINNYQR_INLINE_LAMBDA { totals_[i][c] = totals_[i][c] + sums[i][c]; });
  }

  const Launch<Scalar>& launch_;
  int n_;
  int rank_;
  PanelLoader<P> loader_;
  Pack* scratch_;
  Sweep sweep_ = {};
  const Scalar* r_ = nullptr;
  Tile<P> y_ = {};
  bool has_coefficients_ = false;  // whether the scratch holds those of the only panel
  int count_ = 0;                  // the columns of the panel in hand
  int rows_ = 0;                   // of the tile in hand
  // Each thread sums a group of the panel's columns against a strip of Y, over a slice of the rows.
  int groups_ = 0, slices_ = 0;
  int own_group_ = 0, own_strip_ = 0, slice_ = 0;
  Pack totals_[group][strip] = {};
};

}  // namespace skinnyqr::impl
