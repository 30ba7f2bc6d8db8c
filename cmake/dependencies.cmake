# Finds what the library links. The installed package runs this too.

macro(skinnyqr_find_dependencies)
  if(SKINNYQR_ENABLE_TRILINOS)
    skinnyqr_find_trilinos()
  endif()
  if(SKINNYQR_ENABLE_MPI)
    find_package(MPI REQUIRED COMPONENTS CXX)
  endif()
  if(NOT TARGET Kokkos::kokkos)
    find_package(Kokkos REQUIRED)
  endif()
  if(NOT TARGET Kokkos::kokkos)
    message(FATAL_ERROR "skinnyqr: the Kokkos in ${Kokkos_DIR} has no target Kokkos::kokkos. Set "
      "Kokkos_ROOT to a stand-alone Kokkos, or SKINNYQR_ENABLE_TRILINOS=ON to use Trilinos's.")
  endif()
  skinnyqr_find_kokkos_headers()
  if(SKINNYQR_REQUIRE_DEVICE AND NOT SKINNYQR_REQUIRE_DEVICE IN_LIST Kokkos_DEVICES)
    message(FATAL_ERROR "skinnyqr: this preset needs a Kokkos with ${SKINNYQR_REQUIRE_DEVICE}, but "
      "the one in ${Kokkos_DIR} has ${Kokkos_DEVICES}. Set Kokkos_ROOT.")
  endif()
  if(NOT TARGET LAPACK::LAPACK AND SKINNYQR_LAPACK_LIBRARIES)
    set(LAPACK_LIBRARIES ${SKINNYQR_LAPACK_LIBRARIES})
    add_library(LAPACK::LAPACK INTERFACE IMPORTED)
    target_link_libraries(LAPACK::LAPACK INTERFACE ${LAPACK_LIBRARIES})
  elseif(NOT TARGET LAPACK::LAPACK)
    find_package(LAPACK REQUIRED)
  endif()
  skinnyqr_refuse_64_bit_lapack()
endmacro()

# Corrects the include directory of Kokkos::kokkos. The Kokkos of Trilinos 13 guesses where its
# headers are, and Debian installs them elsewhere. The target may come from the user's own
# find_package(Trilinos).
function(skinnyqr_find_kokkos_headers)
  get_target_property(guess Kokkos::kokkos INTERFACE_INCLUDE_DIRECTORIES)
  if(TARGET Kokkos::kokkoscore OR NOT guess OR EXISTS "${guess}/Kokkos_Core.hpp")
    return()
  endif()
  foreach(folder IN LISTS Tpetra_INCLUDE_DIRS Kokkos_INCLUDE_DIRS)
    if(EXISTS "${folder}/Kokkos_Core.hpp")
      set_target_properties(Kokkos::kokkos PROPERTIES INTERFACE_INCLUDE_DIRECTORIES "${folder}")
      return()
    endif()
  endforeach()
endfunction()

# Someone who runs pip may never have heard of Kokkos, or of how CMake finds packages.
macro(skinnyqr_say_what_pip_needs)
  find_package(Kokkos QUIET)
  if(NOT TARGET Kokkos::kokkos)
    message(FATAL_ERROR "skinnyqr: pip builds this package from source, and that needs Kokkos 3.4 or "
      "later. Install it, as by 'apt install libtrilinos-kokkos-dev' on Debian 12 or 'spack install "
      "kokkos', and if CMake does not find it, set the environment variable Kokkos_ROOT to its prefix. "
      "Or, on Debian 12, run scripts/wheel in a checkout, which gets all that it needs by itself.")
  endif()
  if(NOT SKINNYQR_LAPACK_LIBRARIES)
    find_package(LAPACK QUIET)
    if(NOT LAPACK_FOUND)
      message(FATAL_ERROR "skinnyqr: pip builds this package from source, and that needs a LAPACK. "
        "Install one, as by 'apt install libopenblas-openmp-dev'.")
    endif()
  endif()
endmacro()

# Recognizes a LAPACK with 64-bit integers by the names that vendors give such libraries. One with
# another name is caught at run time, by the first call.
function(skinnyqr_refuse_64_bit_lapack)
  get_target_property(libraries LAPACK::LAPACK INTERFACE_LINK_LIBRARIES)
  foreach(library IN LISTS libraries)
    get_filename_component(name "${library}" NAME)
    if(name MATCHES "ilp64|(blas|lapack)[a-z]?_?64")
      message(FATAL_ERROR "skinnyqr: ${library} has 64-bit integers (ILP64), but skinnyqr needs a "
        "LAPACK with 32-bit ones. Check BLA_SIZEOF_INTEGER, BLA_VENDOR and SKINNYQR_LAPACK_LIBRARIES.")
    endif()
  endforeach()
endfunction()

# Finds Trilinos package by package, because the first find_package(Trilinos) would fix the list of
# components for all later ones.
macro(skinnyqr_find_trilinos)
  if(Trilinos_DIR)
    find_package(Tpetra REQUIRED NO_DEFAULT_PATH PATHS "${Trilinos_DIR}/../Tpetra")
  elseif(Trilinos_ROOT OR DEFINED ENV{Trilinos_ROOT})
    find_package(Tpetra REQUIRED NO_DEFAULT_PATH PATHS ${Trilinos_ROOT} ENV Trilinos_ROOT)
  else()
    find_package(Tpetra REQUIRED)
  endif()
  get_filename_component(SKINNYQR_TRILINOS_PACKAGES "${Tpetra_DIR}/.." ABSOLUTE)
  find_package(Belos REQUIRED NO_DEFAULT_PATH PATHS "${SKINNYQR_TRILINOS_PACKAGES}/Belos")
  find_package(Anasazi REQUIRED NO_DEFAULT_PATH PATHS "${SKINNYQR_TRILINOS_PACKAGES}/Anasazi")
  if(TARGET MPI::all_libs OR "MPI" IN_LIST Tpetra_TPL_LIST)
    set(SKINNYQR_TRILINOS_HAS_MPI ON)
    set(SKINNYQR_ENABLE_MPI ON)
  endif()

  if(NOT TARGET skinnyqr::trilinos_libraries)
    add_library(skinnyqr::trilinos_libraries INTERFACE IMPORTED)
    if(TARGET Tpetra::all_libs)
      target_link_libraries(skinnyqr::trilinos_libraries
        INTERFACE Anasazi::all_libs Belos::all_libs Tpetra::all_libs)
    else() # Trilinos 13 has variables where later versions have targets.
      target_include_directories(skinnyqr::trilinos_libraries INTERFACE ${Tpetra_INCLUDE_DIRS}
        ${Anasazi_TPL_INCLUDE_DIRS} ${Belos_TPL_INCLUDE_DIRS} ${Tpetra_TPL_INCLUDE_DIRS})
      target_link_libraries(skinnyqr::trilinos_libraries
        INTERFACE ${Anasazi_LIBRARIES} ${Belos_LIBRARIES} ${Tpetra_LIBRARIES})
    endif()
  endif()

  if(NOT TARGET Kokkos::kokkos)
    find_package(Kokkos REQUIRED NO_DEFAULT_PATH PATHS "${SKINNYQR_TRILINOS_PACKAGES}/Kokkos")
  endif()
endmacro()
