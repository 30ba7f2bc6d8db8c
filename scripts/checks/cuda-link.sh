# shellcheck shell=bash
# Links the library, its programs and an outside one with CUDA 11.
source scripts/lib/check.sh
source scripts/lib/cuda.sh
source scripts/lib/outside.sh

get_cuda_kokkos
options=(-DKokkos_ROOT="$cache/kokkos-cuda" -DCMAKE_CXX_COMPILER=g++-11) targets=(all)
configure cuda-link "${options[@]}" -DSKINNYQR_ENABLE_C=OFF -DSKINNYQR_REQUIRE_DEVICE=CUDA \
  -DCMAKE_CXX_COMPILER_LAUNCHER=
[[ -z ${CI:-} ]] ||
  targets=(example_regression perf_tests/CMakeFiles/contenders.dir/{baselines,gpu_peers}.cpp.o)
build cuda-link "${targets[@]}"
vector_code=$(objdump -d build/cuda-link/src/CMakeFiles/skinnyqr_kernels.dir/kernels/launch/*.o |
  grep -cE 'v?(fn?madd...|mul)pd|fmla') ||
  fail "the host kernels lost their vector code"
say "$vector_code packed multiplications in the host code"

build_outside cuda-link -DCMAKE_CXX_COMPILER=g++-11

# The simulator's shim needs this toolkit's headers, so the lint check cannot read it.
install_packages clang-tidy
clang-tidy --quiet scripts/simulator/runtime_shim.cpp -- -std=c++17 -isystem "$CUDA_ROOT/include"
