# shellcheck shell=bash
# The adaptors on Debian 12's Trilinos and MPI, with shared libraries.
source scripts/lib/check.sh
source scripts/lib/trilinos.sh

install_packages trilinos-all-dev libopenmpi-dev openmpi-bin libptscotch-dev gfortran pkg-config
configure_trilinos trilinos -DBUILD_SHARED_LIBS=ON -DSKINNYQR_ENABLE_C=ON
OMP_NUM_THREADS=1 test_trilinos trilinos
build_outside trilinos -DTRILINOS_FIRST=ON
