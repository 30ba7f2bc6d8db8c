# shellcheck shell=bash
# The adaptors on a static Trilinos with OpenMP and without MPI.
source scripts/lib/check.sh
source scripts/lib/trilinos.sh

get_trilinos_without_mpi
configure_trilinos trilinos-no-mpi -DTrilinos_ROOT="$cache/trilinos-without-mpi" \
  -DCMAKE_DISABLE_FIND_PACKAGE_MPI=ON
test_trilinos trilinos-no-mpi
