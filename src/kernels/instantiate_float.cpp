#include "kernels/instantiate.hpp"

SKINNYQR_INSTANTIATE_KERNELS(float)
