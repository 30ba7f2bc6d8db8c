# Looks for Kokkos-Kernels only beside Kokkos: one built against another Kokkos must not be taken.
# The routines in use are all in headers, so an installed skinnyqr does not depend on it.

set(SKINNYQR_HAVE_KOKKOS_KERNELS OFF)
if(SKINNYQR_ENABLE_KOKKOS_KERNELS)
  if(NOT TARGET Kokkos::kokkoskernels AND NOT SKINNYQR_ENABLE_TRILINOS AND Kokkos_DIR)
    find_package(KokkosKernels QUIET NO_DEFAULT_PATH
      PATHS "${KokkosKernels_ROOT}" "$ENV{KokkosKernels_ROOT}" "${Kokkos_DIR}/../KokkosKernels")
  endif()
  if(TARGET Kokkos::kokkoskernels OR "KokkosKernels" IN_LIST Tpetra_PACKAGE_LIST
     OR Trilinos_LIBRARIES MATCHES "kokkoskernels")
    set(SKINNYQR_HAVE_KOKKOS_KERNELS ON)
  endif()
endif()
message(STATUS "skinnyqr: Kokkos-Kernels ${SKINNYQR_HAVE_KOKKOS_KERNELS}")
