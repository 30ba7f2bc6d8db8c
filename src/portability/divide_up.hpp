// Integer division that rounds up, for counts of tiles, teams and bytes.
#pragma once

#include <type_traits>

namespace skinnyqr::impl {

/// a / b, rounded up.
template <class Count>
constexpr Count divide_up(Count a, std::common_type_t<Count> b) {
  return (a + b - 1) / b;
}

}  // namespace skinnyqr::impl
