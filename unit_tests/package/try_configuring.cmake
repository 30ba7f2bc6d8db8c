# Configures the library beside stand-ins for its dependencies, and reads what CMake says.
execute_process(COMMAND mktemp -d OUTPUT_VARIABLE work OUTPUT_STRIP_TRAILING_WHITESPACE COMMAND_ERROR_IS_FATAL ANY)
unset(ENV{Kokkos_ROOT})
unset(ENV{KokkosKernels_ROOT})

# A Kokkos package in a prefix without Kokkos-Kernels. It forwards to the real Kokkos.
set(kokkos ${work}/kokkos/lib/cmake/Kokkos)
file(WRITE ${kokkos}/KokkosConfig.cmake "include(\"${KOKKOS}/KokkosConfig.cmake\")\n")

function(write_kokkos_kernels its_kokkos)
  file(WRITE ${work}/kernels/lib/cmake/KokkosKernels/KokkosKernelsConfig.cmake
    "include(CMakeFindDependencyMacro)\nif(OFF)\nfind_dependency(Kokkos HINTS ${its_kokkos})\nendif()\n"
    "add_library(Kokkos::kokkoskernels INTERFACE IMPORTED)\n")
endfunction()

set(options -DCMAKE_PREFIX_PATH=${work}/kernels)
if(CASE STREQUAL "RefusesALapackWith64BitIntegers")
  set(options -DSKINNYQR_LAPACK_LIBRARIES=${work}/libopenblas64.so)
  set(expected "libopenblas64.so[ \n]+has[ \n]+64-bit[ \n]+integers")
elseif(CASE STREQUAL "FindsKokkosKernelsInAPrefixOfItsOwn")
  write_kokkos_kernels(${kokkos})
  set(expected "Kokkos-Kernels ON")
else()
  write_kokkos_kernels(${KOKKOS})
  set(expected "another Kokkos.*Kokkos-Kernels OFF")
endif()

execute_process(COMMAND ${CMAKE_COMMAND} -S ${SOURCE} -B ${work}/build -G ${GENERATOR} ${options}
  -DCMAKE_CXX_COMPILER=${COMPILER} -DKokkos_DIR=${kokkos} OUTPUT_VARIABLE output ERROR_VARIABLE output)
file(REMOVE_RECURSE ${work})
if(NOT output MATCHES "${expected}")
  message(FATAL_ERROR "CMake did not say '${expected}':\n${output}")
endif()
