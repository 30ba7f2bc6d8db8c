// A column of ones, four on each rank.
#include <skinnyqr/mpi.hpp>

#include "require.h"

using Host = Kokkos::DefaultHostExecutionSpace;

void factor_over(int ranks) {
  const Kokkos::View<double**, Kokkos::HostSpace> x("X", 4, 1), r("R", 1, 1);
  Kokkos::deep_copy(x, 1);
  const auto require_norm = [&](const skinnyqr::Result& result) {
    REQUIRE(result.rank == 1);
    REQUIRE_NEAR(r(0, 0) * r(0, 0), 4 * ranks);
    r(0, 0) = 0;
  };
  const skinnyqr::Distributed world(Host(), MPI_COMM_WORLD);
  require_norm(skinnyqr::factor(world, x, r));
  require_norm(skinnyqr::factor(skinnyqr::Plan<double, Host>(world), x, r));
  skinnyqr::Accumulator<double, Host> rows(world, 1);
  REQUIRE(rows.append(x).status == skinnyqr::Status::ok);
  require_norm(rows.factor(r));
}

int main(int argc, char** argv) {
  MPI_Init(&argc, &argv);
  Kokkos::initialize(argc, argv);
  int ranks = 0;
  MPI_Comm_size(MPI_COMM_WORLD, &ranks);
  factor_over(ranks);
  Kokkos::finalize();
  MPI_Finalize();
}
