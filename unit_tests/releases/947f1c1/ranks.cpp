// The column (1, 3) on each rank.
#include <skinnyqr/mpi.hpp>

#include "../70df889/require.h"

using Host = Kokkos::DefaultHostExecutionSpace;
using Matrix = Kokkos::View<double**, Kokkos::HostSpace>;

void centre_and_reflect_over(int ranks) {
  const Matrix x("X", 2, 1), r("R", 1, 1), saved("R", 2, 2);
  const Kokkos::View<double*, Kokkos::HostSpace> mean("mean", 1), tau("tau", 1);
  x(0, 0) = 1;
  x(1, 0) = 3;
  const skinnyqr::Distributed world(Host(), MPI_COMM_WORLD);
  skinnyqr::Options options;
  options.intercept = true;
  REQUIRE(skinnyqr::factor(world, x, r, options, mean).rank == 1);
  REQUIRE_NEAR(mean(0), 2);

  skinnyqr::Accumulator<double, Host> rows(world, 1, options);
  REQUIRE(rows.append(x).status == skinnyqr::Status::ok);
  rows.forget(0.5);
  REQUIRE(rows.factor(saved, {}, mean).rank == 1);
  REQUIRE(rows.restore(saved, rows.rows(), mean, rows.effective_rows()).status ==
          skinnyqr::Status::ok);
  REQUIRE(rows.factor(r).rank == 1);
  REQUIRE_NEAR(r(0, 0) * r(0, 0), ranks);

  const Matrix c("C", 2, 1);
  Kokkos::deep_copy(c, x);
  REQUIRE(skinnyqr::householder(world, x, tau).rank == 1);
  REQUIRE(skinnyqr::apply_q(world, x, tau, c, skinnyqr::Apply::adjoint).status ==
          skinnyqr::Status::ok);
  REQUIRE_NEAR(c(1, 0), 0);
}

int main(int argc, char** argv) {
  MPI_Init(&argc, &argv);
  Kokkos::initialize(argc, argv);
  int ranks = 0;
  MPI_Comm_size(MPI_COMM_WORLD, &ranks);
  centre_and_reflect_over(ranks);
  Kokkos::finalize();
  MPI_Finalize();
}
