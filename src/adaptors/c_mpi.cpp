// The C functions of libskinnyqr_c_mpi, which make a plan from an MPI communicator.
#include <skinnyqr/skinnyqr_mpi.h>

#include "adaptors/c_mpi_seam.hpp"

namespace skinnyqr::impl {

std::shared_ptr<Communicator> make_mpi_communicator(MPI_Comm communicator);

// This library has its own copy of mpi_communicator.cpp, which calls join_messages. libskinnyqr_c
// exports only names that start with skinnyqr_, so the call is forwarded through such a name.
void join_messages(const void* earlier, void* later) noexcept {
  skinnyqr_impl_join_messages(earlier, later);
}

extern "C" int skinnyqr_plan_create_mpi(MPI_Comm communicator, skinnyqr_plan** created,
                                        char* message) {
  const MakeCommunicator make_communicator = [communicator] {
    return make_mpi_communicator(communicator);
  };
  return skinnyqr_impl_plan_create("plan_create_mpi", &make_communicator, created, message);
}

extern "C" int skinnyqr_plan_create_mpi_fortran(MPI_Fint communicator, skinnyqr_plan** created,
                                                char* message) {
  // MPI_Comm_f2c aborts unless MPI is running. In that case skip the conversion, and let
  // skinnyqr_plan_create_mpi report the fault.
  int started = 0, finished = 0;
  MPI_Initialized(&started);
  MPI_Finalized(&finished);
  return skinnyqr_plan_create_mpi(
      started != 0 && finished == 0 ? MPI_Comm_f2c(communicator) : MPI_COMM_NULL, created, message);
}

}  // namespace skinnyqr::impl
