/* Each C function, for the column (3, 4). */
#include <skinnyqr/skinnyqr.h>

#include "require.h"

/* Other languages spell these as numbers. */
_Static_assert(SKINNYQR_ROW_MAJOR == 101 && SKINNYQR_COL_MAJOR == 102 &&
                   SKINNYQR_MESSAGE_SIZE == 512,
               "");
_Static_assert(SKINNYQR_OK == 0 && SKINNYQR_BREAKDOWN == 1 && SKINNYQR_NON_FINITE == 2, "");
_Static_assert(SKINNYQR_INVALID_ARGUMENT == -1 && SKINNYQR_OUT_OF_MEMORY == -2 &&
                   SKINNYQR_ERROR == -3,
               "");

/* An entry has `parts` reals. NOLINTBEGIN(bugprone-macro-parentheses): Real is a type. */
#define CALL_EACH(letter, Real, parts)                                                             \
  {                                                                                                \
    Real x[4] = {3}, b[4] = {6}, r[2] = {0}, norm = 1;                                             \
    int64_t rank = 0;                                                                              \
    char message[SKINNYQR_MESSAGE_SIZE];                                                           \
    x[parts] = 4;                                                                                  \
    b[parts] = 8;                                                                                  \
    REQUIRE(skinnyqr_##letter##factor(101, 2, 1, x, 1, r, 1, &rank, message) == 0 && rank == 1);   \
    REQUIRE_NEAR(r[0], 5);                                                                         \
    REQUIRE(skinnyqr_##letter##least_squares(102, 2, 1, 1, x, 2, b, 2, r, 1, &norm, 0, 0) == 0);   \
    REQUIRE_NEAR(r[0] + norm, 2);                                                                  \
    REQUIRE(skinnyqr_##letter##orthonormalize(102, 2, 1, x, 2, r, 1, &rank, message) == 0);        \
    REQUIRE_NEAR(x[0], 0.6);                                                                       \
    REQUIRE(skinnyqr_##letter##factor(102, 2, 1, x, 1, r, 1, &rank, message) == -1 && message[0]); \
  }
/* NOLINTEND(bugprone-macro-parentheses) */

int main(void) {
  CALL_EACH(s, float, 1);
  CALL_EACH(d, double, 1);
  CALL_EACH(c, float, 2);
  CALL_EACH(z, double, 2);
  return 0;
}
