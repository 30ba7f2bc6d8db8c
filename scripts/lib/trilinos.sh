# shellcheck shell=bash disable=SC2154 # debian.sh sets $cache.
# Gets builds of Trilinos other than Debian 12's own, and tests the adaptors on any build.
source scripts/lib/outside.sh

# Builds Tpetra, Belos and Anasazi on OpenMP without MPI, as static libraries. They are left
# unoptimized, to build faster.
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

# get_new_trilinos SUITE: into $cache/trilinos-SUITE. Returns non-zero if it cannot be downloaded.
get_new_trilinos() {
  local root=$cache/trilinos-$1 packages
  grep -qs stratimikos "$root/versions" && return
  rm -f "$root/versions"
  # apt skips any of these packages that the suite does not have.
  mapfile -t packages < <(with_dependencies "$1" '^(lib)?trilinos' \
    libtrilinos-{anasazi,belos,kokkos{,-kernels},rtop,teuchos,thyra,{t,x}petra,aztecoo,epetra{,ext},triutils}-dev \
    libtrilinos-{stratimikos,{amesos,ifpack,zoltan}{,2},ml,shylu,galeri,isorropia}-dev)
  unpack_packages "$root" "$1" main "${packages[@]}"
}

# for_each_new_trilinos FUNCTION: calls it with each of Debian's suites that has a newer Trilinos.
# Experimental is often empty, so CI leaves it out.
for_each_new_trilinos() {
  local suites=(sid experimental) suite
  [[ -z ${CI:-} ]] || suites=(sid)
  for suite in "${suites[@]}"; do
    get_new_trilinos "$suite" || skip "no Trilinos can be downloaded from Debian $suite"
    grep '^trilinos-dev' "$cache/trilinos-$suite/versions"
    "$1" "$suite"
  done
}

# make_trilinos_runnable ROOT: adds what the Trilinos in ROOT needs from Debian unstable: the C and
# C++ libraries and the direct solvers. This Trilinos then runs on the system's older MPI.
make_trilinos_runnable() {
  local root=$1 libraries system packages
  [[ -e $root/runnable ]] && return
  libraries=$root/usr/lib/$(g++ -print-multiarch) system=/usr/lib/$(g++ -print-multiarch)
  mapfile -t packages < <(with_dependencies sid '^lib((c|stdc\+\+|gcc-s)[0-9]+$|(pt)?scotch|mumps-|(scalapack|hdf5)-openmpi|sz2)' \
    apt libtrilinos-stratimikos-dev)
  unpack_packages "$cache/sid-libraries" sid main "${packages[@]}" || return
  cp -a "$cache/sid-libraries$system/." "$libraries"
  # We call nothing that uses HDF5, MUMPS or Scotch, but the files that their CMake packages name
  # must exist.
  find "$libraries" -regextype egrep -regex '.*/(HDF5|MUMPS|Scotch)Config.cmake' \
    -exec sed -i -E "s|/usr/[^\"]*/lib[a-z0-9_]*\.so|$system/libmpi.so|; s|/usr/include/[a-z0-9/]+|/usr/include|" {} +
  ln -sf "$system/libmpi.so" "$libraries/libopen_mpi.so.40" # the name that Trilinos 17 asks for
  touch "$root/runnable"
}

# linker_flags_for ROOT: prints the flags that make a program start with the loader and the C
# library in ROOT.
linker_flags_for() {
  local loader=("$1/usr/lib/$(g++ -print-multiarch)"/ld-linux*)
  echo "-Wl,--allow-shlib-undefined,--disable-new-dtags,--dynamic-linker=${loader[0]}"
}

# configure_trilinos NAME CMAKE_OPTION...
configure_trilinos() {
  unset Kokkos_ROOT
  configure "$1" -DSKINNYQR_ENABLE_TRILINOS=ON -DSKINNYQR_ENABLE_C=OFF \
    -DMPIEXEC_PREFLAGS='--oversubscribe;--allow-run-as-root' "${@:2}"
  export OMPI_MCA_btl=self,vader OMPI_MCA_oob_tcp_if_include=lo
}

test_trilinos() {
  build "$1" distributed skinnyqr_libraries
  run_tests "$1" -L distributed
  build_outside "$1"
  run_outside "$1"
}
