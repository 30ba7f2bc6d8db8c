# shellcheck shell=bash
# Runs the HIP build on rocjitsu, AMD's GPU emulator.
source scripts/lib/check.sh

[[ -n ${ROCJITSU_ROOT:-} ]] || excuse_check "ROCJITSU_ROOT does not name a rocjitsu; see scripts/mi300x"
if [[ -n ${CI:-} ]]; then scripts/mi300x --once 'answers/double|time/tsqr/8'; else scripts/mi300x --once; fi

# glue.cpp needs rocjitsu's headers and Debian 13's C++ library, so it is linted here, not in the
# lint check.
source scripts/lib/rocjitsu.sh
unpack_packages "$cache/clang-tidy-17" trixie main clang-tidy-17 || fail "cannot download clang-tidy"
in_trixie "$cache/clang-tidy-17/usr/lib/llvm-17/bin/clang-tidy" --quiet scripts/rocjitsu/glue.cpp -- \
  "${glue_flags[@]}" -resource-dir "$(in_trixie clang-17 -print-resource-dir)"
