// Counters of a program's MPI_Allreduce and MPI_Bcast calls. A program that reads them must also
// compile collectives.cpp.
#pragma once

namespace skinnyqr::testing {

inline int reductions = 0, broadcasts = 0;

}  // namespace skinnyqr::testing
