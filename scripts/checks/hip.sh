# shellcheck shell=bash
# Links for gfx942 with Kokkos 4.5, and checks the kernels' use of registers.
source scripts/lib/check.sh
source scripts/lib/hip.sh
source scripts/lib/linked.sh

use_hip
[[ -n ${CI:-} ]] || get_rocsolver
configure hip
require_kokkos_kernels hip
link_for_gpu hip -DCMAKE_CXX_COMPILER=hipcc -DCMAKE_CXX_FLAGS=--offload-arch=gfx942
grep -aq amdgcn-amd-amdhsa--gfx942 build/hip/outside/every_call || fail "the outside program has no code for gfx942"

if [[ -z ${CI:-} ]]; then
  require_peer hip ROCSOLVER
else # rocSOLVER's libraries are too large for CI, so gpu_peers.cpp is only compiled.
  unpack_packages "$cache/rocsolver-headers" trixie main libroc{solver,blas}-dev || fail "cannot download rocSOLVER"
  "${inside[@]}" hipcc -fsyntax-only --cuda-host-only --offload-arch=gfx942 -std=c++17 -Wall -Wextra -Werror \
    -Wno-unused-command-line-argument -DSKINNYQR_HAVE_ROCSOLVER -Iinclude -Iunit_tests \
    -isystem "$Kokkos_ROOT/include" -isystem "$cache/rocsolver-headers/usr/include" perf_tests/gpu_peers.cpp
fi
