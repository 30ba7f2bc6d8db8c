// Type names for this folder. This file has no includes, so that the header under test must include
// all that its templates need.
#pragma once

using Space = Kokkos::DefaultExecutionSpace;
using Matrix = Kokkos::View<double**>;
using Vector = Kokkos::View<double*>;
using Indices = Kokkos::View<int*>;
