// Compiles the tall kernels for float.
#include "kernels/launch/instantiate.hpp"

SKINNYQR_INSTANTIATE_KERNELS(float)
