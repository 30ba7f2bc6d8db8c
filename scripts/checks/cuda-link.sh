# shellcheck shell=bash
# Links for sm_90 with CUDA 12 and Kokkos 4.5, and checks the kernels' use of registers.
source scripts/lib/check.sh
source scripts/lib/cuda.sh
source scripts/lib/linked.sh
source scripts/lib/presets.sh

get_cuda_12
get_kokkos_for cuda-h100
export NVCC_APPEND_FLAGS='-Xptxas -v -Werror cross-execution-space-call'
preset=cuda-h100 configure cuda-link -DCMAKE_CXX_COMPILER_LAUNCHER=
require_kokkos_kernels cuda-link
require_peer cuda-link CUSOLVER
link_for_gpu cuda-link
cuobjdump --list-elf build/cuda-link/outside/every_call | grep -c sm_90 >/dev/null ||
  fail "the outside program has no code for sm_90"
vector_code=$(objdump -d build/cuda-link/src/CMakeFiles/skinnyqr_kernels.dir/kernels/launch/*.o |
  grep -cE 'v?(fn?madd...|mul)pd|fmla') ||
  fail "the host kernels lost their vector code"
say "$vector_code packed multiplications in the host code"

# runtime_shim.cpp needs the headers of a CUDA toolkit, so it is linted here, not in the lint check.
install_packages clang-tidy
clang-tidy --quiet scripts/simulator/runtime_shim.cpp -- -std=c++17 -isystem "$CUDA_ROOT/include"
