// The public print_configuration, and the names of the Method and Status values.
#include <skinnyqr/types.hpp>

#include <ostream>

#include "portability/kokkos.hpp"
#include "tuning/cpu_check.hpp"

namespace skinnyqr {

const char* to_string(Method method) {
  switch (method) {
    case Method::automatic:
      return "automatic";
    case Method::tsqr:
      return "tsqr";
    case Method::cholqr2:
      return "cholqr2";
    case Method::svqb2:
      return "svqb2";
    case Method::shifted_cholqr3:
      return "shifted_cholqr3";
    case Method::sampled_cholqr:
      return "sampled_cholqr";
  }
  return "unknown";
}

const char* to_string(Status status) {
  switch (status) {
    case Status::ok:
      return "ok";
    case Status::breakdown:
      return "breakdown";
    case Status::non_finite:
      return "non_finite";
  }
  return "unknown";
}

void print_configuration(std::ostream& out) {
#ifdef SKINNYQR_HAVE_KOKKOS_KERNELS
  const char* dense = "Kokkos-Kernels and LAPACK";
#else
  const char* dense = "LAPACK";
#endif
  out << "skinnyqr " << impl::version << "\n  Kokkos: " << KOKKOS_VERSION / 10000 << '.'
      << KOKKOS_VERSION / 100 % 100 << '.' << KOKKOS_VERSION % 100 << "\n  execution spaces:";
#define SKINNYQR_PRINT_NAME(Space, ...) out << ' ' << Space::name();
  SKINNYQR_FOR_EACH_SPACE(SKINNYQR_PRINT_NAME, )
  out << "\n  host kernels: " << impl::kernel_instruction_set << " (" << impl::kernel_flags << "), "
      << impl::host_pack_bytes << "-byte packs, tiles for " << impl::host_l1_bytes / 1024
      << " KiB of L1 and " << impl::host_l2_bytes / 1024 << " KiB of L2\n  optimized: "
      << (impl::kernels_are_optimized ? "yes" : "no, so the kernels are many times slower")
      << "\n  small dense work: " << dense << "\n  LAPACK: " << impl::lapack_libraries << '\n';
}

}  // namespace skinnyqr
