# shellcheck shell=bash
# The kinds of build that clusters have. In CI those with CUDA compile a sample.
source scripts/lib/check.sh
source scripts/lib/cuda.sh
source scripts/lib/outside.sh

install_after_run() {
  get_default_kokkos
  configure builds-run
  build builds-run "${targets_of_run[@]}"
  build_outside builds-run
  run_outside builds-run
}

# kernel_target NAME: the instructions and the tuning that the compiler makes of the kernels' flags.
kernel_target() {
  local flags
  mapfile -t flags < <(grep '"command".*instantiate_double' "build/$1/compile_commands.json" |
    grep -oE ' -m[^ ]+' | tr -d ' ')
  g++ "${flags[@]}" -Q --help=target
}

kernel_line() { OMP_PROC_BIND=false "build/$1/outside/every_call" | grep 'host kernels:'; }

# Two in one: a static Kokkos that is not position-independent, and that brings -march and -mtune.
kokkos_for_haswell() {
  if ! grep -qw avx2 /proc/cpuinfo; then
    say "SKIPPED: this CPU cannot run a Kokkos for Haswell"
    return
  fi
  local kokkos=$cache/kokkos-haswell-no-pic
  build_kokkos "$kokkos" -DCMAKE_POSITION_INDEPENDENT_CODE=OFF -DKokkos_ARCH_HSW=ON
  configure builds-haswell -DKokkos_ROOT="$kokkos"
  if [[ -n ${CI:-} ]]; then build builds-haswell skinnyqr_libraries; else build builds-haswell; fi
  build_outside builds-haswell
  run_outside builds-haswell
  [[ -n ${CI:-} ]] || run_tests builds-haswell -R '^(CInterface|Factor)'

  diff <(kernel_target builds-run) <(kernel_target builds-haswell) ||
    fail "Kokkos's flags have changed what the kernels are compiled for"
  kernel_line builds-haswell
  [[ $(kernel_line builds-haswell | sed 's/(.*)//') == "$(kernel_line builds-run | sed 's/(.*)//')" ]] ||
    fail "the kernels are not those of the default build"

  # With no tuning of our own, Kokkos's instruction set is the one to use and to report.
  configure builds-inherited -DKokkos_ROOT="$kokkos" -DSKINNYQR_NATIVE=OFF
  grep -q 'host_pack_bytes = 32' build/builds-inherited/src/portability/build_config.hpp ||
    fail "the packs do not follow Kokkos's instruction set"
}

# build_for_cuda NAME CMAKE_OPTION...: nothing here can run the result.
build_for_cuda() {
  local name=$1 objects=src/CMakeFiles/skinnyqr
  shift
  configure "$name" "$@" -DSKINNYQR_ENABLE_C=OFF -DSKINNYQR_REQUIRE_DEVICE=CUDA -DCMAKE_CXX_COMPILER_LAUNCHER=
  build "$name" "$objects"_{kernels.dir/kernels/launch/instruction_set,objects.dir/tuning/device}.cpp.o
  cuobjdump --list-elf "build/$name/${objects}_objects.dir/tuning/device.cpp.o" | grep sm_80 ||
    fail "$name has no code for Kokkos's GPU"
  local tuned
  tuned=$(kernel_line builds-run | awk '{ print $3 }')
  grep -aq "$tuned" "build/$name/${objects}_kernels.dir/kernels/launch/instruction_set.cpp.o" ||
    fail "$name does not compile the host kernels for $tuned"
  [[ -z ${CI:-} ]] || return 0
  build "$name" skinnyqr_libraries example_regression
  build_outside "$name" "$@"
}

mpicxx_around_nvcc_wrapper() {
  install_packages libopenmpi-dev openmpi-bin
  OMPI_CXX=$cache/kokkos-cuda/bin/nvcc_wrapper build_for_cuda builds-mpicxx \
    -DCMAKE_CXX_COMPILER=mpicxx -DKokkos_ROOT="$cache/kokkos-cuda" -DSKINNYQR_ENABLE_MPI=ON
}

# Debian's sources of Kokkos are older than Kokkos_ENABLE_COMPILE_AS_CMAKE_LANGUAGE. So unless the
# user names a real one, a copy of their CUDA build exports what Kokkos 4.5 does with that option.
kokkos_as_cmake_language() {
  local kokkos=${SKINNYQR_KOKKOS_AS_LANGUAGE:-}
  if [[ -z $kokkos ]]; then
    kokkos=$cache/kokkos-cuda-language
    rm -rf "$kokkos"
    cp -a "$cache/kokkos-cuda" "$kokkos"
    sed -i 's/_LANGUAGE:CXX/_LANGUAGE:CUDA/g; s/;-arch=sm_80//
      s/INTERFACE_LINK_OPTIONS .*/INTERFACE_LINK_OPTIONS "-fopenmp"/' "$kokkos/lib/cmake/Kokkos/KokkosTargets.cmake"
    sed -i 's/^ELSEIF(ON AND/ELSEIF(OFF AND/' "$kokkos/lib/cmake/Kokkos/KokkosConfig.cmake"
    printf 'set(%s)\n' 'Kokkos_COMPILE_LANGUAGE CUDA' 'Kokkos_CUDA_ARCHITECTURES 80' \
      >>"$kokkos/lib/cmake/Kokkos/KokkosConfig.cmake"
  fi
  build_for_cuda builds-language -DCMAKE_CXX_COMPILER=g++-11 -DKokkos_ROOT="$kokkos"
}

install_after_run
kokkos_for_haswell
get_cuda_kokkos
mpicxx_around_nvcc_wrapper
kokkos_as_cmake_language
