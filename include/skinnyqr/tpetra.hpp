// skinnyqr on Tpetra's vectors and multivectors, which bring their own execution space and
// communicator. Small matrices are Teuchos's, and must have their size already; a std::vector is
// resized. Link skinnyqr::trilinos.
#pragma once

#include <skinnyqr/tpetra/accumulator.hpp>
#include <skinnyqr/tpetra/basis.hpp>
#include <skinnyqr/tpetra/calls.hpp>
#include <skinnyqr/tpetra/tsqr_adaptor.hpp>
