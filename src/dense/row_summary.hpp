// What an Accumulator stores in place of a set of rows: their triangular factor, their means if it
// centres them, and a pending factor on their weights from `forget`. Merging two summaries gives
// the summary of all their rows. Used by tasks/accumulator_state.hpp and tasks/waiting_rows.hpp.
#pragma once

#include <optional>

#include "dense/means.hpp"

namespace skinnyqr::impl {

template <class Scalar>
struct RowSummary {
  ScaledFactor<Scalar> factor;
  std::optional<Means<Scalar>> means;  // present if `factor` is that of the centred rows
  bool triangular = true;              // false if `factor` is still the rows themselves
  /// A factor on all the weights that has not been applied yet. Deferring it rounds the entries
  /// once per merge, however often `forget` is called, and a weight common to all rows cannot make
  /// them overflow or underflow.
  Weight fade = {};
  /// The number of batches in the summary, each weighted by the fade that has been applied to it.
  WideReal batches = 0;
  /// For each column, `batches` counted over only the batches in which that column is not zero.
  WideReal* batches_in_column = nullptr;

  /// The natural_power of a summary without rows, which is below that of any other.
  static constexpr Index no_power = -(Index(1) << 62);

  static RowSummary zeros(Arena& arena, Index n, bool centred) {
    RowSummary result{ScaledFactor<Scalar>::zeros(arena, n), std::nullopt};
    if (centred) result.means = Means<Scalar>::zeros(arena, n);
    result.batches_in_column = arena.zeros<WideReal>(n, 1).data;
    return result;
  }
  static RowSummary of_one_batch(Arena& arena, const ScaledFactor<Scalar>& factor,
                                 const std::optional<Means<Scalar>>& means) {
    RowSummary result{factor, means};
    result.batches_in_column = arena.take<WideReal>(factor.r.cols);
    for (Index j = 0; j < factor.r.cols; ++j)
      result.batches_in_column[j] = is_zero(factor.r.columns(j, 1)) ? 0 : 1;
    result.batches = (means && means->weight > 0) || !is_zero(factor.r) ? 1 : 0;
    return result;
  }
  static std::size_t bytes(Index n) {
    return n * (n * sizeof(Scalar) + sizeof(int) + sizeof(Mean<Scalar>) + sizeof(WideReal)) +
           4 * scratch_alignment;
  }

  Index columns() const { return factor.r.cols; }

  /// Copies `other` into this summary's arrays, factoring its rows if necessary. May destroy
  /// `other`.
  void take_from(Arena& arena, RowSummary other) {
    if (other.triangular) {
      factor.take_from(other.factor);
    } else {
      set_zero(factor.r);
      factor.absorb(arena, {other.factor});
    }
    if (means && other.means) means->take_from(*other.means);
    fade = other.fade;
    batches = other.batches;
    std::copy_n(other.batches_in_column, columns(), batches_in_column);
  }
  RowSummary copy(Arena& arena) const {
    RowSummary result = zeros(arena, columns(), means.has_value());
    result.take_from(arena, *this);
    return result;
  }

  /// Merges the rows of `other` into this summary. Destroys `other`.
  void absorb(Arena& arena, RowSummary other) {
    if (other.batches == 0) return;
    if (batches == 0) return take_from(arena, other);
    const Index power = std::max(natural_power(), other.natural_power());
    hold_at(power);
    other.hold_at(power);
    if (means && other.means && means->weight + other.means->weight > 0) {
      // Chan, Golub and LeVeque's update: two centred sets with total weights w1 and w2 need the
      // extra row sqrt(w1 w2 / (w1 + w2)) (means1 - means2).
      const WideReal own = means->weight, others = other.means->weight;
      absorb_with_difference(arena, other.factor, *other.means, own * (others / (own + others)),
                             std::min(batches, other.batches));
      means->absorb(*other.means);
    } else {
      factor.absorb(arena, {other.factor});
    }
    batches += other.batches;
    for (Index j = 0; j < columns(); ++j) batches_in_column[j] += other.batches_in_column[j];
  }

  /// Replaces the factor by that of rows - centre, in place of rows - means. The fade must have
  /// been applied, as by hold_at().
  void centre_on(Arena& arena, const Means<Scalar>& centre) {
    if (!means) return;
    const Arena::Scope scope(arena);
    absorb_with_difference(arena, ScaledFactor<Scalar>::zeros(arena, 0, columns()), centre,
                           means->weight, batches);
    means->take_from(centre);
  }

  /// The power p with batches * fade close to 4^p, so that hold_at(p) leaves `batches` near 1.
  Index natural_power() const {
    return batches > 0 ? fade.power + std::ilogb(batches * fade.value) / 2 : no_power;
  }

  /// Applies fade / 4^power to the factor, the weight and the counts, and leaves fade = 4^power.
  void hold_at(Index power) {
    int shift = fade.power_above(power);
    if (fade.value != 1) {
      int exponent = 0;
      const WideReal mantissa = std::frexp(std::sqrt(fade.value), &exponent);
      for_entries(factor.r, [&](Index i, Index j) {
        if (i <= j || !triangular) factor.r(i, j) = Scalar(Wide<Scalar>(factor.r(i, j)) * mantissa);
      });
      shift += exponent;
    }
    const WideReal on_weights = fade.value_at(power);
    for (Index j = 0; j < columns(); ++j) {
      factor.exponents[j] += shift;
      batches_in_column[j] *= on_weights;
      // A column with so low an exponent can never return to the floating-point range. It is set to
      // zero, so that its exponent does not fall without bound.
      if (factor.exponents[j] > -Weight::farthest / 2) continue;
      set_zero(factor.r.columns(j, 1));
      factor.exponents[j] = 0;
    }
    if (means) means->weight *= on_weights;
    batches *= on_weights;
    fade = {1, power};
  }

  /// Applies all of the fade, with its power clamped to [-4096, 4096]. Those limits are far enough
  /// outside the range of Scalar to give the same results, and within the range of WideReal.
  void apply_fade() {
    fade.power = std::clamp<Index>(fade.power, -4096, 4096);
    hold_at(0);
  }

  /// Flags the columns that are non-zero only in rows whose weight, relative to the newest rows, is
  /// below the smallest normal number. The entries of the factor that couple such a column to the
  /// others would be the next to underflow.
  const bool* forgotten_columns(Arena& arena) const {
    bool* const forgotten = arena.take<bool>(columns());
    WideReal most = 0;
    for (Index j = 0; j < columns(); ++j) most = std::max(most, batches_in_column[j]);
    for (Index j = 0; j < columns(); ++j)
      forgotten[j] = batches_in_column[j] < most * std::numeric_limits<Real<Scalar>>::min();
    return forgotten;
  }

 private:
  /// Merges `rows` and the row sqrt(weight) (means - centre) into the factor. That extra row
  /// represents `count` batches.
  void absorb_with_difference(Arena& arena, const ScaledFactor<Scalar>& rows,
                              const Means<Scalar>& centre, WideReal weight, WideReal count) {
    const Arena::Scope scope(arena);
    const auto difference = difference_row(arena, *means, centre, weight);
    factor.absorb(arena, {rows, difference});
    // Forgotten rows still affect the means slightly, so the extra row counts in each column only
    // by its fraction of that column's squared norm.
    for (Index j = 0; j < columns(); ++j) {
      const WideReal norm = norm_of(factor.r.block(0, j, j + 1, 1));
      if (norm > 0)
        batches_in_column[j] += count * squared(Wide<Scalar>(difference.r(0, j)) / norm);
    }
  }
};

}  // namespace skinnyqr::impl
