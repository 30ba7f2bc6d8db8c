# shellcheck shell=bash
# The tests on Kokkos 5 without Kokkos-Kernels, with no deprecated API.
source scripts/lib/check.sh

get_current_kokkos
get_trixie
root=$cache/sid-kokkos/usr
libraries=$root/lib/$(g++ -print-multiarch)
# Its CMake package expects to be in /usr, and names two archives that it does not ship.
sed -i "s|\"/usr/include/kokkos|\"$root/include/kokkos|" "$libraries/cmake/Kokkos/KokkosTargets.cmake"
for archive in algorithms simd; do
  echo '!<arch>' >"$libraries/libkokkos$archive.a"
done
inside=(in_trixie)
configure current -DKokkos_ROOT="$root" -DCMAKE_CXX_FLAGS="-Werror=deprecated-declarations$two_scalars"
if [[ -n ${CI:-} ]]; then
  build current unit_tests usage_tests
  run_tests current -L 'unit|usage'
else
  build current
  run_tests current -E '^Package\.(FromGit|Subdirectory)'
fi
