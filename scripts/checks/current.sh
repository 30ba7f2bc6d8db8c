# shellcheck shell=bash
# The tests on Kokkos 5 without Kokkos-Kernels, with no deprecated API.
source scripts/lib/check.sh

get_current_kokkos
get_trixie
root=$cache/sid-kokkos/usr
libraries=$root/lib/$(g++ -print-multiarch)
# The CMake package of Debian's Kokkos expects to be in /usr, and names two archives that Debian
# does not ship.
sed -i "s|\"/usr/include/kokkos|\"$root/include/kokkos|" "$libraries/cmake/Kokkos/KokkosTargets.cmake"
for archive in algorithms simd; do
  echo '!<arch>' >"$libraries/libkokkos$archive.a"
done
inside=(in_trixie)
options=(-DKokkos_ROOT="$root" -DCMAKE_CXX_FLAGS="-Werror=deprecated-declarations$two_scalars")
if [[ -n ${CI:-} ]]; then
  # Of the three SIMD widths, the sanitize check covers 16 bytes and scripts/test the CPU's own.
  # This check covers the third.
  if grep -qw avx512f /proc/cpuinfo; then bytes=32; else bytes=64; fi
  configure current "${options[@]}" "${lean[@]}" -DSKINNYQR_HOST_PACK_BYTES=$bytes
  build current unit_tests
  run_tests current -L unit
else
  configure current "${options[@]}"
  build current
  run_tests current -E '^Package\.(FromGit|Subdirectory)'
fi
