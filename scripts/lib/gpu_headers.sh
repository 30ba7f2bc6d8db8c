# shellcheck shell=bash disable=SC2154 # build.sh and debian.sh set the variables.
# Debian's Kokkos packages hold every back end's headers, but the libraries of none for a GPU. A
# copy with the back end switched on is enough to compile against.

# make_gpu_headers PACKAGES CUDA|HIP ARCHITECTURE...: a CMake package in $cache/headers-<back end>.
make_gpu_headers() {
  local packages=$1 backend=$2 root=$cache/headers-$2 architecture part options
  shift 2
  [[ -e $root/KokkosConfig.cmake ]] && return
  rm -rf "$root"
  mkdir -p "$root"
  cp -r "$packages/usr/include/kokkos" "$root/include"
  sed -i '/define KOKKOS_ENABLE_\(OPENMP\|SERIAL\)$/d' "$root/include/KokkosCore_config.h"
  {
    printf '#define KOKKOS_ENABLE_%s\n' SERIAL "$backend"
    for architecture; do echo "#define KOKKOS_ARCH_$architecture"; done
  } >>"$root/include/KokkosCore_config.h"
  echo "#define DESUL_ATOMICS_ENABLE_$backend" >>"$root/include/desul/atomics/Config.hpp"
  for part in decl/Declare fwd/Fwd; do
    printf "#include <${part%/*}/Kokkos_${part#*/}_%s.hpp>\n" SERIAL "$backend" \
      >"$root/include/KokkosCore_Config_${part#*/}Backend.hpp"
  done
  echo "#include <setup/Kokkos_Setup_${backend/CUDA/Cuda}.hpp>" >"$root/include/KokkosCore_Config_SetupBackend.hpp"

  if [[ $backend == CUDA ]]; then
    options='INTERFACE_COMPILE_FEATURES cxx_std_20 INTERFACE_COMPILE_OPTIONS -arch=sm_90'
  else
    options='INTERFACE_COMPILE_OPTIONS "-xhip;-Rpass-analysis=kernel-resource-usage"'
  fi
  {
    echo "set(Kokkos_DEVICES SERIAL $backend)"
    echo "add_library(Kokkos::kokkos INTERFACE IMPORTED)"
    echo "set_target_properties(Kokkos::kokkos PROPERTIES INTERFACE_INCLUDE_DIRECTORIES \"$root/include\" $options)"
    if [[ -d $packages/usr/include/trilinos ]]; then
      echo "add_library(Kokkos::kokkoskernels INTERFACE IMPORTED)"
      echo "target_include_directories(Kokkos::kokkoskernels INTERFACE \"$packages/usr/include/trilinos\")"
    fi
  } >"$root/KokkosConfig.cmake"
}

# compile_for_gpu NAME: the library, the tests and the benchmarks. CI takes a sample of the last two.
compile_for_gpu() {
  local objects='^(src|unit_tests|perf_tests|examples)/.*\.o$' targets
  [[ -z ${CI:-} ]] || objects='^(src/|.*/(workspace_test|every_call|gpu_peers)\.cpp).*\.o$'
  mapfile -t targets < <("${inside[@]}" ninja -C "build/$1" -t targets all | cut -d: -f1 |
    grep -E "$objects" | grep -v wrong_types) # which must not compile
  # The kernels' objects are made anew, because their report is the compiler's output.
  find "build/$1" -name 'instantiate_*.o' -delete
  say "Compiling ${#targets[@]} sources for the device"
  quietly "build/$1/compile.log" build "$1" "${targets[@]}"
  python3 scripts/kernel_resources.py "build/$1/compile.log"
}
