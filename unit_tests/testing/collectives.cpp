// Intercepts MPI_Bcast and MPI_Allreduce through MPI's profiling interface, to count the calls.
#include "testing/collectives.hpp"

#include <mpi.h>

extern "C" int MPI_Bcast(void* data, int count, MPI_Datatype type, int root,
                         MPI_Comm communicator) {
  ++skinnyqr::testing::broadcasts;
  return PMPI_Bcast(data, count, type, root, communicator);
}

extern "C" int MPI_Allreduce(const void* from, void* to, int count, MPI_Datatype type,
                             MPI_Op operation, MPI_Comm communicator) {
  ++skinnyqr::testing::reductions;
  return PMPI_Allreduce(from, to, count, type, operation, communicator);
}
