# shellcheck shell=bash disable=SC2154 # debian.sh sets $cache.
# Builds Kokkos and Kokkos-Kernels from the sources in Debian 12's Trilinos. Debian's binary
# Kokkos has no threads.

# unpack_trilinos_sources FOLDER TAR_OPTION...
unpack_trilinos_sources() {
  local folder=$1
  shift
  [[ -e $folder/done ]] && return
  say "Downloading the sources of Trilinos and its Kokkos (166 MB)"
  rm -rf "$folder"
  mkdir -p "$folder"
  (cd "$folder" && private_apt deb-src bookworm main source --download-only trilinos) ||
    fail "cannot download Debian's Trilinos sources"
  say "Unpacking them"
  quietly "$folder.log" tar -xvf "$folder"/trilinos_*.orig.tar.* -C "$folder" "$@"
  rm "$folder"/trilinos_*
  touch "$folder/done"
}

get_kokkos_sources() {
  unpack_trilinos_sources "$cache/kokkos-sources" --strip-components=2 --wildcards \
    --no-wildcards-match-slash '*/packages/kokkos' '*/packages/kokkos-kernels'
}

# build_kokkos PREFIX CMAKE_OPTION...
build_kokkos() {
  local prefix=$1 package
  shift
  [[ -e $prefix/done ]] && return
  get_kokkos_sources
  rm -rf "$prefix"
  mkdir -p "$prefix"
  for package in kokkos kokkos-kernels; do
    say "Building $package into $prefix"
    quietly "$prefix/$package.log" cmake -G Ninja -S "$cache/kokkos-sources/$package" \
      -B "$prefix/build/$package" -DCMAKE_INSTALL_PREFIX="$prefix" -DKokkos_ROOT="$prefix" \
      -DCMAKE_BUILD_TYPE=Release -DCMAKE_CXX_STANDARD=17 -DCMAKE_POSITION_INDEPENDENT_CODE=ON \
      -DKokkos_ENABLE_OPENMP=ON -DKokkos_ENABLE_SERIAL=ON \
      -DKokkosKernels_ADD_DEFAULT_ETI=OFF -DKokkosKernels_INST_DOUBLE=OFF "$@"
    quietly "$prefix/$package.log" cmake --build "$prefix/build/$package" --target install -j "$(nproc)"
  done
  rm -r "$prefix/build"
  touch "$prefix/done"
}

# Exports Kokkos_ROOT, unless the user has set it.
get_default_kokkos() {
  [[ -n ${Kokkos_ROOT:-} ]] && return
  build_kokkos "$cache/kokkos-openmp"
  export Kokkos_ROOT=$cache/kokkos-openmp
}
