# shellcheck shell=bash
# The tests under AddressSanitizer and UBSan, by Clang.
source scripts/lib/check.sh

install_packages clang libclang-rt-dev libomp-dev
get_default_kokkos
# In the unrolled kernels these take most of the compiler's time. AddressSanitizer watches the pointers too.
sample=${CI:+ -fno-sanitize=null,alignment,pointer-overflow,object-size,vptr}$two_scalars
configure sanitize "${lean[@]}" -DCMAKE_CXX_COMPILER=clang++ -DCMAKE_BUILD_TYPE=None -DSKINNYQR_HOST_PACK_BYTES=16 \
  -DCMAKE_CXX_FLAGS="-O1 -fsanitize=address,undefined -fno-sanitize-recover=all -Wno-unknown-warning-option$sample"
# AddressSanitizer cannot follow the emulator's fibers. CI takes the unit tests as its sample.
targets=(unit_tests usage_tests) labels='unit|usage'
[[ -z ${CI:-} ]] || targets=(unit_tests) labels=unit quick=(-E '^(Large|Bits)\.')
build sanitize "${targets[@]}"
run_tests sanitize -L "$labels" "${quick[@]}"
