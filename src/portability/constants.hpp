// Hands a loop index or a count to a generic lambda as a compile-time constant. An array that is
// indexed by such constants can stay in registers.
#pragma once

#include <type_traits>
#include <utility>

#include "portability/kokkos.hpp"

namespace skinnyqr::impl {

template <class Body, int... K>
SKINNYQR_INLINE void for_each_constant(const Body& body, std::integer_sequence<int, K...> /*all*/) {
  (body(std::integral_constant<int, K>{}), ...);
}
/// Calls body with 0 to Count - 1, as compile-time constants.
template <int Count, class Body>
SKINNYQR_INLINE void for_each_constant(const Body& body) {
  for_each_constant(body, std::make_integer_sequence<int, Count>{});
}

/// Calls body with count, which is 1 to Max, as a compile-time constant.
template <int Max, class Body>
SKINNYQR_INLINE void with_constant(int count, const Body& body) {
  if constexpr (Max > 1) {
    if (count < Max) {
      with_constant<Max - 1>(count, body);
      return;
    }
  }
  body(std::integral_constant<int, Max>{});
}

}  // namespace skinnyqr::impl
