// The C interface in a program that has initialized Kokkos itself.
#include <skinnyqr/skinnyqr.h>

#include "testing/support.hpp"

namespace skinnyqr::testing {

TEST(CInterface, WorksWhileKokkosIsInitialized) {
  const auto x = random_matrix<double>(50000, 6);
  Matrix<double> r(6, 6);
  ASSERT_TRUE(Kokkos::is_initialized());
  ASSERT_EQ(skinnyqr_dfactor(SKINNYQR_COL_MAJOR, x.rows, 6, x.entries.data(), x.rows,
                             r.entries.data(), 6, nullptr, nullptr),
            SKINNYQR_OK);
  EXPECT_LT(factor_error(x, r), few);
}

}  // namespace skinnyqr::testing
