// An Accumulator's buffer for small batches, on the host only. A pass over a few rows costs far
// more than their arithmetic, so they wait here and are later merged as one batch.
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
  bool has_room_for(Index rows) const { return count_ + rows <= capacity && !is_closed(); }
  Index count() const { return count_; }
  void clear() {
    count_ = 0;
    weighted_ = false;
    oldest_ = 1;
    late_fade_ = {};
  }
  void take_from(const WaitingRows& other) {
    const MatrixRef<Scalar> own = rows_;
    *this = other;
    rows_ = own;
    assign(rows_, other.rows_);
  }

  /// Whether a batch can be buffered. If not, a pass must factor or reject it. This function and
  /// take() may be called in the user's floating-point environment, with traps enabled.
  static bool may_wait(const Context<Scalar>& context, const Operand<Scalar>& batch) {
    if (context.limits.hardware != Hardware::host || batch.rows > largest_batch) return false;
    context.device->fence();  // the caller's earlier work may still write the batch
    if (!has_finite_bits(batch.left) || !has_finite_bits(batch.right)) return false;
    if (batch.weights.data == nullptr) return true;
    // Where long double has only the range of double, weights are left to a pass.
    bool usable =
        std::numeric_limits<WideReal>::max_exponent >= 4096 && has_finite_bits(batch.weights);
    for (Index i = 0; usable && i < batch.rows; ++i) usable = !std::signbit(batch.weights(i, 0));
    return usable;
  }

  /// Appends the batch's rows whose weight is not zero. Requires has_room_for(batch.rows).
  void take(const Operand<Scalar>& batch) {
    const bool has_weights = batch.weights.data != nullptr;
    std::optional<DefaultFloatingPoint> floating_point;
    if (has_weights) floating_point.emplace();
    for (Index i = 0; i < batch.rows; ++i) {
      if (has_weights && batch.weights(i, 0) == 0) continue;
      for (Index j = 0; j < batch.left.cols; ++j) rows_(count_, j) = batch.left(i, j);
      for (Index j = 0; j < batch.right.cols; ++j)
        rows_(count_, batch.left.cols + j) = batch.right(i, j);
      weights_[count_++] = has_weights ? batch.weights(i, 0) : 1;
      weighted_ |= has_weights;
    }
  }

  /// Multiplies the weight of every buffered row by `factor`.
  void fade(WideReal factor) {
    if (empty()) return;
    oldest_ *= factor;
    if (is_closed()) return late_fade_ *= factor;
    for (Index i = 0; i < count_; ++i) weights_[i] *= factor;
    weighted_ = true;
  }

  /// Returns the buffered rows as sqrt(weight) (row - means), with no means unless `centred`. They
  /// are not yet triangular: the next merge factors them.
  RowSummary<Scalar> summary(Arena& arena, bool centred) const {
    const auto rows = ScaledFactor<Scalar>::zeros(arena, count_, rows_.cols);
    std::optional<Means<Scalar>> means;
    std::array<WideReal, capacity> roots;  // NOLINT(*-member-init): set as far as they are used
    if (centred || weighted_)
      std::transform(weights_.begin(), weights_.begin() + count_, roots.begin(),
                     [](WideReal weight) { return std::sqrt(weight); });
    if (centred) {
      find_means(means.emplace(Means<Scalar>::zeros(arena, rows_.cols)));
      const Mean<Scalar>* centre = means->columns;
      hold(rows,
           [&](Index i, Index j) { return (Mean<Scalar>{rows_(i, j)} - centre[j]) * roots[i]; });
    } else if (weighted_) {
      hold(rows, [&](Index i, Index j) { return Wide<Scalar>(rows_(i, j)) * roots[i]; });
    } else {
      assign(rows.r, rows_);
    }
    auto result = RowSummary<Scalar>::of_one_batch(arena, rows, means);
    result.triangular = false;
    result.fade = late_fade_;
    return result;
  }

 private:
  /// The buffered rows count as one batch, so new rows may not join rows that are almost forgotten.
  bool is_closed() const { return oldest_ < 0x1p-64L; }

  /// Tests the bits as integers, since a signalling NaN would trigger the user's floating-point
  /// traps.
  template <class T>
  static bool has_finite_bits(const MatrixRef<const T>& rows) {
    using Bits = std::conditional_t<sizeof(Real<T>) == 8, std::uint64_t, std::uint32_t>;
    const auto bits = [](const Real<T>& x) {
      Bits result = 0;
      std::memcpy(&result, &x, sizeof(Bits));
      return result;
    };
    const Bits exponent = bits(std::numeric_limits<Real<T>>::infinity());
    bool finite = true;
    for_entries(rows, [&](Index i, Index j) {
      finite &= (bits(std::real(rows(i, j))) & exponent) != exponent &&
                (bits(std::imag(rows(i, j))) & exponent) != exponent;
    });
    return finite;
  }

  /// Finds the weighted means as offsets from the row of largest weight. Those differences are
  /// exact where a mean is much larger than the spread.
  void find_means(Means<Scalar>& means) const {
    const auto* const weights = weights_.data();
    means.weight = std::accumulate(weights, weights + count_, WideReal(0));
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
  WideReal oldest_ = 1;    // the fraction of the first row's weight that is not forgotten
  Weight late_fade_;       // a factor on all weights, which fade() collects once is_closed()
};

}  // namespace skinnyqr::impl::tasks
