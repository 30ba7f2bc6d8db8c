# shellcheck shell=bash
# Debian's packages of Kokkos and Trilinos hold the headers of every back end, but no libraries for
# a GPU. A copy of the headers with CUDA switched on is enough to compile against.

# copy_headers_with_cuda FROM TO: copies Kokkos's headers, and configures the copy for CUDA on
# sm_90.
copy_headers_with_cuda() {
  local headers=$2 part
  rm -rf "$headers"
  mkdir -p "${headers%/*}"
  cp -r "$1" "$headers"
  sed -i '/define KOKKOS_ENABLE_\(OPENMP\|SERIAL\|ATOMICS_BYPASS\)$/d' "$headers/KokkosCore_config.h"
  printf '#define KOKKOS_%s\n' ENABLE_{SERIAL,CUDA,CUDA_LAMBDA} ARCH_HOPPER{,90} >>"$headers/KokkosCore_config.h"
  echo "#define DESUL_ATOMICS_ENABLE_CUDA" >>"$headers/desul/atomics/Config.hpp"
  for part in decl/Declare fwd/Fwd; do
    printf "#include <${part%/*}/Kokkos_${part#*/}_%s.hpp>\n" SERIAL CUDA \
      >"$headers/KokkosCore_Config_${part#*/}Backend.hpp"
  done
  echo "#include <setup/Kokkos_Setup_Cuda.hpp>" >"$headers/KokkosCore_Config_SetupBackend.hpp"
}

# make_cuda_package HEADERS ROOT: a CMake package of Kokkos that has no libraries.
make_cuda_package() {
  local root=$2
  [[ -e $root/KokkosConfig.cmake ]] && return
  copy_headers_with_cuda "$1" "$root/include"
  cat >"$root/KokkosConfig.cmake" <<PACKAGE
set(Kokkos_DEVICES SERIAL CUDA)
add_library(Kokkos::kokkos INTERFACE IMPORTED)
set_target_properties(Kokkos::kokkos PROPERTIES INTERFACE_INCLUDE_DIRECTORIES "$root/include"
  INTERFACE_COMPILE_FEATURES cxx_std_20 INTERFACE_COMPILE_OPTIONS -arch=sm_90)
PACKAGE
}
