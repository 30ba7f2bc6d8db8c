# shellcheck shell=bash disable=SC2034,SC2154 # build.sh and debian.sh share the variables.
# Debian 13's hipcc.
source scripts/lib/presets.sh

# From here on the build tools run in the Debian 13 tree, with the preset for an MI300X.
use_hip() {
  get_trixie
  inside=(in_trixie)
  preset=hip-mi300x
  get_kokkos_for "$preset"
  # Every HIP build reports its kernels' registers, so that all have the same flags and share their
  # objects in ccache.
  inside+=("Kokkos_ROOT=$Kokkos_ROOT" CXXFLAGS=-Rpass-analysis=kernel-resource-usage)
}

# Lets CMake find rocSOLVER. Unpacked, it and rocBLAS take 3.8 GB.
get_rocsolver() {
  local root=$cache/rocsolver packages
  if [[ ! -e $root/versions ]]; then
    mapfile -t packages < <(with_dependencies trixie '^(lib(roc(solver|blas)|fmt))' librocsolver-dev)
    unpack_packages "$root" trixie main "${packages[@]}" || fail "cannot download rocSOLVER"
  fi
  inside+=("CMAKE_PREFIX_PATH=$root/usr" "LD_LIBRARY_PATH=$root/usr/lib/$(g++ -print-multiarch)")
}
