# shellcheck shell=bash
# Checks the kinds of build that are common on clusters. In CI the CUDA builds compile only two
# sources.
source scripts/lib/check.sh
source scripts/lib/cuda.sh
source scripts/lib/outside.sh
source scripts/lib/presets.sh

install_after_run() {
  get_default_kokkos
  configure builds-run
  build builds-run "${targets_of_run[@]}"
  build_outside builds-run
  run_outside builds-run
}

# kernel_target NAME: prints the instruction sets and the tuning that g++ derives from the kernels'
# flags in build/NAME.
kernel_target() {
  local flags
  mapfile -t flags < <(grep '"command".*instantiate_double' "build/$1/compile_commands.json" |
    grep -oE ' -m[^ ]+' | tr -d ' ')
  g++ "${flags[@]}" -Q --help=target
}

kernel_line() { OMP_PROC_BIND=false "build/$1/outside/every_call" | grep 'host kernels:'; }

# Checks two cases at once: a static Kokkos that is not position-independent, and a Kokkos that
# brings its own -march and -mtune.
kokkos_for_haswell() {
  if ! grep -qw avx2 /proc/cpuinfo; then
    excuse builds/haswell "this CPU cannot run a Kokkos for Haswell"
    return
  fi
  get_kokkos_4_for_host
  # These are the options of the check kokkos-4, so the objects are already in ccache.
  configure builds-haswell -DKokkos_ROOT="$Kokkos_ROOT" -DCMAKE_CXX_FLAGS="$two_scalars"
  if [[ -n ${CI:-} ]]; then build builds-haswell skinnyqr_libraries; else build builds-haswell; fi
  build_outside builds-haswell
  run_outside builds-haswell
  [[ -n ${CI:-} ]] || run_tests builds-haswell -R '^(CInterface|Factor)'

  diff <(kernel_target builds-run) <(kernel_target builds-haswell) ||
    fail "Kokkos's flags have changed what the kernels are compiled for"
  kernel_line builds-haswell
  [[ $(kernel_line builds-haswell | sed 's/(.*)//') == "$(kernel_line builds-run | sed 's/(.*)//')" ]] ||
    fail "the kernels are not those of the default build"

  # With SKINNYQR_NATIVE off, the kernels must use and report Kokkos's instruction set.
  configure builds-inherited -DKokkos_ROOT="$Kokkos_ROOT" -DSKINNYQR_NATIVE=OFF
  grep -q 'host_pack_bytes = 32' build/builds-inherited/src/portability/build_config.hpp ||
    fail "the packs do not follow Kokkos's instruction set"
}

# build_for_cuda NAME CMAKE_OPTION...: builds and inspects the result, but does not run it.
build_for_cuda() {
  local name=$1 objects=src/CMakeFiles/skinnyqr
  shift
  preset=cuda-h100 configure "$name" "$@" -DCMAKE_CXX_COMPILER_LAUNCHER=
  build "$name" "$objects"_{kernels.dir/kernels/launch/instruction_set,objects.dir/memory/device}.cpp.o
  cuobjdump --list-elf "build/$name/${objects}_objects.dir/memory/device.cpp.o" | grep -E 'sm_[89]0' ||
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
  get_kokkos_for cuda-h100
  OMPI_CXX=$Kokkos_ROOT/bin/nvcc_wrapper build_for_cuda builds-mpicxx -DCMAKE_CXX_COMPILER=mpicxx \
    -DSKINNYQR_ENABLE_MPI=ON
}

kokkos_as_cmake_language() {
  if [[ -n ${SKINNYQR_KOKKOS_AS_LANGUAGE:-} ]]; then # the user's own Kokkos, for CUDA 11.8
    get_cuda_11
    Kokkos_ROOT=$SKINNYQR_KOKKOS_AS_LANGUAGE build_for_cuda builds-language-11 -DCMAKE_CXX_COMPILER=g++-11
    return
  fi
  local options=(-DKokkos_ENABLE_COMPILE_AS_CMAKE_LANGUAGE=ON -DCMAKE_CUDA_ARCHITECTURES=90)
  if [[ -n ${CI:-} ]]; then # CI links nothing here, so Kokkos need only be configured
    export Kokkos_ROOT=$cache/kokkos-language-unbuilt
    quietly "$Kokkos_ROOT.log" cmake -G Ninja -S "$cache/kokkos-4-sources/kokkos" -B "$Kokkos_ROOT" \
      -DCMAKE_CXX_STANDARD=17 -DKokkos_ENABLE_{CUDA,OPENMP,SERIAL}=ON -DKokkos_ARCH_HOPPER90=ON "${options[@]}"
  else
    get_kokkos_for cuda-h100 "${options[@]}"
  fi
  build_for_cuda builds-language
}

install_after_run
kokkos_for_haswell
get_cuda_12
mpicxx_around_nvcc_wrapper
kokkos_as_cmake_language
