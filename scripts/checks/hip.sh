# shellcheck shell=bash
# Compiles for gfx942 with Kokkos 4, and holds the kernels to their registers.
source scripts/lib/check.sh
source scripts/lib/gpu_headers.sh

install_packages python3
unpack_packages "$cache/sid-trilinos" sid main libtrilinos-kokkos-dev libtrilinos-kokkos-kernels-dev ||
  skip "Kokkos 4 cannot be downloaded from Debian unstable"
cat "$cache/sid-trilinos/versions"
get_trixie
make_gpu_headers "$cache/sid-trilinos" HIP AMD_GPU AMD_GFX942
inside=(in_trixie)
configure hip -DSKINNYQR_ENABLE_C=OFF -DSKINNYQR_REQUIRE_DEVICE=HIP -DKokkos_ROOT="$cache/headers-HIP" \
  -DCMAKE_CXX_COMPILER=hipcc -DCMAKE_CXX_FLAGS=--offload-arch=gfx942 -DCMAKE_CXX_COMPILER_LAUNCHER=
compile_for_gpu hip

# Nothing links here, so compare what a user's program needs with what the library defines.
needed=$(find build/hip -name every_call.cpp.o -exec nm -uj {} + | grep skinnyqr | sort -u)
undefined=$(comm -23 - <(find build/hip/src -name '*.o' -exec nm -j --defined-only {} + | sort -u) <<<"$needed")
[[ -z $undefined ]] || fail "the library lacks: $(c++filt <<<"$undefined")"
say "The library defines all $(wc -l <<<"$needed") skinnyqr symbols that every_call.cpp needs"
