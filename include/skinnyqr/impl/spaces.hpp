// Lists the execution spaces for which the library's kernels are compiled.
#pragma once

#include <Kokkos_Core.hpp>

#include <type_traits>

// SKINNYQR_FOR_EACH_SPACE(F, ...) expands to F(Space, ...) for each enabled execution space.
#ifdef KOKKOS_ENABLE_SERIAL
#define SKINNYQR_IF_SERIAL(F, ...) F(Kokkos::Serial, __VA_ARGS__)
#else
#define SKINNYQR_IF_SERIAL(F, ...)
#endif

#if defined(KOKKOS_ENABLE_OPENMP)
#define SKINNYQR_IF_THREADED(F, ...) F(Kokkos::OpenMP, __VA_ARGS__)
#elif defined(KOKKOS_ENABLE_THREADS)
#define SKINNYQR_IF_THREADED(F, ...) F(Kokkos::Threads, __VA_ARGS__)
#else
#define SKINNYQR_IF_THREADED(F, ...)
#endif

#if defined(KOKKOS_ENABLE_CUDA) || defined(KOKKOS_ENABLE_HIP) || defined(KOKKOS_ENABLE_SYCL)
#define SKINNYQR_IF_GPU(F, ...) F(Kokkos::DefaultExecutionSpace, __VA_ARGS__)
#else
#define SKINNYQR_IF_GPU(F, ...)
#endif

#define SKINNYQR_FOR_EACH_SPACE(F, ...) \
  SKINNYQR_IF_SERIAL(F, __VA_ARGS__)    \
  SKINNYQR_IF_THREADED(F, __VA_ARGS__) SKINNYQR_IF_GPU(F, __VA_ARGS__)

namespace skinnyqr::impl {

// NOLINTNEXTLINE(bugprone-macro-parentheses): it extends an expression.
#define SKINNYQR_OR_SAME(Built, Space) || std::is_same_v<Built, Space>
template <class Space>
inline constexpr bool is_built_for = false SKINNYQR_FOR_EACH_SPACE(SKINNYQR_OR_SAME, Space);
#undef SKINNYQR_OR_SAME

}  // namespace skinnyqr::impl
