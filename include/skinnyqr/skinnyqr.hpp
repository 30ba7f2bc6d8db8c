// All of the core library. MPI, Trilinos and C have headers of their own.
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
