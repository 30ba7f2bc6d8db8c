# shellcheck shell=bash disable=SC2154 # debian.sh sets $cache.
# Gets the Trilinos builds beside Debian 12's own, and tests the adaptors on any of them.
source scripts/lib/outside.sh

# Tpetra, Belos and Anasazi on OpenMP without MPI, in static libraries. Unoptimized, to be built sooner.
get_trilinos_without_mpi() {
  local prefix=$cache/trilinos-without-mpi sources=$cache/trilinos-sources
  [[ -e $prefix/done ]] && return
  unpack_trilinos_sources "$sources" --strip-components=1
  say "Building Trilinos without MPI into $prefix"
  mkdir -p "$prefix"
  quietly "$prefix/configure.log" cmake -G Ninja -S "$sources" -B "$prefix/build" \
    -DCMAKE_INSTALL_PREFIX="$prefix" -DCMAKE_BUILD_TYPE=NONE -DCMAKE_CXX_STANDARD=17 \
    -DTPL_ENABLE_MPI=OFF -DTrilinos_ENABLE_{Tpetra,Belos,Anasazi,OpenMP,EXPLICIT_INSTANTIATION}=ON \
    -DTrilinos_ENABLE_{Fortran,ALL_OPTIONAL_PACKAGES}=OFF -DTrilinos_ASSERT_MISSING_PACKAGES=OFF \
    -DKokkosKernels_ADD_DEFAULT_ETI=OFF
  quietly "$prefix/build.log" cmake --build "$prefix/build" --target install -j "$jobs"
  rm -r "$prefix/build" "$sources"
  touch "$prefix/done"
}

# From Debian experimental or else unstable. Returns non-zero if neither can be downloaded.
get_newest_trilinos() {
  local root=$cache/trilinos-new suite version name packages
  [[ -e $root/done ]] && return
  for suite in experimental sid; do
    rm -rf "$root"
    unpack_packages "$root" "$suite" main trilinos-dev || continue
    version=$(grep -oE '[0-9]+\.[0-9]+' "$root/versions" | head -n 1)
    local names=(anasazi belos kokkos kokkos-kernels rtop teuchos thyra tpetra xpetra)
    ((${version%.*} >= 17)) || names+=(aztecoo epetra epetraext triutils)
    packages=(trilinos-dev)
    for name in "${names[@]}"; do packages+=("libtrilinos-$name-dev" "libtrilinos-$name-$version"); done
    rm "$root/versions"
    unpack_packages "$root" "$suite" main "${packages[@]}" || continue
    touch "$root/done"
    return
  done
  return 1
}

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
