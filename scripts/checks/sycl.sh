# shellcheck shell=bash
# Runs the GPU code path on a CPU, through Kokkos's SYCL back end, in sub-groups of 16, 32 and 64
# lanes. CI runs only the unit tests, with 16 lanes and in two scalar types.
source scripts/lib/check.sh
source scripts/lib/outside.sh
source scripts/lib/presets.sh
source scripts/lib/sycl.sh

[[ $(uname -m) == x86_64 ]] || excuse_check "Intel's compiler needs an x86 CPU"
get_sycl_compiler
get_kokkos_for sycl
export ONEAPI_DEVICE_SELECTOR=opencl:cpu
# In this mode a sub-group holds several Kokkos threads, as it can on a GPU.
export CL_CONFIG_CPU_SUB_GROUP_CONSTRUCTION=-1
preset=sycl configure sycl -DCMAKE_CXX_FLAGS="$two_scalars"
require_kokkos_kernels sycl

# run_suites LANES FILTER PROGRAM...: runs all of a program's tests in one process, since the SYCL
# runtime is slow to start.
run_suites() {
  local lanes=$1 filter=$2 program
  shift 2
  use_sycl_lanes "$lanes"
  for program; do
    say "Running $program in sub-groups of $lanes"
    quietly "build/sycl/$program-$lanes.log" env SKINNYQR_EXPECTED_LANES="$lanes" \
      "build/sycl/unit_tests/$program" --gtest_filter="$filter" --gtest_brief=1
    grep -E '^\[ +(PASSED|SKIPPED) +\] [0-9]+ tests?\.' "build/sycl/$program-$lanes.log"
  done
}

if [[ -n ${CI:-} ]]; then
  build sycl unit_tests
  run_suites 16 '-Large.*:*100000*:*EveryCondition*:*RandomTrees*' unit_tests
  run_tests sycl -R '^Bits\.' # this Kokkos has no OpenMP, but the LAPACK has
else
  build sycl
  for lanes in 64 32 16; do run_suites "$lanes" '*' unit_tests usage_tests; done
  run_tests sycl -R '^(Bits|Example|Release)\.'
  run_benchmarks_once sycl
  build_outside sycl -DCMAKE_CXX_COMPILER=icpx
  run_outside sycl
fi
