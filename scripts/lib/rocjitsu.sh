# shellcheck shell=bash
# Finds the user's rocjitsu, and sets the flags that compile scripts/rocjitsu/glue.cpp against its
# headers.

[[ -f ${ROCJITSU_ROOT:-}/configs/gfx942_cdna3_kmd.json ]] ||
  fail "set ROCJITSU_ROOT to the source folder of AMD's rocjitsu, with its build inside." \
    "docs/simulation.md names the version that was tried."
ROCJITSU_ROOT=$(realpath "$ROCJITSU_ROOT")
rocjitsu=$(find "$ROCJITSU_ROOT" -name librocjitsu.so -print -quit)
[[ -n $rocjitsu ]] || fail "there is no librocjitsu.so in $ROCJITSU_ROOT; build it there first"

glue_flags=(-std=c++20 -Wall -Wextra)
for headers in rocjitsu/{include,src,external_headers/hsa_headers} {util,simdojo}/include; do
  glue_flags+=(-isystem "$ROCJITSU_ROOT/lib/$headers")
done
