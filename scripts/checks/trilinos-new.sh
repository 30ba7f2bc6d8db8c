# shellcheck shell=bash
# The adaptors' tests on two MPI ranks, with the Trilinos of Debian unstable and, outside CI, that
# of Debian experimental.
source scripts/lib/check.sh
source scripts/lib/trilinos.sh

install_packages libopenmpi-dev openmpi-bin libblas-dev liblapack-dev zlib1g-dev

# test_on SUITE
test_on() {
  local name=trilinos-$1 root=$cache/trilinos-$1 libraries
  libraries=$root/usr/lib/$(g++ -print-multiarch)
  make_trilinos_runnable "$root" || skip "the libraries that Trilinos needs cannot be downloaded from Debian unstable"
  # GCC 12 mistakes the reference counts of Kokkos 5 for uses after free.
  configure_trilinos "$name" -DTrilinos_DIR="$libraries/cmake/Trilinos" -DMPI_CXX_SKIP_MPICXX=ON \
    -DCMAKE_EXE_LINKER_FLAGS="$(linker_flags_for "$root")" -DCMAKE_CXX_FLAGS=-Wno-use-after-free
  require_kokkos_kernels "$name"
  if [[ -n ${CI:-} ]]; then
    build "$name" {trilinos,stratimikos}_tests
    run_tests "$name" -R '^(trilinos|stratimikos)_tests\.Ranks2'
  else
    build "$name" distributed {anasazi,belos,trilinos}_benchmarks
    run_tests "$name" -L distributed -E 'Ranks[13]$'
  fi
}

for_each_new_trilinos test_on
