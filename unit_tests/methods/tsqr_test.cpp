// TSQR on zero, sparse and dependent columns.
#include "testing/support.hpp"

namespace skinnyqr::testing {

SKINNYQR_SUITE_FOR_EACH_SCALAR(Tsqr);

TYPED_TEST(Tsqr, TakesAZeroMatrix) {
  EXPECT_EQ(expect_good_factor(Matrix<TypeParam>(900, 5)).result.rank, 0);
}

TYPED_TEST(Tsqr, TakesZeroSparseAndDependentColumns) {
  auto x = random_matrix<TypeParam>(40000, 7);
  for (Index i = 0; i < x.rows; ++i) {
    x(i, 0) = i == 39000 ? 3 : 0;
    x(i, 2) = 0;
    x(i, 3) = i < 2 ? x(i, 3) : 0;
    x(i, 6) = x(i, 1) * Real<TypeParam>(2);
  }
  for (const Method method : {Method::automatic, Method::tsqr})
    EXPECT_EQ(expect_good_factor(x, {method}).result.rank, 5);
}

}  // namespace skinnyqr::testing
