// Compares this CPU's features with the kernels'. This file is compiled without the kernels'
// instruction-set flags, so that it runs on any CPU.
#include "tuning/cpu_check.hpp"

#include <stdexcept>
#include <string>

#if defined(__aarch64__) && defined(__linux__)
#include <asm/hwcap.h>
#include <sys/auxv.h>
#endif

#include "portability/build_config.hpp"

#if defined(__x86_64__)
#define SKINNYQR_CPU_HAS(feature) __builtin_cpu_supports(#feature)
#elif defined(__aarch64__) && defined(__linux__)
#define SKINNYQR_CPU_HAS(feature) (getauxval(AT_HWCAP) & HWCAP_##feature)
#else
#define SKINNYQR_CPU_HAS(feature) 1
#endif

namespace skinnyqr::impl {

void require_supported_cpu() {
  std::string missing;
#define SKINNYQR_NOTE_IF_MISSING(feature) missing += SKINNYQR_CPU_HAS(feature) ? "" : " " #feature;
  SKINNYQR_FOR_EACH_CPU_FEATURE(SKINNYQR_NOTE_IF_MISSING)
  if (missing.empty()) return;
  throw std::runtime_error(
      "skinnyqr was built for another CPU: this one lacks" + missing +
      ". Rebuild it here, or with the CMake option -DSKINNYQR_NATIVE=OFF (and SKINNYQR_ARCH_FLAGS "
      "for the oldest CPU that must run it).");
}

}  // namespace skinnyqr::impl
