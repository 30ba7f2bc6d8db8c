#include "multivectors.hpp"

template class skinnyqr::AnasaziOrthoManager<double, MV, Tpetra::Operator<double>>;
