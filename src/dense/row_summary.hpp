// What an Accumulator keeps of a set of rows.
#pragma once

#include <optional>

#include "dense/means.hpp"

namespace skinnyqr::impl {

template <class Scalar>
struct RowSummary {
  ScaledFactor<Scalar> factor;
  std::optional<Means<Scalar>> means;  // if the factor is that of the centred rows
  bool triangular = true;              // false if `factor` is still the rows themselves
  /// A factor on all the weights, not yet applied. So forgetting rounds once a merge, however often
  /// it happens, and a weight that all rows share never leaves the range.
  Weight fade = {};
  /// How many batches it holds, each counted by what forgetting has left of it.
  WideReal batches = 0;
  /// For each column, the same count of only those batches in which it is not zero.
  WideReal* batches_in_column = nullptr;

  /// What the power of a summary without rows counts as.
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

  /// Keeps its own memory, and may destroy the other.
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

  /// Becomes the summary of its own rows and the other's together. Destroys the other.
  void absorb(Arena& arena, RowSummary other) {
    if (other.batches == 0) return;
    if (batches == 0) return take_from(arena, other);
    const Index power = std::max(natural_power(), other.natural_power());
    hold_at(power);
    other.hold_at(power);
    if (means && other.means && means->weight + other.means->weight > 0) {
      // Chan, Golub and LeVeque's term for the spread between the two sets.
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

  /// The factor becomes that of the rows less other means than their own. The fade must be applied.
  void centre_on(Arena& arena, const Means<Scalar>& centre) {
    if (!means) return;
    const Arena::Scope scope(arena);
    absorb_with_difference(arena, ScaledFactor<Scalar>::zeros(arena, 0, columns()), centre,
                           means->weight, batches);
    means->take_from(centre);
  }

  /// The power at which it would hold about one batch.
  Index natural_power() const {
    return batches > 0 ? fade.power + std::ilogb(batches * fade.value) / 2 : no_power;
  }

  /// Applies the fade, except for a factor of 4^power.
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
      // Nothing can bring such a column back into range, and its exponent must not sink for ever.
      if (factor.exponents[j] > -Weight::farthest / 2) continue;
      set_zero(factor.r.columns(j, 1));
      factor.exponents[j] = 0;
    }
    if (means) means->weight *= on_weights;
    batches *= on_weights;
    fade = {1, power};
  }

  /// Applies all of the fade. A common weight beyond 4^-4096 or 4^4096 counts as that one, which is
  /// far enough out of range to give the same results, and near enough for WideReal.
  void apply_fade() {
    fade.power = std::clamp<Index>(fade.power, -4096, 4096);
    hold_at(0);
  }

  /// Marks the columns that live on only in rows whose weight, beside the newest rows', is below
  /// the least normal number. The entries that tie them to the other columns would underflow next.
  const bool* forgotten_columns(Arena& arena) const {
    bool* const forgotten = arena.take<bool>(columns());
    WideReal most = 0;
    for (Index j = 0; j < columns(); ++j) most = std::max(most, batches_in_column[j]);
    for (Index j = 0; j < columns(); ++j)
      forgotten[j] = batches_in_column[j] < most * std::numeric_limits<Real<Scalar>>::min();
    return forgotten;
  }

 private:
  /// Adds the rows, and the row sqrt(weight) (means - centre), which stands for `count` batches.
  void absorb_with_difference(Arena& arena, const ScaledFactor<Scalar>& rows,
                              const Means<Scalar>& centre, WideReal weight, WideReal count) {
    const Arena::Scope scope(arena);
    const auto difference = difference_row(arena, *means, centre, weight);
    factor.absorb(arena, {rows, difference});
    // Forgotten rows leave a trace in the means, so the row counts only by its share of a column.
    for (Index j = 0; j < columns(); ++j) {
      const WideReal norm = norm_of(factor.r.block(0, j, j + 1, 1));
      if (norm > 0)
        batches_in_column[j] += count * squared(Wide<Scalar>(difference.r(0, j)) / norm);
    }
  }
};

}  // namespace skinnyqr::impl
