#include "kernels/launch/instantiate.hpp"

SKINNYQR_INSTANTIATE_KERNELS(double)
