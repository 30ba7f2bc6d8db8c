# Looks for Kokkos-Kernels only beside Kokkos: one built against another Kokkos must not be taken.
# The routines in use are all in headers, so an installed skinnyqr does not depend on it.

set(SKINNYQR_HAVE_KOKKOS_KERNELS OFF)
if(SKINNYQR_ENABLE_KOKKOS_KERNELS)
  if(NOT TARGET Kokkos::kokkoskernels AND NOT SKINNYQR_ENABLE_TRILINOS AND Kokkos_DIR)
    find_package(KokkosKernels QUIET NO_DEFAULT_PATH
      PATHS "${KokkosKernels_ROOT}" "$ENV{KokkosKernels_ROOT}" "${Kokkos_DIR}/../KokkosKernels")
  endif()
  foreach(target IN ITEMS KokkosKernels::all_libs Kokkos::kokkoskernels) # Trilinos's, or its own
    if(TARGET ${target})
      set(SKINNYQR_KOKKOS_KERNELS_TARGET ${target})
    endif()
  endforeach()
  # In Trilinos 13 its headers lie beside Kokkos's.
  if(SKINNYQR_KOKKOS_KERNELS_TARGET OR "KokkosKernels" IN_LIST Tpetra_PACKAGE_LIST)
    set(SKINNYQR_HAVE_KOKKOS_KERNELS ON)
  endif()
endif()
message(STATUS "skinnyqr: Kokkos-Kernels ${SKINNYQR_HAVE_KOKKOS_KERNELS}")
