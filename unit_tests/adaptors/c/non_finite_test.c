/* The message for NaN or Inf names the argument and the column. */
#include <float.h>
#include <math.h>
#include <skinnyqr/skinnyqr.h>
#include <stdio.h>
#include <string.h>

#define SAYS(call, words)                                                \
  if ((call) != SKINNYQR_NON_FINITE || strstr(message, words) == NULL) { \
    printf("line %d: %s\n", __LINE__, message);                          \
    return 1;                                                            \
  }

enum { by_column = SKINNYQR_COL_MAJOR, m = 1000, n = 3 };
static char message[SKINNYQR_MESSAGE_SIZE];
static double good[m * n], bad[m * n], out[m * n], weights[m], r[n * n], c[n * n], norms[n];

static void fill(void) {
  for (int i = 0; i < m * n; ++i) good[i] = bad[i] = i % (m + 1) == 0;
  for (int i = 0; i < m; ++i) weights[i] = 1;
  bad[2 * m + 3] = NAN;
  bad[m + 700] = -INFINITY;
}

static int fit(const double* a, const double* b) {
  return skinnyqr_dleast_squares_ex(by_column, m, n, n, a, m, b, m, weights, c, n, norms, NULL, 0,
                                    NULL, 0, NULL, NULL, NULL, message);
}

static int each_call_names_its_argument(void) {
  const double identity[] = {1, 0, 0, 0, 1, 0, 0, 0, 1}, tau[] = {0, 0, NAN};
  fill();
  SAYS(skinnyqr_dfactor(by_column, m, n, bad, m, r, n, NULL, message),
       "X holds Inf in column 1, row 700 ");
  SAYS(skinnyqr_dfactor(SKINNYQR_ROW_MAJOR, m, n, bad, n, r, n, NULL, message),
       "X holds Inf in column 2, row 566 ");
  SAYS(skinnyqr_zgram(by_column, m / 2, 1, bad + 2 * m, m, r, 1, NULL, message),
       "X holds NaN in column 0, row 1 ");
  SAYS(skinnyqr_dorthonormalize(by_column, m, n, bad, m, r, n, NULL, message), "X holds Inf");
  SAYS(skinnyqr_dhouseholder(by_column, m, n, bad, m, r, NULL, NULL, message), "X holds Inf");
  SAYS(skinnyqr_dsvd(by_column, m, n, 0, bad, m, norms, r, n, NULL, 0, NULL, NULL, NULL, message),
       "X holds Inf");
  SAYS(skinnyqr_dorthonormalize_against(by_column, m, n, n, bad, m, good, m, c, n, r, n, NULL, NULL,
                                        message),
       "V holds Inf");
  SAYS(skinnyqr_dproject(by_column, m, n, n, good, m, bad, m, c, n, NULL, NULL, message),
       "X holds Inf");
  SAYS(skinnyqr_dinner_products(by_column, m, n, n, good, m, bad, m, c, n, NULL, message),
       "Y holds Inf");
  SAYS(skinnyqr_dreconstruct_q(by_column, m, n, good, m, bad + 2 * m, n, out, m, NULL, message),
       "R holds NaN in column 1, row 0 ");
  SAYS(skinnyqr_dapply_q(by_column, SKINNYQR_APPLY_Q, m, n, n, good, m, tau, out, m, NULL, message),
       "tau holds NaN in entry 2 ");
  SAYS(skinnyqr_dmultiply(by_column, 0, m, n, n, bad, m, identity, n, out, m, NULL, message),
       "X holds Inf in column 1");
  /* In place, the product spreads the NaN or Inf to other columns. */
  SAYS(skinnyqr_dmultiply(by_column, 0, m, n, n, bad, m, identity, n, bad, m, NULL, message),
       "the input or the result holds NaN or Inf");
  return 0;
}

static int rows_of_weight_zero_are_passed_over(void) {
  fill();
  SAYS(fit(bad, good), "A holds Inf in column 1, row 700 ");
  weights[700] = 0;
  SAYS(fit(good, bad), "B holds NaN in column 2, row 3 ");
  weights[9] = NAN;
  SAYS(fit(good, good), "weights holds NaN in entry 9 ");
  return 0;
}

static int an_overflow_is_told_apart(void) {
  const double huge[] = {DBL_MAX, DBL_MAX};
  SAYS(skinnyqr_dfactor(by_column, 2, 1, huge, 2, r, 1, NULL, message),
       "the input is finite, but the result overflows");
  return 0;
}

int main(void) {
  return each_call_names_its_argument() || rows_of_weight_zero_are_passed_over() ||
         an_overflow_is_told_apart();
}
