/* The C interface on several MPI ranks, against the same calls on the whole matrix on one rank. */
#include <math.h>
#include <skinnyqr/skinnyqr_mpi.h>
#include <stdio.h>
#include <string.h>

#define REQUIRE(condition) \
  if (!(condition)) return printf("line %d: %s; %s\n", __LINE__, #condition, message), 1

enum { by_row = SKINNYQR_ROW_MAJOR, rows = 300, n = 3, width = n + 1 };
static char message[SKINNYQR_MESSAGE_SIZE];
static int rank, ranks;
static skinnyqr_options world = SKINNYQR_DEFAULT_OPTIONS;
/* Two copies of [A b]. This rank has m rows of the second, from row `first` on. */
static double whole[rows * width], spread[rows * width];
static int64_t first, m;
static double* own;

static void fill(void) {
  for (int i = 0; i < rows * width; ++i) whole[i] = spread[i] = sin(1.0 * i * i);
  /* The second of three ranks has no rows. */
  first = rank == 0 ? 0 : 2;
  m = ranks == 1 ? rows : rank == 0 ? 2 : rank == ranks - 1 ? rows - 2 : 0;
  own = spread + first * width;
}

static int agree(const double* x, const double* y, int64_t count) {
  for (int64_t i = 0; i < count; ++i) {
    if (!(fabs(x[i] - y[i]) < 1e-12)) return 0;
  }
  return 1;
}

#define OK(call) REQUIRE((call) == SKINNYQR_OK)

static int small_results_are_the_whole_matrixs(void) {
  double found[n * n], expected[n * n], v[n * n], norm = 0, expected_norm = 0;
  fill();
  OK(skinnyqr_dfactor_ex(by_row, m, n, own, width, found, n, NULL, NULL, &world, NULL, message));
  OK(skinnyqr_dfactor(by_row, rows, n, whole, width, expected, n, NULL, message));
  REQUIRE(agree(found, expected, n * n));
  OK(skinnyqr_dgram(by_row, m, n, own, width, found, n, &world, message));
  OK(skinnyqr_dinner_products(by_row, rows, n, n, whole, width, whole, width, expected, n, NULL,
                              message));
  REQUIRE(agree(found, expected, n * n));
  OK(skinnyqr_dinner_products(by_row, m, n, n, own, width, own, width, found, n, &world, message));
  REQUIRE(agree(found, expected, n * n));
  OK(skinnyqr_dsvd(by_row, m, n, 0, own, width, found, v, n, NULL, 0, NULL, &world, NULL, message));
  OK(skinnyqr_dsvd(by_row, rows, n, 0, whole, width, expected, v, n, NULL, 0, NULL, NULL, NULL,
                   message));
  REQUIRE(agree(found, expected, n));
  OK(skinnyqr_dleast_squares_ex(by_row, m, n, 1, own, width, own + n, width, NULL, found, 1, &norm,
                                NULL, 0, NULL, 0, NULL, &world, NULL, message));
  OK(skinnyqr_dleast_squares(by_row, rows, n, 1, whole, width, whole + n, width, expected, 1,
                             &expected_norm, NULL, message));
  REQUIRE(agree(found, expected, n) && agree(&norm, &expected_norm, 1));
  return 0;
}

/* A chain of the calls that write tall matrices. */
static int transform(double* x, int64_t height, const skinnyqr_options* options) {
  double r[n * n], c[n], tau[n];
  const double b[] = {1, 2, 3};
  OK(skinnyqr_dfactor_ex(by_row, height, n, x, width, r, n, NULL, NULL, options, NULL, message));
  OK(skinnyqr_dreconstruct_q(by_row, height, n, x, width, r, n, x, width, options, message));
  OK(skinnyqr_dorthonormalize_ex(by_row, height, n, x, width, r, n, NULL, options, NULL, message));
  OK(skinnyqr_dproject(by_row, height, 1, 1, x, width, x + n, width, c, 1, NULL, options, message));
  OK(skinnyqr_dorthonormalize_against(by_row, height, n, 1, x, width, x + n, width, c, 1, r, 1,
                                      options, NULL, message));
  OK(skinnyqr_dmultiply(by_row, 1, height, n, 1, x, width, b, 1, x + n, width, options, message));
  OK(skinnyqr_dhouseholder(by_row, height, n, x, width, tau, options, NULL, message));
  OK(skinnyqr_dapply_q(by_row, SKINNYQR_APPLY_ADJOINT, height, n, 1, x, width, tau, x + n, width,
                       options, message));
  return 0;
}

static int tall_results_are_this_ranks_rows(void) {
  fill();
  REQUIRE(transform(own, m, &world) == 0 && transform(whole, rows, NULL) == 0);
  REQUIRE(agree(own, whole + first * width, m * width));
  return 0;
}

static int accumulators_append_alone_and_answer_together(void) {
  skinnyqr_accumulator *sum = NULL, *copy = NULL;
  double found[n * n], expected[n * n];
  fill();
  OK(skinnyqr_daccumulator_create(n, &world, &sum, message));
  for (int64_t i = 0; i < m; ++i)
    OK(skinnyqr_daccumulator_append(sum, by_row, 1, 0, own + i * width, width, NULL, 0, NULL,
                                    &world, message));
  if (rank == 0) {
    REQUIRE(skinnyqr_daccumulator_append(sum, 7, 1, 0, own, width, NULL, 0, NULL, &world,
                                         message) == SKINNYQR_INVALID_ARGUMENT);
  }
  OK(skinnyqr_accumulator_copy(sum, &copy, message));
  REQUIRE(skinnyqr_daccumulator_factor(copy, by_row, n, found, rank == 0 ? 1 : n, NULL, NULL, NULL,
                                       message) == SKINNYQR_INVALID_ARGUMENT);
  OK(skinnyqr_daccumulator_factor(copy, by_row, n, found, n, NULL, NULL, NULL, message));
  OK(skinnyqr_dfactor(by_row, rows, n, whole, width, expected, n, NULL, message));
  REQUIRE(agree(found, expected, n * n));
  skinnyqr_accumulator_destroy(sum);
  skinnyqr_accumulator_destroy(copy);
  return 0;
}

static int one_ranks_fault_reaches_all(void) {
  const int is_last = rank == ranks - 1;
  skinnyqr_options options = world;
  double r[n * n], c[n];
  fill();
  REQUIRE(skinnyqr_dgram(by_row, m, n, own, is_last ? 1 : width, r, n, &world, message) ==
          SKINNYQR_INVALID_ARGUMENT);
  REQUIRE(strstr(message, "with leading dimension 1") != NULL);
  REQUIRE(ranks == 1 || strstr(message, "on rank") != NULL);
  /* This call's first all-reduce, which compares the arguments, also carries the first pass's
   * sums. */
  options.method = is_last ? 99 : 0;
  REQUIRE(skinnyqr_dorthonormalize_against(by_row, m, n, 1, own, width, own + n, width, c, 1, r, 1,
                                           &options, NULL, message) == SKINNYQR_INVALID_ARGUMENT);
  REQUIRE(strstr(message, "names no method") != NULL);
  if (is_last) own[5 * width + 2] = NAN;
  REQUIRE(skinnyqr_dgram(by_row, m, n, own, width, r, n, &world, message) == SKINNYQR_NON_FINITE);
  REQUIRE(strstr(message, is_last ? "X holds NaN in column 2, row 5" : "another rank") != NULL);
  return 0;
}

static int run(void) {
  skinnyqr_plan* none = NULL;
  REQUIRE(skinnyqr_plan_create_mpi(MPI_COMM_NULL, &none, message) == SKINNYQR_INVALID_ARGUMENT);
  REQUIRE(none == NULL && strstr(message, "communicator is null") != NULL);
  for (int from_fortran = 0; from_fortran < 2; ++from_fortran) {
    skinnyqr_plan_destroy(world.plan);
    OK(from_fortran
           ? skinnyqr_plan_create_mpi_fortran(MPI_Comm_c2f(MPI_COMM_WORLD), &world.plan, message)
           : skinnyqr_plan_create_mpi(MPI_COMM_WORLD, &world.plan, message));
    if (one_ranks_fault_reaches_all() || small_results_are_the_whole_matrixs() ||
        tall_results_are_this_ranks_rows() || accumulators_append_alone_and_answer_together())
      return 1;
  }
  {
    const double* const x = own;
    double r[n * n], expected[n * n];
    fill();
    OK(skinnyqr_dfactor(by_row, rows, n, whole, width, expected, n, NULL, message));
    const int64_t ldx = width;
#include "c_mpi.inc"
    REQUIRE(code == SKINNYQR_OK && agree(r, expected, n * n));
  }
  return 0;
}

int main(int argc, char** argv) {
  REQUIRE(skinnyqr_plan_create_mpi_fortran(0, &world.plan, message) == SKINNYQR_INVALID_ARGUMENT);
  REQUIRE(strstr(message, "MPI is not initialized") != NULL);
  MPI_Init(&argc, &argv);
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  MPI_Comm_size(MPI_COMM_WORLD, &ranks);
  if (run() != 0) MPI_Abort(MPI_COMM_WORLD, 1);
  MPI_Finalize();
  skinnyqr_plan_destroy(world.plan);
  return 0;
}
