// The search for NaN and Inf in a C call's input arrays. See c_inputs.hpp.
#include "adaptors/c_inputs.hpp"

#include <algorithm>
#include <cmath>

#include "portability/floating_point.hpp"

namespace skinnyqr::impl {

std::optional<std::string> CInputs::find_non_finite(const Array& a) const {
  constexpr Index block = 256;  // this many rows stay in cache, in either layout
  std::optional<std::string> found;
  Index columns = a.bytes.cols;  // after a find, only earlier columns are searched
  for (Index first = 0; first < a.bytes.rows && columns > 0; first += block) {
    for (Index j = 0; j < columns; ++j) {
      for (Index i = first; i < std::min(first + block, a.bytes.rows); ++i) {
        const std::complex<double> entry = a(i, j);
        if (std::isfinite(entry.real()) && std::isfinite(entry.imag())) continue;
        if (weights_ && (*weights_)(i, 0) == 0.0) continue;
        const bool is_nan = std::isnan(entry.real()) || std::isnan(entry.imag());
        found = std::string(a.name) + (is_nan ? " holds NaN in " : " holds Inf in ") +
                (a.is_vector ? "entry " : "column " + std::to_string(j) + ", row ") +
                std::to_string(i) + " (counting from 0)";
        columns = j;
        break;
      }
    }
  }
  return found;
}

std::string CInputs::explain(bool distributed) const {
  const DefaultFloatingPoint no_traps;
  std::optional<std::string> found = weights_ ? find_non_finite(*weights_) : std::nullopt;
  for (std::size_t i = 0; i < count_ && !found; ++i) found = find_non_finite(inputs_[i]);
  if (found) return distributed ? "on this rank, " + *found : *found;
  if (!complete_) return "the input or the result holds NaN or Inf";
  return distributed ? "another rank's input holds NaN or Inf, or the result overflows"
                     : "the input is finite, but the result overflows to Inf";
}

}  // namespace skinnyqr::impl
