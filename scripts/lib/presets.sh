# shellcheck shell=bash disable=SC2154 # build.sh and debian.sh set the variables.
# The Kokkos that each GPU preset needs.

# get_kokkos_for PRESET [CMAKE_OPTION...]: builds Kokkos 4.5 with the compiler on PATH, and exports
# Kokkos_ROOT. Each compiler and each set of options has a Kokkos of its own.
get_kokkos_for() {
  local preset=$1 compiler options key
  shift
  case $preset in
    cuda-h100)
      compiler=nvcc
      options=(-DKokkos_ENABLE_CUDA=ON -DKokkos_ARCH_HOPPER90=ON -DKokkos_ENABLE_OPENMP=ON)
      ;;
    hip-mi300x)
      compiler=hipcc
      options=(-DCMAKE_CXX_COMPILER=hipcc -DCMAKE_CXX_FLAGS=--offload-arch=gfx942 -DKokkos_ENABLE_HIP=ON
        -DKokkos_ARCH_AMD_GFX942=ON -DKokkos_ENABLE_ROCTHRUST=OFF)
      ;;
    sycl)
      compiler=icpx
      options=(-DCMAKE_CXX_COMPILER=icpx -DCMAKE_CXX_FLAGS=-fp-model=precise -DKokkos_ENABLE_SYCL=ON
        -DKokkos_ENABLE_ONEDPL=OFF)
      ;;
    *) fail "there is no GPU preset named $preset" ;;
  esac
  key=$("${inside[@]}" "$compiler" --version 2>/dev/null) || fail "the preset $preset needs $compiler on PATH"
  key=$(cksum <<<"$key ${options[*]} $*")
  export Kokkos_ROOT=$cache/kokkos-$preset-${key% *}
  build_kokkos_4 "$Kokkos_ROOT" "${options[@]}" "$@"
}
