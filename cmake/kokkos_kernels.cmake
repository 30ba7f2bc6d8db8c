# Finds a Kokkos-Kernels that goes with the Kokkos in use. The routines in use are all in headers, so
# an installed skinnyqr does not depend on it.

# Sets `result` to whether the Kokkos-Kernels in `folder` was built against a different Kokkos that
# is still installed. The package either names its Kokkos or, as a part of Trilinos, is next to it.
function(skinnyqr_has_another_kokkos folder result)
  file(READ "${folder}/KokkosKernelsConfig.cmake" config)
  set(own "${folder}/../Kokkos")
  if(config MATCHES "find_dependency\\(Kokkos HINTS \"?([^\")]+)")
    set(own "${CMAKE_MATCH_1}")
  endif()
  file(REAL_PATH "${own}" own)
  file(REAL_PATH "${Kokkos_DIR}" ours)
  set(${result} OFF PARENT_SCOPE)
  if(EXISTS "${own}/KokkosConfig.cmake" AND NOT own STREQUAL ours)
    set(${result} ON PARENT_SCOPE)
  endif()
endfunction()

# Sets `result` to the folders under CMAKE_PREFIX_PATH that hold a suitable Kokkos-Kernels. This
# avoids find_package, so that no package is loaded until it is known to match our Kokkos.
function(skinnyqr_kokkos_kernels_in_prefixes result)
  file(TO_CMAKE_PATH "$ENV{CMAKE_PREFIX_PATH}" from_environment)
  set(found "")
  foreach(prefix IN LISTS CMAKE_PREFIX_PATH from_environment)
    set(name KokkosKernelsConfig.cmake)
    file(GLOB configs "${prefix}/${name}" "${prefix}/lib*/cmake/KokkosKernels/${name}"
      "${prefix}/lib/*/cmake/KokkosKernels/${name}")
    foreach(config IN LISTS configs)
      get_filename_component(folder "${config}" DIRECTORY)
      skinnyqr_has_another_kokkos("${folder}" foreign)
      if(foreign)
        message(STATUS "skinnyqr: passing over ${folder}, which was built against another Kokkos")
      else()
        list(APPEND found "${folder}")
      endif()
    endforeach()
  endforeach()
  set(${result} ${found} PARENT_SCOPE)
endfunction()

set(SKINNYQR_HAVE_KOKKOS_KERNELS OFF)
if(SKINNYQR_ENABLE_KOKKOS_KERNELS)
  if(NOT TARGET Kokkos::kokkoskernels AND NOT SKINNYQR_ENABLE_TRILINOS AND Kokkos_DIR)
    skinnyqr_kokkos_kernels_in_prefixes(in_prefixes)
    find_package(KokkosKernels QUIET NO_DEFAULT_PATH PATHS "${KokkosKernels_ROOT}"
      "$ENV{KokkosKernels_ROOT}" "${Kokkos_DIR}/../KokkosKernels" ${in_prefixes})
  endif()
  foreach(target IN ITEMS KokkosKernels::all_libs Kokkos::kokkoskernels) # Trilinos's, or its own
    if(TARGET ${target})
      set(SKINNYQR_KOKKOS_KERNELS_TARGET ${target})
    endif()
  endforeach()
  # Trilinos 13 needs no target: it has the headers of Kokkos-Kernels next to Kokkos's.
  if(SKINNYQR_KOKKOS_KERNELS_TARGET OR "KokkosKernels" IN_LIST Tpetra_PACKAGE_LIST)
    set(SKINNYQR_HAVE_KOKKOS_KERNELS ON)
  endif()
endif()
message(STATUS "skinnyqr: Kokkos-Kernels ${SKINNYQR_HAVE_KOKKOS_KERNELS}")
