# shellcheck shell=bash
# Compiles for sm_90 with Kokkos 5 and the newest CUDA, which Kokkos 4.5 does not support. CI
# compiles only the kernels in double and the library's other sources.
source scripts/lib/check.sh
source scripts/lib/gpu_headers.sh
source scripts/lib/linked.sh

install_packages python3
PATH=$PATH:/usr/local/cuda/bin
command -v nvcc >/dev/null || fail "this check needs nvcc 12 or later on PATH"
get_current_kokkos
make_cuda_package "$cache/sid-kokkos/usr/include/kokkos" "$cache/headers-CUDA"
preset=cuda-h100 configure cuda -DKokkos_ROOT="$cache/headers-CUDA" \
  -DCMAKE_CXX_COMPILER="$PWD/scripts/lib/nvcc-as-cxx" -DCMAKE_CXX_COMPILER_LAUNCHER=
if [[ -n ${CI:-} ]]; then
  meanwhile=skinnyqr_objects hold_kernels_to_their_registers cuda double
  return
fi
hold_kernels_to_their_registers cuda {,complex_}{double,float}
mapfile -t targets < <(ninja -C build/cuda -t targets all | cut -d: -f1 |
  grep -E '^(src|unit_tests|perf_tests|examples)/.*\.o$' | grep -v wrong_types) # which must not compile
quietly build/cuda/build.log build cuda "${targets[@]}"
