# shellcheck shell=bash
# What all the scripts share: go to the checkout, get the tools, configure and build.

cd "$(dirname "${BASH_SOURCE[0]}")/../.." || exit
source scripts/lib/messages.sh
source scripts/lib/debian.sh
source scripts/lib/registries.sh
source scripts/lib/kokkos.sh

export CCACHE_DIR=$cache/ccache CCACHE_BASEDIR=$PWD CCACHE_NOHASHDIR=1
jobs=$(nproc)
# A command prefix for the build tools. A configuration that builds in the Debian 13 tree sets it to
# in_trixie (debian.sh).
inside=()
# The targets that scripts/run builds. They include all that an install needs.
# shellcheck disable=SC2034
targets_of_run=(headline skinnyqr_libraries)

get_tools() {
  install_packages g++ cmake ninja-build ccache git libopenblas-openmp-dev libgtest-dev \
    libbenchmark-dev debian-archive-keyring xz-utils bzip2
}

# configure NAME CMAKE_OPTION...: configures build/NAME, from scratch if it was made on another CPU.
# $preset may name a CMake preset other than the default.
configure() {
  local folder=build/$1 cpu
  shift
  cpu=$(grep -m 3 -E '^(model name|flags|Features|CPU part)' /proc/cpuinfo | cksum)
  if [[ -d $folder && $(cat "$folder/cpu" 2>/dev/null) != "$cpu" ]]; then
    say "$folder was not made for this CPU; building it again"
    rm -rf "$folder"
  fi
  mkdir -p "$folder"
  echo "$cpu" >"$folder/cpu"
  # These groups shorten CI's builds. cmake/unity.cmake explains them.
  local groups='tests;library'
  # These folders compile the library as users do, and so share their objects in ccache.
  [[ ! $folder =~ ^build/(default|builds-(run|mpicxx|language)) ]] || groups=tests
  [[ ! $folder =~ ^build/lint ]] || groups+=';unlinked'
  # SYCL is excepted, since its CPU runtime gives an unoptimized kernel only 8 lanes on AVX2.
  if [[ $* == *SKINNYQR_SAMPLE_SCALARS* || $folder =~ ^build/(trilinos|wheel) ]] && [[ $folder != build/sycl ]]; then
    groups+=';unsampled'
  fi
  [[ ! $folder =~ ^build/(trilinos|kokkos-4|builds-haswell|wheel) ]] || groups+=';light'
  [[ ! $folder =~ ^build/(cuda|cuda-link|hip|sycl)$ ]] || groups+=';host'
  # Outside CI only the tests of a GPU preset are grouped, since GPU compilers are slow on each
  # source.
  [[ -n ${CI:-} ]] || groups=${preset:+tests}
  local options=(-DSKINNYQR_WARNINGS_AS_ERRORS="${CI:-OFF}" -DSKINNYQR_UNITY_GROUPS="$groups")
  command -v ccache >/dev/null && options+=(-DCMAKE_CXX_COMPILER_LAUNCHER=ccache)
  command -v ninja >/dev/null && options+=(-G Ninja)
  say "Configuring $folder"
  quietly "$folder/configure.log" "${inside[@]}" cmake --preset "${preset:-default}" -B "$folder" "${options[@]}" "$@"
}

# build NAME [TARGET...]
build() {
  local folder=build/$1
  shift
  say "Building $folder"
  "${inside[@]}" cmake --build "$folder" -j "$jobs" --target "${@:-all}"
}

# run_tests NAME CTEST_OPTION...: runs several tests at once, so idle OpenMP threads must not spin.
run_tests() {
  local folder=build/$1
  shift
  "${inside[@]}" env OMP_PROC_BIND=false OMP_WAIT_POLICY=passive ctest --test-dir "$folder" \
    -j "$jobs" --output-on-failure --no-tests=error --timeout 900 "$@"
}

configure_default() {
  get_tools
  get_default_kokkos
  configure default
}

pin_threads() { export OMP_PROC_BIND=${OMP_PROC_BIND:-spread} OMP_PLACES=${OMP_PLACES:-threads}; }

# Makes OpenBLAS use its best kernels for this CPU, so that comparisons with it are fair. Otherwise
# it falls back to slow kernels on a CPU that is newer than itself, and the environment may name
# narrower kernels than the CPU supports.
choose_peer_kernels() {
  if grep -qsw avx512vl /proc/cpuinfo; then
    export OPENBLAS_CORETYPE=SkylakeX
  elif grep -qsw avx2 /proc/cpuinfo; then
    export OPENBLAS_CORETYPE=Haswell
    if grep -qs AuthenticAMD /proc/cpuinfo; then OPENBLAS_CORETYPE=Zen; fi
  fi
}
