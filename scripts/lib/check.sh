# shellcheck shell=bash disable=SC2034,SC2154 # The checks use the variables, and scripts/check sets $check.
# What the files in scripts/checks share.
source scripts/lib/build.sh

# Options for the checks. `quick` leaves out tests and `lean` leaves out targets that depend on
# neither the compiler nor Kokkos, since the default configuration covers those. In CI,
# `two_scalars` limits the typed tests to double and complex float.
quick=(-E '^(Large|Package)\.')
lean=(-DSKINNYQR_BUILD_BENCHMARKS=OFF -DSKINNYQR_ENABLE_C=OFF)
two_scalars=${CI:+ -DSKINNYQR_SAMPLE_SCALARS}

# skip REASON: ends the check. In CI that is a failure.
skip() {
  [[ -z ${CI:-} ]] || fail "CI may not skip $check: $*"
  say "SKIPPED: $*"
  exit 0
}

# excuse WHAT REASON: records that WHAT was skipped because it needs a simulator that the user must
# build, or another kind of CPU. Unlike `skip`, this is allowed in CI, whose last line lists WHAT.
excuse() {
  say "SKIPPED: $2"
  echo "$1" >>"${SKINNYQR_SKIPPED:-/dev/null}"
}

# excuse_check REASON: excuses the whole check, and ends it.
excuse_check() {
  excuse "$check" "$*"
  exit 0
}

get_current_kokkos() {
  local root=$cache/sid-kokkos packages
  if [[ ! -e $root/versions ]]; then
    mapfile -t packages < <(with_dependencies sid '^libkokkos' libkokkos-dev)
    unpack_packages "$root" sid main "${packages[@]}" || skip "Kokkos cannot be downloaded from Debian unstable"
  fi
  cat "$root/versions"
}

# require_kokkos_kernels NAME
require_kokkos_kernels() {
  grep -q 'Kokkos-Kernels ON' "build/$1/configure.log" || fail "build/$1 has found no Kokkos-Kernels"
}

# run_benchmarks_once NAME: runs each benchmark at a small size, to see that it works. CI runs only
# those with 16 columns.
run_benchmarks_once() {
  local folder=build/$1
  say "Running the benchmarks of $folder once"
  quietly "$folder/once.log" env SKINNYQR_ONCE=1 SKINNYQR_ENTRIES=262144 OMP_PROC_BIND=false \
    "$folder/perf_tests/benchmarks" --benchmark_out="$folder/once.json" --benchmark_filter="${CI:+^[a-z_]+/16/}."
  python3 scripts/results.py "$folder/once.json"
}

get_tools
