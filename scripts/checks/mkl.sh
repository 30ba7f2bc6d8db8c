# shellcheck shell=bash
# The tests and the headline table with MKL as the LAPACK.
source scripts/lib/check.sh

get_default_kokkos
if [[ ! -e $cache/mkl/done ]]; then
  make_python_environment "$cache/mkl"
  quietly "$cache/mkl.log" "$cache/mkl/bin/pip" install mkl
  touch "$cache/mkl/done"
fi
libraries=("$cache"/mkl/lib/libmkl_rt.so.*)
export MKL_THREADING_LAYER=GNU
configure mkl -DSKINNYQR_LAPACK_LIBRARIES="${libraries[0]}"
build mkl
run_tests mkl "${quick[@]}"
pin_threads
build/mkl/perf_tests/headline
