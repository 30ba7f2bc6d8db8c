// Compiles the tall kernels for complex float.
#include "kernels/launch/instantiate.hpp"

SKINNYQR_INSTANTIATE_KERNELS(std::complex<float>)
