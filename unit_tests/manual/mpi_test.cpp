#include "adaptors/mpi/world.hpp"

using ManualOnRanks = skinnyqr::testing::World;

TEST_F(ManualOnRanks, FactorsTheRowsOfAll) {
  const Kokkos::DefaultHostExecutionSpace space;
  const Kokkos::View<double**, Kokkos::HostSpace> my_rows("X", 1, 1), R("R", 1, 1);
  my_rows(0, 0) = 1;
#include "mpi.inc"
  EXPECT_EQ(result.rank, 1);
  EXPECT_NEAR(R(0, 0) * R(0, 0), size, 1e-14);
}
