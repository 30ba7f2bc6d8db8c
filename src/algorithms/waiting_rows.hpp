// A pass over a few rows costs far more than their arithmetic, so on the host an Accumulator lets
// them wait for others.
#pragma once

#include "algorithms/call.hpp"
#include "dense/scaled_factor.hpp"

namespace skinnyqr::impl {

template <class Scalar>
class WaitingRows {
 public:
  static constexpr Index capacity = 64;
  static constexpr Index largest_batch = 16;

  WaitingRows() = default;
  WaitingRows(Arena& memory, Index n) : rows_(memory.zeros<Scalar>(capacity, n)) {}

  bool empty() const { return count_ == 0; }
  bool has_room() const { return count_ + largest_batch <= capacity; }
  void clear() { count_ = 0; }

  /// Needs room. Returns false, with nothing changed, for a batch that a pass must take or reject.
  bool take(const Call<Scalar>& call, const Operand<Scalar>& batch) {
    if (!call.on_host() || batch.rows > largest_batch) return false;
    const auto place = rows_.block(count_, 0, batch.rows, rows_.cols);
    call.copy(place.columns(0, batch.left.cols), batch.left);
    call.copy(place.columns(batch.left.cols, batch.right.cols), batch.right);
    if (!is_finite(place) || (batch.weights.data != nullptr && !weigh(place, batch.weights)))
      return false;
    count_ += batch.rows;
    return true;
  }

  ScaledFactor<Scalar> factor(Arena& arena) const {
    const auto result = ScaledFactor<Scalar>::zeros(arena, rows_.cols);
    const Arena::Scope scope(arena);
    const ScaledFactor<Scalar> rows{copy_of(arena, rows_.block(0, 0, count_, rows_.cols)),
                                    result.exponents};
    rows.normalize();
    Lapack<Scalar>::triangularize(arena, rows.r);
    assign(result.r.block(0, 0, std::min(count_, rows_.cols), rows_.cols), rows.r);
    return result;
  }

 private:
  /// Returns false for a bad weight, or if an entry leaves the normal range.
  static bool weigh(const MatrixRef<Scalar>& rows, const MatrixRef<const Real<Scalar>>& weights) {
    bool in_range = true;
    for_entries(rows, [&](Index i, Index j) {
      const Real<Scalar> root = std::sqrt(weights(i, 0));
      const bool is_zero = root == 0 || (rows(i, j) == Scalar(0) && std::isfinite(root));
      rows(i, j) *= root;
      in_range &= is_zero || std::isnormal(std::abs(rows(i, j)));
    });
    return in_range;
  }

  MatrixRef<Scalar> rows_;
  Index count_ = 0;
};

}  // namespace skinnyqr::impl
