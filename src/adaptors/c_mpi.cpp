// The C functions that take a communicator.
#include <skinnyqr/skinnyqr_mpi.h>

#include "adaptors/c_mpi_seam.hpp"

namespace skinnyqr::impl {

std::shared_ptr<Communicator> make_mpi_communicator(MPI_Comm communicator);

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
  // The conversion aborts unless MPI is running. The other function then says what is wrong.
  int started = 0, finished = 0;
  MPI_Initialized(&started);
  MPI_Finalized(&finished);
  return skinnyqr_plan_create_mpi(
      started != 0 && finished == 0 ? MPI_Comm_f2c(communicator) : MPI_COMM_NULL, created, message);
}

}  // namespace skinnyqr::impl
