// Records how the host kernels were compiled, for print_configuration.
#include "tuning/cpu_check.hpp"

namespace skinnyqr::impl {

// This file is compiled with the kernels' flags, so the compiler's macros describe the kernels.
const char* const kernel_instruction_set =
#if defined(__AVX512F__)
    "AVX-512";
#elif defined(__AVX2__)
    "AVX2";
#elif defined(__AVX__)
    "AVX";
#elif defined(__SSE2__)
    "SSE";
#elif defined(__ARM_NEON)
    "NEON";
#else
    "the compiler's default";
#endif

#ifdef __OPTIMIZE__
const bool kernels_are_optimized = true;
#else
const bool kernels_are_optimized = false;
#endif

}  // namespace skinnyqr::impl
