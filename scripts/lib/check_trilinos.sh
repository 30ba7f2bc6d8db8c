# shellcheck shell=bash disable=SC2154 # build.sh and debian.sh set the variables.
# The adaptors on three builds of Trilinos.

# configure_trilinos NAME CMAKE_OPTION...
configure_trilinos() {
  unset Kokkos_ROOT
  configure "$@" -DSKINNYQR_ENABLE_TRILINOS=ON -DSKINNYQR_ENABLE_C=OFF \
    -DMPIEXEC_PREFLAGS='--oversubscribe;--allow-run-as-root'
  export OMPI_MCA_btl=self,vader OMPI_MCA_oob_tcp_if_include=lo
}

test_trilinos() {
  build "$1" distributed
  run_tests "$1" -L distributed
  build_outside "$1"
  run_outside "$1"
}

check_trilinos() {
  install_packages trilinos-all-dev libopenmpi-dev openmpi-bin
  configure_trilinos trilinos -DBUILD_SHARED_LIBS=ON
  OMP_NUM_THREADS=1 test_trilinos trilinos
  build_outside trilinos -DTRILINOS_FIRST=ON
}

check_trilinos_no_mpi() {
  get_trilinos_without_mpi
  configure_trilinos trilinos-no-mpi -DTrilinos_ROOT="$cache/trilinos-without-mpi" \
    -DCMAKE_DISABLE_FIND_PACKAGE_MPI=ON
  test_trilinos trilinos-no-mpi
}

check_trilinos_new() {
  install_packages libopenmpi-dev openmpi-bin libblas-dev liblapack-dev
  get_newest_trilinos || skip "no newer Trilinos can be downloaded from Debian"
  local root=$cache/trilinos-new libraries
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
  local sample
  mapfile -t sample < <(ninja -C build/trilinos-new -t targets all | cut -d: -f1 |
    grep -E '^(unit_tests/adaptors/trilinos/|examples/.*/trilinos/|src/.*/(device_dense|mpi_ranks)\.).*\.o$')
  build trilinos-new "${sample[@]}"
}
