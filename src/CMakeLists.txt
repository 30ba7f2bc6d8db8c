set(SKINNYQR_LAPACK_TEXT ${LAPACK_LIBRARIES})
list(TRANSFORM SKINNYQR_LAPACK_TEXT REPLACE ".*/" "")
list(REMOVE_DUPLICATES SKINNYQR_LAPACK_TEXT)
list(JOIN SKINNYQR_LAPACK_TEXT " " SKINNYQR_LAPACK_TEXT)
configure_file(portability/build_config.hpp.in portability/build_config.hpp)

# For code that includes the internal headers in src/.
add_library(skinnyqr_internal INTERFACE)
target_include_directories(skinnyqr_internal INTERFACE
  ${PROJECT_SOURCE_DIR}/include ${CMAKE_CURRENT_SOURCE_DIR} ${CMAKE_CURRENT_BINARY_DIR})
target_compile_features(skinnyqr_internal INTERFACE cxx_std_17)
target_link_libraries(skinnyqr_internal INTERFACE Kokkos::kokkos)

set(kernel_sources instantiate_complex_double.cpp instantiate_complex_float.cpp
  instantiate_double.cpp instantiate_float.cpp instruction_set.cpp)
list(TRANSFORM kernel_sources PREPEND kernels/launch/)

# Only the kernels that work on tall matrices get the tuned instruction set, so that the code that
# checks the CPU can itself run on any CPU.
add_library(skinnyqr_kernels OBJECT ${kernel_sources})
skinnyqr_group_sources(skinnyqr_kernels unlinked)
if("light" IN_LIST SKINNYQR_UNITY_GROUPS)
  set_source_files_properties(${kernel_sources} PROPERTIES COMPILE_OPTIONS -O1)
endif()
if("unsampled" IN_LIST SKINNYQR_UNITY_GROUPS)
  set_source_files_properties(kernels/launch/instantiate_complex_double.cpp
    kernels/launch/instantiate_float.cpp PROPERTIES COMPILE_OPTIONS -O0)
endif()

add_library(skinnyqr_objects OBJECT
  memory/arena.cpp memory/device.cpp
  tuning/configuration.cpp tuning/cpu_check.cpp tuning/panel_shape.cpp
  tuning/register_shape.cpp tuning/strip_shape.cpp tuning/tile_shape.cpp
  dense/device_dense.cpp dense/lapack.cpp dense/lapack_check.cpp
  runtime/agreement.cpp runtime/argument_checks.cpp runtime/basis_pass.cpp
  runtime/collectives.cpp runtime/context.cpp runtime/messages.cpp runtime/passes.cpp
  runtime/roll_call.cpp
  methods/factorization.cpp
  tasks/accumulator.cpp tasks/apply_q.cpp tasks/centring.cpp tasks/explicit_q.cpp tasks/factor.cpp
  tasks/gram.cpp tasks/householder.cpp tasks/least_squares.cpp tasks/orthonormalize.cpp
  tasks/products.cpp tasks/reconstruct_q.cpp tasks/reveal_rank.cpp tasks/svd.cpp tasks/svqb.cpp)
skinnyqr_group_sources(skinnyqr_objects library)
target_link_libraries(skinnyqr_objects PRIVATE ${SKINNYQR_KOKKOS_KERNELS_TARGET})
foreach(target IN ITEMS skinnyqr_objects skinnyqr_kernels)
  target_link_libraries(${target} PRIVATE skinnyqr_internal skinnyqr_library_flags)
  set_target_properties(${target} PROPERTIES POSITION_INDEPENDENT_CODE ON)
endforeach()
target_link_libraries(skinnyqr_kernels PRIVATE skinnyqr_kernel_flags)
# The linker keeps the first copy of an inline function, so the untuned objects go first.
set(objects $<TARGET_OBJECTS:skinnyqr_objects> $<TARGET_OBJECTS:skinnyqr_kernels>)

# Makes `target` available as skinnyqr::<name>, in the build tree and once installed.
function(skinnyqr_publish target name)
  set(soversion ${skinnyqr_cxx_soversion})
  if(name MATCHES "^(c|c_mpi)$")
    set(soversion ${skinnyqr_c_soversion})
  endif()
  add_library(skinnyqr::${name} ALIAS ${target})
  set_target_properties(${target} PROPERTIES EXPORT_NAME ${name} VERSION ${PROJECT_VERSION}
    SOVERSION ${soversion} INSTALL_RPATH "$ORIGIN" INSTALL_RPATH_USE_LINK_PATH ON)
  target_include_directories(${target} INTERFACE
    $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
  set_property(GLOBAL APPEND PROPERTY SKINNYQR_TARGETS ${target})
endfunction()

add_library(skinnyqr ${objects})
target_compile_features(skinnyqr PUBLIC cxx_std_17)
target_link_libraries(skinnyqr PUBLIC Kokkos::kokkos PRIVATE LAPACK::LAPACK)
skinnyqr_publish(skinnyqr skinnyqr)

if(SKINNYQR_ENABLE_C)
  include(${PROJECT_SOURCE_DIR}/cmake/c_libraries.cmake)
endif()

if(SKINNYQR_ENABLE_MPI)
  add_library(skinnyqr_mpi adaptors/mpi_communicator.cpp)
  target_link_libraries(skinnyqr_mpi PUBLIC skinnyqr MPI::MPI_CXX)
  target_compile_options(skinnyqr_mpi PRIVATE
    $<TARGET_PROPERTY:skinnyqr_library_flags,INTERFACE_COMPILE_OPTIONS>)
  target_include_directories(skinnyqr_mpi PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
  set_target_properties(skinnyqr_mpi PROPERTIES POSITION_INDEPENDENT_CODE ON)
  skinnyqr_publish(skinnyqr_mpi mpi)
endif()

if(SKINNYQR_ENABLE_TRILINOS)
  add_library(skinnyqr_trilinos INTERFACE)
  target_link_libraries(skinnyqr_trilinos INTERFACE skinnyqr skinnyqr::trilinos_libraries)
  if(SKINNYQR_TRILINOS_HAS_MPI)
    target_link_libraries(skinnyqr_trilinos INTERFACE skinnyqr_mpi)
  endif()
  skinnyqr_publish(skinnyqr_trilinos trilinos)
endif()
