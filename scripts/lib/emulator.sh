# shellcheck shell=bash disable=SC2034 # The scripts that source this file use the variables.
# GoogleTest filters for running the ordinary tests on an emulated GPU.

# These tests name the host's execution space, which is the same type as the one that is emulated.
host_only_tests='Bits.*:Fences.*:FloatingPoint*:Large.*:Passes.*:Threads*:*.ForgettingAtEveryRow*'
# A sample of the tests leaves out float and complex double.
unsampled_tests='*/0.*:*/3.*'
