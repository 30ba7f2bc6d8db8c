/// @file
/// Includes the whole core library. MPI, Trilinos and C have headers of their own.

/// @mainpage
/// skinnyqr is a C++17 library on Kokkos for the QR factorization of tall and very skinny matrices,
/// and for least squares, the SVD and block orthogonalization. Include `<skinnyqr/skinnyqr.hpp>`,
/// and use the namespace `skinnyqr`.
///
/// Each call states its cost in passes. A pass is one read of the tall matrix, ending in one small
/// reduction. types.hpp gives the rules that all calls share. The manual, in the folder `docs` of
/// the source, has examples and edge cases.
///
/// | For | See |
/// |---|---|
/// | R without Q, and the matrix rank | factor.hpp |
/// | Least squares | least_squares.hpp |
/// | The SVD and PCA | svd.hpp |
/// | An explicit Q, and block Krylov steps | orthonormalize.hpp |
/// | Q as Householder reflectors | householder.hpp |
/// | Products and Gram matrices | products.hpp, gram.hpp |
/// | Rows that arrive in batches | skinnyqr::Accumulator |
/// | Workspace for repeated calls | skinnyqr::Plan |
/// | Options and results | skinnyqr::Options, skinnyqr::Result, types.hpp |
/// | MPI | skinnyqr::Distributed |
/// | Tpetra | tpetra.hpp |
/// | Belos and Stratimikos | belos_solvers.hpp, belos.hpp, stratimikos.hpp |
/// | Anasazi | lobpcg.hpp, block_krylov_schur.hpp, block_davidson.hpp, anasazi.hpp |
/// | C and Fortran | skinnyqr.h, skinnyqr_mpi.h |
/// | Version macros | version.h |
#pragma once

#include <skinnyqr/accumulator.hpp>
#include <skinnyqr/factor.hpp>
#include <skinnyqr/gram.hpp>
#include <skinnyqr/householder.hpp>
#include <skinnyqr/least_squares.hpp>
#include <skinnyqr/orthonormalize.hpp>
#include <skinnyqr/plan.hpp>
#include <skinnyqr/products.hpp>
#include <skinnyqr/svd.hpp>
#include <skinnyqr/types.hpp>
