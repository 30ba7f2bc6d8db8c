# shellcheck shell=bash
# The adaptors compile against Debian's newest Trilinos.
source scripts/lib/check.sh
source scripts/lib/trilinos.sh

install_packages libopenmpi-dev openmpi-bin libblas-dev liblapack-dev
get_newest_trilinos || skip "no newer Trilinos can be downloaded from Debian"
root=$cache/trilinos-new
libraries=$root/usr/lib/$(g++ -print-multiarch)
grep -E '^(trilinos|libtrilinos-kokkos)-dev' "$root/versions"
# Its libraries need a newer C library and MPI than the system's, so the programs cannot run.
# GCC 12 takes the reference counts of Kokkos 5 for uses after free.
configure_trilinos trilinos-new -DTrilinos_DIR="$libraries/cmake/Trilinos" \
  -DCMAKE_EXE_LINKER_FLAGS=-Wl,--allow-shlib-undefined -DMPI_CXX_SKIP_MPICXX=ON \
  -DCMAKE_CXX_FLAGS=-Wno-use-after-free
grep -q 'Kokkos-Kernels ON' build/trilinos-new/configure.log || fail "its Kokkos-Kernels was not found"
if [[ -z ${CI:-} ]]; then
  build trilinos-new distributed {belos,trilinos}_benchmarks
  return
fi
mapfile -t sample < <(ninja -C build/trilinos-new -t targets all | cut -d: -f1 |
  grep -E '^(unit_tests/adaptors/trilinos/|examples/.*/trilinos/|src/.*/(unity_library|mpi_ranks)).*\.o$')
build trilinos-new "${sample[@]}"
