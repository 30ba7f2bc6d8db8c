# shellcheck shell=bash
# Runs the CUDA build in the simulator GPGPU-Sim.
source scripts/lib/check.sh

[[ -n ${GPGPUSIM_ROOT:-} ]] || excuse_check "GPGPUSIM_ROOT does not name a GPGPU-Sim; see scripts/simulate"
if [[ -n ${CI:-} ]]; then scripts/simulate answers/double; else scripts/simulate; fi

# These sources need the simulator's headers, so they are linted here, not in the lint check.
clang-tidy --quiet scripts/simulator/{estimates,wide_accesses}.cpp -- -std=c++17 -isystem "$GPGPUSIM_ROOT/libcuda" \
  -isystem "$(find "$GPGPUSIM_ROOT/build" -name cuda-sim -print -quit)" -isystem "$cache/cuda-11/include"
