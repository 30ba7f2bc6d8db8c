/* The C functions that take options and handles, from C. ctypes_test.py compares the results of the
 * others with NumPy's. */
#include <math.h>
#include <skinnyqr/skinnyqr.h>
#include <stdio.h>
#include <string.h>
#include <sys/resource.h>

#define REQUIRE(condition) \
  if (!(condition)) return printf("line %d: %s; %s\n", __LINE__, #condition, message), 1
#define REFUSED(call, words) \
  REQUIRE((call) == SKINNYQR_INVALID_ARGUMENT && strstr(message, words) != NULL)

enum { by_column = SKINNYQR_COL_MAJOR };
static char message[SKINNYQR_MESSAGE_SIZE];
static const double t[] = {1, 2, 3, 4};
static const double y[] = {6, 5, 7, 10};

static int factor_with(const skinnyqr_options* options) {
  double r = 0;
  return skinnyqr_dfactor_ex(by_column, 4, 1, t, 4, &r, 1, NULL, NULL, options, NULL, message);
}

static int options_may_grow(void) {
  struct {
    skinnyqr_options known;
    int64_t from_a_later_release;
  } longer = {SKINNYQR_DEFAULT_OPTIONS, 0};
  REQUIRE(factor_with(NULL) == SKINNYQR_OK && factor_with(&longer.known) == SKINNYQR_OK);
  longer.known.size = sizeof(longer);
  REQUIRE(factor_with(&longer.known) == SKINNYQR_OK);
  longer.from_a_later_release = 1;
  REFUSED(factor_with(&longer.known), "a field that this release of the library does not have");
  longer.known.size = 0;
  REFUSED(factor_with(&longer.known), "start from SKINNYQR_DEFAULT_OPTIONS");
  return 0;
}

/* The first release's options end with `plan`. In a program built for that release, the bytes after
 * it hold unrelated data, which the library must not read. */
static int released_options_end_with_the_plan(void) {
  skinnyqr_options options = SKINNYQR_DEFAULT_OPTIONS;
  options.truncation = NAN;
  REFUSED(factor_with(&options), "truncation");
  options.size = 48 + sizeof(void*);
  REQUIRE(factor_with(&options) == SKINNYQR_OK);
  return 0;
}

static int bad_options_are_named(void) {
  skinnyqr_options options = SKINNYQR_DEFAULT_OPTIONS;
  options.method = ((int64_t)1 << 32) + SKINNYQR_TSQR;
  REFUSED(factor_with(&options), "names no method");
  options.method = SKINNYQR_TSQR;
  options.ridge = -1;
  REFUSED(factor_with(&options), "ridge is -1");
  options.ridge = 0;
  options.rank_tolerance = NAN;
  REFUSED(factor_with(&options), "rank_tolerance");
  return 0;
}

static int fit_is_right(const skinnyqr_accumulator* rows) {
  double x[2];
  double errors[2];
  double norm = 0;
  double freedom = 0;
  int64_t rank = 0;
  REQUIRE(skinnyqr_daccumulator_least_squares(rows, by_column, 1, x, 2, &norm, NULL, 0, errors, 2,
                                              &freedom, NULL, &rank, message) == SKINNYQR_OK);
  REQUIRE(rank == 2 && freedom == 2);
  REQUIRE(fabs(x[0] - 3.5) + fabs(x[1] - 1.4) + fabs(norm * norm - 4.2) < 1e-13);
  REQUIRE(fabs(errors[0] * errors[0] - 3.15) + fabs(errors[1] * errors[1] - 0.42) < 1e-13);
  return 0;
}

static int accumulators_keep_their_rows(void) {
  skinnyqr_options options = SKINNYQR_DEFAULT_OPTIONS;
  skinnyqr_accumulator* rows = NULL;
  skinnyqr_accumulator* copy = NULL;
  double r[9];
  double means[2];
  double effective = 0;
  int64_t count = 0;
  options.intercept = 1;
  REQUIRE(skinnyqr_plan_create(&options.plan, message) == SKINNYQR_OK);
  REQUIRE(skinnyqr_daccumulator_create(2, &options, &rows, message) == SKINNYQR_OK);
  skinnyqr_plan_destroy(options.plan);
  REQUIRE(skinnyqr_accumulator_copy(rows, &copy, message) == SKINNYQR_OK);
  REQUIRE(skinnyqr_daccumulator_append(rows, by_column, 3, 1, t, 4, y, 4, NULL, NULL, message) ==
          SKINNYQR_OK);
  REQUIRE(skinnyqr_daccumulator_append(copy, by_column, 1, 1, t + 3, 4, y + 3, 4, NULL, NULL,
                                       message) == SKINNYQR_OK);
  REQUIRE(skinnyqr_accumulator_merge(rows, copy, message) == SKINNYQR_OK);
  REQUIRE(fit_is_right(rows) == 0);

  REQUIRE(skinnyqr_daccumulator_factor(rows, by_column, 3, r, 3, means, NULL, NULL, message) ==
          SKINNYQR_OK);
  REQUIRE(means[0] == 2.5 && means[1] == 7);
  REQUIRE(skinnyqr_daccumulator_restore(copy, by_column, 3, r, 3, means, 4, 4, message) ==
          SKINNYQR_OK);
  REQUIRE(fit_is_right(copy) == 0);
  REQUIRE(skinnyqr_daccumulator_svd(copy, by_column, means, r, 2, NULL, NULL, NULL, message) ==
          SKINNYQR_OK);
  REQUIRE(fabs(means[0] * means[0] + means[1] * means[1] - 19) < 1e-13);
  REQUIRE(skinnyqr_accumulator_forget(copy, 0.25, message) == SKINNYQR_OK);
  REQUIRE(skinnyqr_accumulator_rows(copy, &count, &effective, message) == SKINNYQR_OK);
  REQUIRE(count == 4 && effective == 1);

  REFUSED(skinnyqr_accumulator_forget(rows, 2, message), "must be 0 to 1");
  REFUSED(skinnyqr_daccumulator_append(rows, by_column, 1, 3, t, 4, y, 4, NULL, NULL, message),
          "p is 3");
  REFUSED(skinnyqr_zaccumulator_append(rows, by_column, 1, 0, t, 1, NULL, 0, NULL, NULL, message),
          "it was made by skinnyqr_daccumulator_create");
  REFUSED(skinnyqr_accumulator_merge(rows, NULL, message), "other is null");
  REQUIRE(fit_is_right(rows) == 0);
  skinnyqr_accumulator_destroy(rows);
  skinnyqr_accumulator_destroy(copy);
  return 0;
}

static int too_few_rows_are_named(void) {
  double x = 7;
  double norm = 7;
  double error = 7;
  double freedom = 7;
  REQUIRE(skinnyqr_dleast_squares_ex(by_column, 1, 1, 1, t, 1, y, 1, NULL, &x, 1, &norm, NULL, 0,
                                     &error, 1, &freedom, NULL, NULL,
                                     message) == SKINNYQR_NON_FINITE);
  REQUIRE(strstr(message, "no degree of freedom") != NULL);
  REQUIRE(x == 7 && norm == 7 && error == 7 && freedom == 7);
  return 0;
}

static int bad_handles_are_named(void) {
  skinnyqr_accumulator* rows = (skinnyqr_accumulator*)message;
  REFUSED(skinnyqr_saccumulator_create(-1, NULL, &rows, message), "n is -1");
  REQUIRE(rows == NULL);
  REFUSED(skinnyqr_saccumulator_create(1, NULL, NULL, message), "created is null");
  REFUSED(skinnyqr_plan_create(NULL, message), "created is null");
  REFUSED(skinnyqr_accumulator_rows(NULL, NULL, NULL, message), "accumulator is null");
  skinnyqr_accumulator_destroy(NULL);
  skinnyqr_plan_destroy(NULL);
  return 0;
}

static int failures_are_explained(void) {
  const double equal_columns[] = {1, 0, 1, 0};
  double r[4], x = 0, norm = 0, freedom = 0;
  skinnyqr_options options = SKINNYQR_DEFAULT_OPTIONS;
  options.method = SKINNYQR_CHOLQR2;
  REQUIRE(skinnyqr_dfactor_ex(by_column, 2, 2, equal_columns, 2, r, 2, NULL, NULL, &options, NULL,
                              message) == SKINNYQR_BREAKDOWN);
  REQUIRE(strstr(message, "broke down") != NULL);
  REFUSED(skinnyqr_dleast_squares_ex(by_column, 4, 1, 1, t, 4, y, 4, NULL, &x, 1, &norm, NULL, 0,
                                     NULL, 0, &freedom, NULL, NULL, message),
          "standard_errors is null");
  return 0;
}

/* The process may not grow, so the workspace for 512 columns cannot be allocated. */
static int a_lack_of_memory_is_reported(void) {
  static double x[512], r[512 * 512];
  struct rlimit before;
  REQUIRE(getrlimit(RLIMIT_AS, &before) == 0);
  const struct rlimit none = {0, before.rlim_max};
  REQUIRE(setrlimit(RLIMIT_AS, &none) == 0);
  const int code = skinnyqr_dfactor(by_column, 1, 512, x, 1, r, 512, NULL, message);
  REQUIRE(setrlimit(RLIMIT_AS, &before) == 0);
  REQUIRE(code == SKINNYQR_OUT_OF_MEMORY && strstr(message, "out of memory") != NULL);
  return 0;
}

int main(void) {
  return options_may_grow() || released_options_end_with_the_plan() || bad_options_are_named() ||
         accumulators_keep_their_rows() || too_few_rows_are_named() || bad_handles_are_named() ||
         failures_are_explained() || a_lack_of_memory_is_reported();
}
