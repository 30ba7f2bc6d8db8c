// It includes nothing, so that each header must bring all that its templates need.
#pragma once

using Space = Kokkos::DefaultExecutionSpace;
using Matrix = Kokkos::View<double**>;
using Vector = Kokkos::View<double*>;
using Indices = Kokkos::View<int*>;
