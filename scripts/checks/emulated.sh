# shellcheck shell=bash
# The ordinary tests on the GPU's code path, on emulated devices of several sizes. In CI each test
# runs on one of them, in two of the scalar types.
source scripts/lib/check.sh
source scripts/lib/emulator.sh

configure_default
build default suites_on_emulator
devices=({h100,mi300x}:{8,38,114,132,304} h100-40k:132 radeon:38 intel-max:128)
left_out=$host_only_tests${CI:+:$unsampled_tests}

# run_on SHARDS SHARD DEVICE
run_on() {
  local log=build/default/emulated-$3.log
  if GTEST_TOTAL_SHARDS=$1 GTEST_SHARD_INDEX=$(($2 % $1)) SKINNYQR_EMULATE=$3 OMP_NUM_THREADS=1 \
    OMP_PROC_BIND=false build/default/unit_tests/suites_on_emulator --gtest_brief=1 \
    --gtest_filter="-$left_out" >"$log" 2>&1; then
    echo "$3: $(grep -E '^\[ +(PASSED|SKIPPED) +\] [0-9]+ tests?\.' "$log" | paste -sd ' ')"
  else
    echo "$3 FAILED:"
    tail -n 60 "$log"
    return 1
  fi
}
export -f run_on
export left_out

shards=1
[[ -z ${CI:-} ]] || shards=${#devices[@]}
for index in "${!devices[@]}"; do echo "$shards $index ${devices[index]}"; done |
  xargs -P "$jobs" -L 1 bash -c 'run_on "$@"' bash || fail "a test failed on an emulated GPU"
