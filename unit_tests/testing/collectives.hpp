// Counts a program's MPI_Allreduce and MPI_Bcast. One of its sources must be collectives.cpp.
#pragma once

namespace skinnyqr::testing {

inline int reductions = 0, broadcasts = 0;

}  // namespace skinnyqr::testing
