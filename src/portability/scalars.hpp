// The scalar types that the library is compiled for, and macros that instantiate templates for
// them.
#pragma once

#include <complex>
#include <limits>

#include <skinnyqr/impl/matrix_ref.hpp>

#define SKINNYQR_FOR_EACH_SCALAR(F) \
  F(float) F(double) F(std::complex<float>) F(std::complex<double>)

// NOLINTBEGIN(bugprone-macro-parentheses): the argument names a template.
#define SKINNYQR_INSTANTIATE(Template)    \
  template Template<float>;               \
  template Template<double>;              \
  template Template<std::complex<float>>; \
  template Template<std::complex<double>>
#define SKINNYQR_INSTANTIATE_FUNCTION(name)                               \
  template decltype(name<float>) name<float>;                             \
  template decltype(name<double>) name<double>;                           \
  template decltype(name<std::complex<float>>) name<std::complex<float>>; \
  template decltype(name<std::complex<double>>) name<std::complex<double>>
// NOLINTEND(bugprone-macro-parentheses)

namespace skinnyqr::impl {

template <class Scalar>
inline constexpr Real<Scalar> eps = std::numeric_limits<Real<Scalar>>::epsilon();

}  // namespace skinnyqr::impl
