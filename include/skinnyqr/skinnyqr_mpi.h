/** @file
 * The C interface for matrices whose rows are distributed over MPI ranks. Link
 * `skinnyqr::c_mpi`. */
#ifndef SKINNYQR_MPI_H
#define SKINNYQR_MPI_H

#include <mpi.h>
#include <skinnyqr/skinnyqr.h>

#ifdef __cplusplus
extern "C" {
#endif

/** Makes a plan that holds an MPI communicator, without communicating.
 *
 * A call that has this plan in its options is collective. Its m counts this MPI rank's rows, and
 * all MPI ranks receive the same small results and the same return code. Creating an accumulator
 * and appending to it remain local.
 * @param communicator The communicator, which must outlive the calls.
 * @param created Receives the plan. Free it with skinnyqr_plan_destroy(), which may be called after
 *   MPI_Finalize.
 * @param message Null, or receives the description of a failure.
 * @return SKINNYQR_OK, or the code of the failure. */
int skinnyqr_plan_create_mpi(MPI_Comm communicator, skinnyqr_plan** created, char* message);

/** Makes a plan as skinnyqr_plan_create_mpi() does, from a Fortran communicator handle.
 * @param communicator An integer handle, or the MPI_VAL of a `type(MPI_Comm)`.
 * @param created Receives the plan.
 * @param message Null, or receives the description of a failure.
 * @return SKINNYQR_OK, or the code of the failure. */
int skinnyqr_plan_create_mpi_fortran(MPI_Fint communicator, skinnyqr_plan** created, char* message);

#ifdef __cplusplus
}
#endif
#endif
