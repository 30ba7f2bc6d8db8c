/// @file
/// Includes all the calls and classes for Tpetra. Link `skinnyqr::trilinos`.
///
/// The calls are in tpetra/calls.hpp and tpetra/basis.hpp, and the classes are
/// skinnyqr::TpetraPlan, skinnyqr::TpetraAccumulator and skinnyqr::TsqrAdaptor.
///
/// Tall arguments are Tpetra vectors or multivectors, which supply the execution space and the
/// communicator. Small matrices are `Teuchos::SerialDenseMatrix` objects, and must already have the
/// right size. An output that is a std::vector is resized.
#pragma once

#include <skinnyqr/tpetra/accumulator.hpp>
#include <skinnyqr/tpetra/basis.hpp>
#include <skinnyqr/tpetra/calls.hpp>
#include <skinnyqr/tpetra/tsqr_adaptor.hpp>
