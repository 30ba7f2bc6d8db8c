# shellcheck shell=bash disable=SC2034,SC2154 # The checks use the variables, and scripts/check sets $check.
# What the files in scripts/checks share.
source scripts/lib/build.sh

# What depends on neither the compiler nor Kokkos runs in the default configuration alone.
quick=(-E '^(Large|Package)\.')
lean=(-DSKINNYQR_BUILD_BENCHMARKS=OFF -DSKINNYQR_ENABLE_C=OFF)
two_scalars=${CI:+ -DSKINNYQR_SAMPLE_SCALARS}

# skip REASON: ends the check. In CI that is a failure.
skip() {
  [[ -z ${CI:-} ]] || fail "CI may not skip $check: $*"
  say "SKIPPED: $*"
  exit 0
}

# excuse WHAT REASON: for what needs a simulator that is built by hand, or another kind of CPU. CI
# allows that, and names it in its last line.
excuse() {
  say "SKIPPED: $2"
  echo "$1" >>"${SKINNYQR_SKIPPED:-/dev/null}"
}

# excuse_check REASON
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

# run_benchmarks_once NAME: at a small size, to see that they work. CI takes those at 16 columns.
run_benchmarks_once() {
  local folder=build/$1
  say "Running the benchmarks of $folder once"
  quietly "$folder/once.log" env SKINNYQR_ONCE=1 SKINNYQR_ENTRIES=262144 OMP_PROC_BIND=false \
    "$folder/perf_tests/benchmarks" --benchmark_out="$folder/once.json" --benchmark_filter="${CI:+^[a-z_]+/16/}."
  python3 scripts/results.py "$folder/once.json"
}

get_tools
