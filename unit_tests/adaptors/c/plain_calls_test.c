/* The C functions that need no options or handles, from C. */
#include <math.h>
#include <skinnyqr/skinnyqr.h>
#include <stdio.h>
#include <string.h>

#define REQUIRE(condition) \
  if (!(condition)) return printf("line %d: %s\n", __LINE__, #condition), 1

static const double x[] = {1, 1, 1, 1, NAN, 1, 2, 3, 4, NAN};
static double r[4];
static int64_t rank;
static char message[SKINNYQR_MESSAGE_SIZE];

static int factors_a_padded_matrix(void) {
  REQUIRE(skinnyqr_dfactor(SKINNYQR_COL_MAJOR, 4, 2, x, 5, r, 2, &rank, message) == SKINNYQR_OK);
  REQUIRE(rank == 2 &&
          fabs(r[0] - 2) + fabs(r[1]) + fabs(r[2] - 5) + fabs(r[3] * r[3] - 5) < 1e-14);
  return 0;
}

static int factors_complex_rows(void) {
  const float by_rows[] = {3, 0, 0, 4};
  float complex_r[2];
  REQUIRE(skinnyqr_cfactor(SKINNYQR_ROW_MAJOR, 2, 1, by_rows, 1, complex_r, 1, NULL, NULL) ==
          SKINNYQR_OK);
  REQUIRE(fabsf(complex_r[0] - 5) < 1e-6F && complex_r[1] == 0);
  return 0;
}

static int fits_a_line(void) {
  const double b[] = {6, 5, 7, 10};
  double solution[2];
  double norm = 0;
  REQUIRE(skinnyqr_dleast_squares(SKINNYQR_COL_MAJOR, 4, 2, 1, x, 5, b, 4, solution, 2, &norm, NULL,
                                  NULL) == SKINNYQR_OK);
  REQUIRE(fabs(solution[0] - 3.5) + fabs(solution[1] - 1.4) + fabs(norm * norm - 4.2) < 1e-13);
  return 0;
}

static int reports_nan(void) {
  REQUIRE(skinnyqr_dfactor(SKINNYQR_COL_MAJOR, 5, 2, x, 5, r, 2, &rank, message) ==
          SKINNYQR_NON_FINITE);
  return 0;
}

static int refuses_bad_arguments(void) {
  REQUIRE(skinnyqr_dfactor(SKINNYQR_COL_MAJOR, 4, 2, x, 3, r, 2, &rank, message) ==
          SKINNYQR_INVALID_ARGUMENT);
  REQUIRE(strstr(message, "X cannot be 4 x 2 with leading dimension 3") != NULL);
  REQUIRE(skinnyqr_dfactor(0, 4, 2, x, 5, r, 2, &rank, message) == SKINNYQR_INVALID_ARGUMENT);
  REQUIRE(skinnyqr_dfactor(SKINNYQR_COL_MAJOR, 4, 2, NULL, 5, r, 2, &rank, message) ==
          SKINNYQR_INVALID_ARGUMENT);
  return 0;
}

static int writes_q_and_leaves_the_padding(void) {
  double q[] = {1, 1, 1, 1, NAN, 1, 2, 3, 4, NAN};
  REQUIRE(skinnyqr_dorthonormalize(SKINNYQR_COL_MAJOR, 4, 2, q, 5, r, 2, &rank, message) ==
          SKINNYQR_OK);
  REQUIRE(fabs(q[0] - 0.5) + fabs(q[8] * q[8] - 0.45) < 1e-14 && isnan(q[4]));
  return 0;
}

int main(void) {
  return factors_a_padded_matrix() || factors_complex_rows() || fits_a_line() || reports_nan() ||
         refuses_bad_arguments() || writes_q_and_leaves_the_padding();
}
