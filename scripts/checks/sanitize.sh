# shellcheck shell=bash
# The tests under AddressSanitizer and UBSan, by Clang.
source scripts/lib/check.sh

install_packages clang libclang-rt-dev libomp-dev
get_default_kokkos
# CI turns off UBSan's pointer checks, which take most of the compile time in the unrolled kernels.
# AddressSanitizer still watches the pointers.
sample=${CI:+ -fno-sanitize=null,alignment,pointer-overflow,object-size,vptr}$two_scalars
configure sanitize "${lean[@]}" -DCMAKE_CXX_COMPILER=clang++ -DCMAKE_BUILD_TYPE=None -DSKINNYQR_HOST_PACK_BYTES=16 \
  -DCMAKE_CXX_FLAGS="-O1 -fsanitize=address,undefined -fno-sanitize-recover=all -Wno-unknown-warning-option$sample"
# The tests on the emulator are left out, since AddressSanitizer cannot follow its fibers. CI runs
# only the unit tests.
targets=(unit_tests usage_tests) labels='unit|usage'
[[ -z ${CI:-} ]] || targets=(unit_tests) labels=unit quick=(-E '^(Large|Bits)\.')
build sanitize "${targets[@]}"
run_tests sanitize -L "$labels" "${quick[@]}"
