# shellcheck shell=bash disable=SC2154 # debian.sh sets $cache.
# The Trilinos builds beside Debian 12's own.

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
