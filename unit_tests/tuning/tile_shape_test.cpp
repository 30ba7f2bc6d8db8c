#include <sstream>

#include "testing/support.hpp"

namespace skinnyqr::testing {

SKINNYQR_SUITE_FOR_EACH_SCALAR(TileShapes);

TYPED_TEST(TileShapes, AnyDepthGivesTheSameAnswer) {
  for (const int depth : {1, 7, 20})
    expect_good_factor(random_matrix<TypeParam>(5000, 11), {Method::tsqr, -1, 0, {0, 0, depth}});
}

TEST(Configuration, NamesTheExecutionSpace) {
  std::ostringstream out;
  print_configuration(out);
  EXPECT_PRED_FORMAT2(::testing::IsSubstring, Space::name(), out.str());
}

}  // namespace skinnyqr::testing
