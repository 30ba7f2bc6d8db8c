/* The C interface on matrices whose rows are spread over MPI ranks. Link skinnyqr::c_mpi. */
#ifndef SKINNYQR_MPI_H
#define SKINNYQR_MPI_H

#include <mpi.h>
#include <skinnyqr/skinnyqr.h>

#ifdef __cplusplus
extern "C" {
#endif

/** Makes a plan, and sends nothing. Each call that has the plan in its options is collective: m
 * counts this rank's rows, and all ranks get the same small results and the same code. The
 * communicator must outlive the calls. skinnyqr_plan_destroy may come after MPI_Finalize. */
int skinnyqr_plan_create_mpi(MPI_Comm communicator, skinnyqr_plan** created, char* message);

/** The same, for a Fortran handle: an integer, or the MPI_VAL of a type(MPI_Comm). */
int skinnyqr_plan_create_mpi_fortran(MPI_Fint communicator, skinnyqr_plan** created, char* message);

#ifdef __cplusplus
}
#endif
#endif
