// Weights and counts of rows, which a long stream can carry beyond any floating-point range.
#pragma once

#include <skinnyqr/impl/matrix_ref.hpp>

#include <algorithm>
#include <cmath>

namespace skinnyqr::impl {

/// Has the range for the sum of any weights that a caller can give, and for any weighted entry.
using WideReal = long double;

/// Stands for value * 4^power, so that its square root is that of the value times 2^power.
struct Weight {
  WideReal value = 1;
  Index power = 0;

  /// A change of power beyond this leaves any number 0 or infinite.
  static constexpr Index farthest = 1 << 15;

  /// By how much the power exceeds another.
  int power_above(Index other) const { return int(std::clamp(power - other, -farthest, farthest)); }
  /// The value that goes with another power.
  WideReal value_at(Index other) const { return std::ldexp(value, 2 * power_above(other)); }

  void operator*=(WideReal factor) {
    value *= factor;
    keep_in_range();
  }
  void operator+=(Weight other) {
    if (other.value == 0) return;
    const Index common = value == 0 ? other.power : std::max(power, other.power);
    *this = {value_at(common) + other.value_at(common), common};
    keep_in_range();
  }

 private:
  void keep_in_range() {
    if (value == 0 || (value > 0x1p-64L && value < 0x1p64L)) return;
    const Index natural = power + std::ilogb(value) / 2;
    *this = {value_at(natural), natural};
  }
};

}  // namespace skinnyqr::impl
