# shellcheck shell=bash disable=SC2034 # The checks use the variables.
# What the files in scripts/checks share.
source scripts/lib/build.sh

# What depends on neither the compiler nor Kokkos runs in the default configuration alone.
quick=(-E '^(Large|Package)\.')
lean=(-DSKINNYQR_BUILD_BENCHMARKS=OFF -DSKINNYQR_ENABLE_C=OFF)
two_scalars=${CI:+ -DSKINNYQR_SAMPLE_SCALARS}

skip() {
  say "SKIPPED: $*"
  exit 0
}

get_current_kokkos() {
  unpack_packages "$cache/sid-kokkos" sid main libkokkos-dev libkokkos5.2 ||
    skip "Kokkos 5 cannot be downloaded from Debian unstable"
  cat "$cache/sid-kokkos/versions"
}

get_tools
