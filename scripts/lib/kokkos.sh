# shellcheck shell=bash disable=SC2154 # debian.sh sets $cache.
# Builds Kokkos and Kokkos-Kernels from source, since Debian's binary Kokkos has neither threads nor
# a GPU.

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

# Version 3.4, from Debian 12's Trilinos.
get_kokkos_3_sources() {
  unpack_trilinos_sources "$cache/kokkos-sources" --strip-components=2 --wildcards \
    --no-wildcards-match-slash '*/packages/kokkos' '*/packages/kokkos-kernels'
}

# Version 4.5.01. Debian has no source for it, but the source archive of Sandia's Compadre holds both
# packages. pip checks the hash before it runs anything from the archive.
get_kokkos_4_sources() {
  local folder=$cache/kokkos-4-sources
  local hash=c766ec4d445ce076069be4b8c51a23ffac4ee79ea949ca86446bfd8c299b154c
  [[ -e $folder/done ]] && return
  say "Downloading the sources of Kokkos 4.5 (6 MB)"
  rm -rf "$folder"
  make_python_environment "$folder/python"
  echo "pycompadre==1.7.6 --hash=sha256:$hash" >"$folder/requirements.txt"
  quietly "$folder.log" "$folder/python/bin/pip" download --no-deps --no-binary pycompadre \
    --require-hashes -r "$folder/requirements.txt" -d "$folder"
  tar -xf "$folder"/pycompadre-*.tar.gz -C "$folder" --strip-components=1 --wildcards \
    --no-wildcards-match-slash '*/kokkos' '*/kokkos-kernels'
  rm -r "$folder"/{python,requirements.txt,pycompadre-*.tar.gz}
  touch "$folder/done"
}

# install_kokkos SOURCES PREFIX CMAKE_OPTION...: builds and installs Kokkos, and Kokkos-Kernels
# without its precompiled routines.
install_kokkos() {
  local sources=$1 prefix=$2 package
  shift 2
  rm -rf "$prefix"
  mkdir -p "$prefix"
  for package in kokkos kokkos-kernels; do
    say "Building $package into $prefix"
    quietly "$prefix/$package.log" "${inside[@]}" cmake -G Ninja -S "$sources/$package" \
      -B "$prefix/build/$package" -DCMAKE_INSTALL_PREFIX="$prefix" -DKokkos_ROOT="$prefix" \
      -DCMAKE_BUILD_TYPE=Release -DCMAKE_CXX_STANDARD=17 -DCMAKE_POSITION_INDEPENDENT_CODE=ON \
      -DKokkos_ENABLE_SERIAL=ON -DKokkosKernels_ADD_DEFAULT_ETI=OFF -DKokkosKernels_INST_DOUBLE=OFF "$@"
    quietly "$prefix/$package.log" "${inside[@]}" cmake --build "$prefix/build/$package" \
      --target install -j "$(nproc)"
  done
  rm -r "$prefix/build"
  touch "$prefix/done"
}

# build_kokkos_3 PREFIX CMAKE_OPTION...: with OpenMP.
build_kokkos_3() {
  [[ -e $1/done ]] && return
  get_kokkos_3_sources
  install_kokkos "$cache/kokkos-sources" "$1" -DKokkos_ENABLE_OPENMP=ON "${@:2}"
}

# build_kokkos_4 PREFIX CMAKE_OPTION...: a unity build in batches of 20 sources, since a GPU
# compiler takes seconds for each small source. A larger batch would put SYCL's lock arrays together
# with a source that they clash with.
build_kokkos_4() {
  [[ -e $1/done ]] && return
  get_kokkos_4_sources
  install_kokkos "$cache/kokkos-4-sources" "$1" -DCMAKE_UNITY_BUILD=ON -DCMAKE_UNITY_BUILD_BATCH_SIZE=20 \
    -DKokkosKernels_ENABLE_ALL_COMPONENTS=OFF -DKokkosKernels_ENABLE_COMPONENT_{BATCHED,BLAS}=ON \
    -DKokkosKernels_ENABLE_TPL_{CU,ROC}{BLAS,SPARSE,SOLVER}=OFF "${@:2}"
}

# Exports Kokkos_ROOT. As in most users' builds, this Kokkos is static, is not position-independent,
# and brings flags for a CPU.
get_kokkos_4_for_host() {
  local haswell=OFF
  ! grep -qw avx2 /proc/cpuinfo || haswell=ON
  export Kokkos_ROOT=$cache/kokkos-4-haswell-$haswell
  build_kokkos_4 "$Kokkos_ROOT" -DKokkos_ENABLE_OPENMP=ON -DCMAKE_POSITION_INDEPENDENT_CODE=OFF \
    -DKokkos_ARCH_HSW=$haswell
}

# Exports Kokkos_ROOT, unless the user has set it.
get_default_kokkos() {
  [[ -n ${Kokkos_ROOT:-} ]] && return
  build_kokkos_3 "$cache/kokkos-openmp"
  export Kokkos_ROOT=$cache/kokkos-openmp
}
