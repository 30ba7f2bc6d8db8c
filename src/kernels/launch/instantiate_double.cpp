// Compiles the tall kernels for double.
#include "kernels/launch/instantiate.hpp"

SKINNYQR_INSTANTIATE_KERNELS(double)
