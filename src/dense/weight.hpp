// A number with an extended exponent, for an Accumulator's weights and row counts. A long stream
// can take those beyond the range of any floating-point type.
#pragma once

#include <skinnyqr/impl/matrix_ref.hpp>

#include <algorithm>
#include <cmath>

namespace skinnyqr::impl {

/// Has the range for any sum of a caller's weights and for any weighted entry, except on platforms
/// where long double has only the range of double.
using WideReal = long double;

/// Represents value * 4^power. The base is 4 so that the square root is sqrt(value) * 2^power.
struct Weight {
  WideReal value = 1;
  Index power = 0;

  /// Scaling by 4^p with |p| >= farthest makes any WideReal zero or infinite.
  static constexpr Index farthest = 1 << 15;

  int power_above(Index other) const { return int(std::clamp(power - other, -farthest, farthest)); }
  /// Returns the v for which this weight equals v * 4^other.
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
