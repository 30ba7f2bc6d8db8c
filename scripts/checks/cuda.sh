# shellcheck shell=bash
# Compiles for sm_90 with Kokkos 5, and holds the kernels to their registers.
source scripts/lib/check.sh
source scripts/lib/gpu_headers.sh

install_packages python3
PATH=$PATH:/usr/local/cuda/bin
command -v nvcc >/dev/null || fail "this check needs nvcc 12 or later on PATH"
get_current_kokkos
make_gpu_headers "$cache/sid-kokkos" CUDA HOPPER HOPPER90
configure cuda -DSKINNYQR_ENABLE_C=OFF -DSKINNYQR_REQUIRE_DEVICE=CUDA -DKokkos_ROOT="$cache/headers-CUDA" \
  -DCMAKE_CXX_COMPILER="$PWD/scripts/lib/nvcc-as-cxx" -DCMAKE_CXX_COMPILER_LAUNCHER=
compile_for_gpu cuda
