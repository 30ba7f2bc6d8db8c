# shellcheck shell=bash
# A tuned build must give a clear error on an emulated older CPU.
source scripts/lib/check.sh

[[ $(uname -m) == x86_64 ]] || excuse_check "this check emulates an x86 CPU"
grep -qw avx /proc/cpuinfo || excuse_check "this CPU is no newer than the emulated one"
install_packages qemu-user
configure_default
build default example_regression
output=$(qemu-x86_64 -cpu Nehalem build/default/examples/example_regression 2>&1) &&
  fail "a tuned build ran on an older CPU"
grep -F SKINNYQR_NATIVE <<<"$output" || fail "an older CPU gave: $output"
