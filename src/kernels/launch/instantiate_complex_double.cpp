// Compiles the tall kernels for complex double.
#include "kernels/launch/instantiate.hpp"

SKINNYQR_INSTANTIATE_KERNELS(std::complex<double>)
