#include "multivectors.hpp"

template class skinnyqr::TsqrAdaptor<MV>;
