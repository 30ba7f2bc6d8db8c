// The macro with which each instantiate_*.cpp compiles the tall kernels for one scalar type, for
// every execution space. Only this folder's sources are compiled with the tuned instruction set.
#pragma once

#include "kernels/launch/on_kokkos.hpp"

// NOLINTBEGIN(bugprone-macro-parentheses): the arguments are types.
#define SKINNYQR_INSTANTIATE_FOR_SPACE(Space, Scalar) \
  template std::unique_ptr<TallKernels<Scalar>> make_tall_kernels<Scalar, Space>(const Space&);

#define SKINNYQR_INSTANTIATE_KERNELS(Scalar)                                       \
  namespace skinnyqr::impl {                                                       \
  SKINNYQR_FOR_EACH_SPACE(SKINNYQR_INSTANTIATE_FOR_SPACE, Scalar)                  \
  template std::unique_ptr<TallKernels<Scalar>> make_standalone_kernels<Scalar>(); \
  }
// NOLINTEND(bugprone-macro-parentheses)
