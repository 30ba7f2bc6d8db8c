#include "multivectors.hpp"

template class skinnyqr::BelosOrthoManager<double, MV, Tpetra::Operator<double>>;
SKINNYQR_REGISTER_WITH_BELOS(double, MV, Tpetra::Operator<double>)
