# shellcheck shell=bash
# The CUDA build in a simulator.
source scripts/lib/check.sh

[[ -n ${GPGPUSIM_ROOT:-} ]] || excuse_check "GPGPUSIM_ROOT does not name a GPGPU-Sim; see scripts/simulate"
if [[ -n ${CI:-} ]]; then scripts/simulate answers/double; else scripts/simulate; fi
