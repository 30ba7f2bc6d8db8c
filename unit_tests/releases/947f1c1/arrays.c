/* Each new C function, for the column (3, 4). */
#include <skinnyqr/skinnyqr.h>
#include <stddef.h>

#include "../70df889/require.h"

/* Other languages spell these as numbers, and lay out the options themselves. */
_Static_assert(SKINNYQR_AUTOMATIC == 0 && SKINNYQR_TSQR == 1 && SKINNYQR_CHOLQR2 == 2 &&
                   SKINNYQR_SVQB2 == 3 && SKINNYQR_SHIFTED_CHOLQR3 == 4 &&
                   SKINNYQR_SAMPLED_CHOLQR == 5,
               "");
_Static_assert(SKINNYQR_APPLY_Q == 0 && SKINNYQR_APPLY_ADJOINT == 1, "");
_Static_assert(offsetof(skinnyqr_options, method) == 8 &&
                   offsetof(skinnyqr_options, rank_tolerance) == 16 &&
                   offsetof(skinnyqr_options, ridge) == 24 &&
                   offsetof(skinnyqr_options, intercept) == 32 &&
                   offsetof(skinnyqr_options, basic_solution) == 40 &&
                   offsetof(skinnyqr_options, plan) == 48,
               "");

/* An entry has `parts` reals. NOLINTBEGIN(bugprone-macro-parentheses): Real is a type. */
#define CALL_EACH(letter, Real, parts)                                                             \
  {                                                                                                \
    Real x[4] = {3}, b[4] = {6}, u[4] = {0}, r[2] = {0}, s[2] = {0}, weights[2] = {1, 1};          \
    Real norm = 1, error = 1;                                                                      \
    int order = -1;                                                                                \
    double freedom = 0;                                                                            \
    x[parts] = 4;                                                                                  \
    b[parts] = 8;                                                                                  \
    REQUIRE(skinnyqr_##letter##factor_ex(102, 2, 1, x, 2, r, 1, &order, 0, o, &rank, message) ==   \
            0);                                                                                    \
    REQUIRE_NEAR(r[0] + order + rank, 6);                                                          \
    REQUIRE(skinnyqr_##letter##least_squares_ex(102, 2, 1, 1, x, 2, b, 2, weights, s, 1, &norm, r, \
                                                1, &error, 1, &freedom, o, &rank, message) == 0);  \
    REQUIRE_NEAR(s[0] + norm + error + freedom, 3);                                                \
    REQUIRE(skinnyqr_##letter##svd(102, 2, 1, 1, x, 2, &norm, s, 1, u, 2, 0, o, &rank, message) == \
            0);                                                                                    \
    REQUIRE_NEAR(norm, 5);                                                                         \
    REQUIRE(skinnyqr_##letter##orthonormalize_ex(102, 2, 1, u, 2, r, 1, &order, o, &rank,          \
                                                 message) == 0);                                   \
    REQUIRE_NEAR(r[0], 1);                                                                         \
    REQUIRE(skinnyqr_##letter##accumulator_create(2, o, &rows, message) == 0);                     \
    REQUIRE(skinnyqr_##letter##accumulator_append(rows, 102, 2, 1, x, 2, b, 2, weights, o,         \
                                                  message) == 0);                                  \
    REQUIRE(skinnyqr_##letter##householder(102, 2, 1, x, 2, s, o, &rank, message) == 0);           \
    REQUIRE(skinnyqr_##letter##apply_q(102, 1, 2, 1, 1, x, 2, s, b, 2, o, message) == 0);          \
    REQUIRE_NEAR(b[0], -10);                                                                       \
    REQUIRE(skinnyqr_##letter##orthonormalize_against(102, 2, 1, 1, u, 2, b, 2, s, 1, r, 1, o,     \
                                                      &rank, message) == 0);                       \
    REQUIRE_NEAR(r[0], 8);                                                                         \
    Real saved[8], v[8], sigma[2];                                                                 \
    REQUIRE(skinnyqr_##letter##accumulator_factor(rows, 102, 2, saved, 2, 0, o, &rank, message) == \
            0);                                                                                    \
    REQUIRE(skinnyqr_##letter##accumulator_restore(rows, 102, 2, saved, 2, 0, 2, 2, message) ==    \
            0);                                                                                    \
    double_and_forget_half(rows);                                                                  \
    REQUIRE(skinnyqr_##letter##accumulator_svd(rows, 102, sigma, v, 2, 0, o, &rank, message) ==    \
            0);                                                                                    \
    REQUIRE_NEAR(sigma[0] * sigma[0] / 125, 1);                                                    \
    REQUIRE(skinnyqr_##letter##accumulator_least_squares(rows, 102, 1, s, 1, &norm, 0, 0, 0, 0, 0, \
                                                         o, &rank, message) == 0);                 \
    REQUIRE_NEAR(s[0], 2);                                                                         \
    skinnyqr_accumulator_destroy(rows);                                                            \
  }
/* NOLINTEND(bugprone-macro-parentheses) */

static void double_and_forget_half(skinnyqr_accumulator* rows) {
  skinnyqr_accumulator* copy = 0;
  int64_t count = 0;
  double effective = 0;
  REQUIRE(skinnyqr_accumulator_copy(rows, &copy, 0) == 0);
  REQUIRE(skinnyqr_accumulator_merge(rows, copy, 0) == 0);
  REQUIRE(skinnyqr_accumulator_forget(rows, 0.5, 0) == 0);
  REQUIRE(skinnyqr_accumulator_rows(rows, &count, &effective, 0) == 0);
  REQUIRE(count == 4 && effective == 2);
  skinnyqr_accumulator_destroy(copy);
}

int main(void) {
  skinnyqr_options options = SKINNYQR_DEFAULT_OPTIONS;
  const skinnyqr_options* o = &options;
  skinnyqr_accumulator* rows = 0;
  int64_t rank = 0;
  char message[SKINNYQR_MESSAGE_SIZE];
  options.size = 56; /* as in a program that was compiled with this release */
  options.method = SKINNYQR_TSQR;
  REQUIRE(skinnyqr_plan_create(&options.plan, message) == 0);
  CALL_EACH(s, float, 1);
  CALL_EACH(d, double, 1);
  CALL_EACH(c, float, 2);
  CALL_EACH(z, double, 2);
  skinnyqr_plan_destroy(options.plan);
  return 0;
}
