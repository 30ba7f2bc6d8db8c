#include "multivectors.hpp"

void use_belos_solvers() { skinnyqr::register_with_belos<double, MV, Tpetra::Operator<double>>(); }
