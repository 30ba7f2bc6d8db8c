# shellcheck shell=bash
# The unit tests at each width of a pack (a SIMD vector), one of them compiled by Clang.
source scripts/lib/check.sh

install_packages clang libomp-dev
get_default_kokkos
widths=(16 32 64)
[[ -z ${CI:-} ]] || widths=(32 64) # the sanitize check covers 16
for bytes in "${widths[@]}"; do
  options=(-DSKINNYQR_HOST_PACK_BYTES="$bytes")
  case $bytes in
    16) options+=(-DSKINNYQR_NATIVE=OFF) ;;
    32) options+=(-DCMAKE_CXX_COMPILER=clang++ -DCMAKE_CXX_FLAGS="-Wno-unknown-warning-option$two_scalars") ;;
  esac
  configure "pack-$bytes" "${lean[@]}" "${options[@]}"
  build "pack-$bytes" unit_tests
  run_tests "pack-$bytes" -L unit "${quick[@]}"
done
