# shellcheck shell=bash disable=SC2154 # build.sh sets $inside.
# What the checks share that build for a GPU and cannot run the result.
source scripts/lib/outside.sh

# hold_kernels_to_their_registers NAME SCALAR...: the compiler must have been told to report them.
# $meanwhile may name a target for the idle cores.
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

# link_for_gpu NAME OUTSIDE_OPTION...: the library, its programs and an outside project. CI takes a
# sample of the tests, and no example.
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

# require_peer NAME PEER
require_peer() {
  grep -q "geqrf from $2" "build/$1/configure.log" || fail "the benchmarks have no geqrf from $2"
}
