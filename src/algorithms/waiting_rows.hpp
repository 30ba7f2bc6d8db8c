// A pass over a few rows costs far more than their arithmetic, so on the host an Accumulator lets
// them wait for others.
#pragma once

#include <cstdint>
#include <cstring>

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
  /// It may run in the caller's floating-point environment.
  bool take(const Context<Scalar>& context, const Operand<Scalar>& batch) {
    if (context.limits.hardware != Hardware::host || batch.rows > largest_batch) return false;
    context.device->fence();  // the caller's earlier work may still write the batch
    const auto place = rows_.block(count_, 0, batch.rows, rows_.cols);
    assign(place.columns(0, batch.left.cols), batch.left);
    assign(place.columns(batch.left.cols, batch.right.cols), batch.right);
    if (!has_finite_bits(place) || (batch.weights.data != nullptr && !weigh(place, batch.weights)))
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

  /// Returns false for a bad weight, or if an entry leaves the normal range.
  static bool weigh(const MatrixRef<Scalar>& rows, const MatrixRef<const Real<Scalar>>& weights) {
    const DefaultFloatingPoint floating_point;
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
