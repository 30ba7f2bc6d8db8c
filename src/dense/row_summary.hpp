// What an Accumulator keeps of a set of rows.
#pragma once

#include <optional>

#include "dense/means.hpp"

namespace skinnyqr::impl {

template <class Scalar>
struct RowSummary {
  ScaledFactor<Scalar> factor;
  std::optional<Means<Scalar>> means;  // if the factor is that of the centred rows
  /// A factor on all the weights, not yet applied. So forgetting rounds once a merge, however often
  /// it happens.
  WideReal fade = 1;

  static RowSummary zeros(Arena& arena, Index n, bool centred) {
    RowSummary result{ScaledFactor<Scalar>::zeros(arena, n), std::nullopt};
    if (centred) result.means = Means<Scalar>::zeros(arena, n);
    return result;
  }
  static std::size_t bytes(Index n) {
    return n * (n * sizeof(Scalar) + sizeof(int) + sizeof(Mean<Scalar>)) + 3 * scratch_alignment;
  }

  void take_from(const RowSummary& other) {
    factor.take_from(other.factor);
    if (means && other.means) means->take_from(*other.means);
    fade = other.fade;
  }
  RowSummary copy(Arena& arena) const {
    RowSummary result = zeros(arena, factor.r.cols, means.has_value());
    result.take_from(*this);
    return result;
  }

  /// Becomes the summary of its own rows and the other's together. Destroys the other.
  void absorb(Arena& arena, RowSummary other) {
    apply_fade();
    other.apply_fade();
    if (!factor.r.empty()) factor.absorb(arena, other.factor);
    if (!means || !other.means || other.means->weight == 0) return;
    // Chan, Golub and LeVeque's term for the spread between the two sets.
    const WideReal own = means->weight, others = other.means->weight;
    absorb_difference(arena, factor, *means, *other.means, own * (others / (own + others)));
    means->absorb(*other.means);
  }

 private:
  void apply_fade() {
    if (fade == 1) return;
    int power = 0;
    const WideReal mantissa = std::frexp(std::sqrt(fade), &power);
    for_entries(factor.r, [&](Index i, Index j) {
      if (i <= j) factor.r(i, j) = Scalar(Wide<Scalar>(factor.r(i, j)) * mantissa);
    });
    for (Index j = 0; j < factor.r.cols; ++j) factor.exponents[j] += power;
    if (means) means->weight *= fade;
    fade = 1;
  }
};

}  // namespace skinnyqr::impl
