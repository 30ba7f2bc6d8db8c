# shellcheck shell=bash
# The tests and the headline benchmark (perf_tests/headline.cpp), with MKL as the LAPACK.
source scripts/lib/check.sh

get_default_kokkos
get_python_packages "$cache/mkl" mkl
libraries=("$cache"/mkl/lib/libmkl_rt.so.*)
export MKL_THREADING_LAYER=GNU
configure mkl -DSKINNYQR_LAPACK_LIBRARIES="${libraries[0]}"
build mkl
run_tests mkl "${quick[@]}"
pin_threads
build/mkl/perf_tests/headline
