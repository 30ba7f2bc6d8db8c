# shellcheck shell=bash
# Builds and tests everything on Kokkos and Kokkos-Kernels 4.5 with OpenMP. CI runs only some of the
# tests and examples.
source scripts/lib/check.sh
source scripts/lib/outside.sh

get_kokkos_4_for_host
configure kokkos-4 -DCMAKE_CXX_FLAGS="$two_scalars"
require_kokkos_kernels kokkos-4
if [[ -n ${CI:-} ]]; then
  build kokkos-4 skinnyqr_libraries usage_tests example_regression benchmarks
  run_tests kokkos-4 -L usage "${quick[@]}"
  run_tests kokkos-4 -R '^Example\.regression'
else
  build kokkos-4
  run_tests kokkos-4 -E '^Package\.(FromGit|Subdirectory)'
fi
run_benchmarks_once kokkos-4
build_outside kokkos-4
run_outside kokkos-4
