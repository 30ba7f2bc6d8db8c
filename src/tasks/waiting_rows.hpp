// A pass over a few rows costs far more than their arithmetic, so on the host an Accumulator lets
// them wait for others.
#pragma once

#include <array>
#include <cstdint>
#include <cstring>
#include <numeric>

#include "dense/row_summary.hpp"
#include "runtime/active_call.hpp"

namespace skinnyqr::impl::tasks {

template <class Scalar>
class WaitingRows {
 public:
  static constexpr Index capacity = 64;
  static constexpr Index largest_batch = 16;

  WaitingRows() = default;
  WaitingRows(Arena& memory, Index n) : rows_(memory.zeros<Scalar>(capacity, n)) {}

  bool empty() const { return count_ == 0; }
  bool has_room() const { return count_ + largest_batch <= capacity; }
  Index count() const { return count_; }
  void clear() {
    count_ = 0;
    weighted_ = false;
  }
  void take_from(const WaitingRows& other) {
    const MatrixRef<Scalar> own = rows_;
    *this = other;
    rows_ = own;
    assign(rows_, other.rows_);
  }

  /// Needs room. Returns false, with nothing changed, for a batch that a pass must take or reject.
  /// It may run in the caller's floating-point environment.
  bool take(const Context<Scalar>& context, const Operand<Scalar>& batch) {
    if (context.limits.hardware != Hardware::host || batch.rows > largest_batch) return false;
    context.device->fence();  // the caller's earlier work may still write the batch
    const auto place = rows_.block(count_, 0, batch.rows, rows_.cols);
    assign(place.columns(0, batch.left.cols), batch.left);
    assign(place.columns(batch.left.cols, batch.right.cols), batch.right);
    if (!has_finite_bits(place)) return false;
    if (batch.weights.data != nullptr) return keep_weighted(place, batch.weights);
    std::fill_n(weights_.begin() + count_, batch.rows, 1);
    count_ += batch.rows;
    return true;
  }

  void fade(WideReal factor) {
    for (Index i = 0; i < count_; ++i) weights_[i] *= factor;
    weighted_ = count_ > 0;
  }

  RowSummary<Scalar> summary(Arena& arena, bool centred) const {
    auto result = RowSummary<Scalar>::zeros(arena, rows_.cols, centred);
    const Arena::Scope scope(arena);
    const ScaledFactor<Scalar> rows{copy_of(arena, rows_.block(0, 0, count_, rows_.cols)),
                                    result.factor.exponents};
    std::array<WideReal, capacity> roots;  // NOLINT(*-member-init): set as far as they are used
    if (centred || weighted_)
      std::transform(weights_.begin(), weights_.begin() + count_, roots.begin(),
                     [](WideReal weight) { return std::sqrt(weight); });
    if (result.means) {
      find_means(*result.means);
      const Mean<Scalar>* means = result.means->columns;
      hold(rows,
           [&](Index i, Index j) { return (Mean<Scalar>{rows_(i, j)} - means[j]) * roots[i]; });
    } else if (weighted_) {
      hold(rows, [&](Index i, Index j) { return Wide<Scalar>(rows_(i, j)) * roots[i]; });
    } else {
      rows.normalize();
    }
    Lapack<Scalar>::triangularize(arena, rows.r);
    assign(result.factor.r.block(0, 0, std::min(count_, rows_.cols), rows_.cols), rows.r);
    return result;
  }

 private:
  /// In integers, since a signalling NaN would spring the caller's traps.
  static bool has_finite_bits(const MatrixRef<Scalar>& rows) {
    using Bits = std::conditional_t<sizeof(Real<Scalar>) == 8, std::uint64_t, std::uint32_t>;
    const auto bits = [](const Real<Scalar>& x) {
      Bits result = 0;
      std::memcpy(&result, &x, sizeof(Bits));
      return result;
    };
    const Bits exponent = bits(std::numeric_limits<Real<Scalar>>::infinity());
    bool finite = true;
    for_entries(rows, [&](Index i, Index j) {
      finite &= (bits(std::real(rows(i, j))) & exponent) != exponent &&
                (bits(std::imag(rows(i, j))) & exponent) != exponent;
    });
    return finite;
  }

  /// Keeps the rows whose weight is not zero. Returns false for a bad weight.
  bool keep_weighted(const MatrixRef<Scalar>& place, const MatrixRef<const Real<Scalar>>& weights) {
    // Where long double has only double's range, a pass does the weighing.
    if constexpr (std::numeric_limits<WideReal>::max_exponent < 4096) return false;
    const DefaultFloatingPoint floating_point;
    for (Index i = 0; i < place.rows; ++i) {
      if (!std::isfinite(weights(i, 0)) || weights(i, 0) < 0) return false;
    }
    for (Index i = 0; i < place.rows; ++i) {
      if (weights(i, 0) == 0) continue;
      assign(rows_.block(count_, 0, 1, rows_.cols), place.block(i, 0, 1, place.cols));
      weights_[count_++] = weights(i, 0);
      weighted_ = true;
    }
    return true;
  }

  /// From the heaviest row, so that the differences are exact where a mean dwarfs the spread.
  void find_means(Means<Scalar>& means) const {
    const auto* const weights = weights_.data();
    means.weight = std::accumulate(weights, weights + count_, WideReal(0));
    if (means.weight == 0) return;
    const Index heaviest = std::max_element(weights, weights + count_) - weights;
    for (Index j = 0; j < rows_.cols; ++j) {
      const Wide<Scalar> base = rows_(heaviest, j);
      Wide<Scalar> moment = 0;
      for (Index i = 0; i < count_; ++i) moment += (Wide<Scalar>(rows_(i, j)) - base) * weights[i];
      means.columns[j] = {base, moment / means.weight};
    }
  }

  MatrixRef<Scalar> rows_;
  std::array<WideReal, capacity> weights_{};
  Index count_ = 0;
  bool weighted_ = false;  // whether any weight may differ from 1
};

}  // namespace skinnyqr::impl::tasks
