# shellcheck shell=bash disable=SC2154 # build.sh sets $inside.
# Helpers for the checks that build for a GPU but cannot run the result.
source scripts/lib/outside.sh

# hold_kernels_to_their_registers NAME SCALAR...: compiles the kernels, and checks their registers
# and spills with kernel_resources.py. The build's flags must make the compiler report these.
# $meanwhile may name another target to build on the idle cores.
hold_kernels_to_their_registers() {
  local name=$1 scalar objects=()
  shift
  for scalar; do objects+=("src/CMakeFiles/skinnyqr_kernels.dir/kernels/launch/instantiate_$scalar.cpp.o"); done
  # The objects are made anew, because the report is the compiler's output.
  rm -f "${objects[@]/#/build/$name/}"
  say "Compiling the kernels for the device"
  quietly "build/$name/kernels.log" build "$name" "${objects[@]}" ${meanwhile:+"$meanwhile"}
  python3 scripts/kernel_resources.py "build/$name/kernels.log" "$@"
}

# link_for_gpu NAME OUTSIDE_OPTION...: links the library, its programs and a user's project (see
# outside.sh). CI links only some of the tests, and no example.
link_for_gpu() {
  local name=$1 targets=(all)
  shift
  [[ -z ${CI:-} ]] || targets=(workspace_tests benchmarks)
  install_packages python3
  hold_kernels_to_their_registers "$name" {,complex_}{double,float}
  quietly "build/$name/build.log" build "$name" "${targets[@]}"
  ! grep -E 'calling a (constexpr )?__host__ function' "build/$name/build.log" ||
    fail "device code calls a host function"
  build_outside "$name" "$@"
}

# require_peer NAME PEER: fails unless the benchmarks use the geqrf of the vendor's library PEER.
require_peer() {
  grep -q "geqrf from $2" "build/$1/configure.log" || fail "the benchmarks have no geqrf from $2"
}
