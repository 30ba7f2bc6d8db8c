/* The C interface, on host arrays of float (s), double (d), complex float (c) and complex double
 * (z). A complex entry is two reals. It neither needs nor disturbs an initialized Kokkos.
 *
 * `layout` holds for all the matrices of a call, and each is followed by its leading dimension.
 * Unless they are null, `rank` takes the rank, and `message` takes up to SKINNYQR_MESSAGE_SIZE
 * characters that describe a failure. A null `options` selects the defaults. */
#ifndef SKINNYQR_H
#define SKINNYQR_H

#include <stdint.h> /* NOLINT(modernize-deprecated-headers) */

#include "version.h"

#ifdef __cplusplus
extern "C" {
#endif

enum { SKINNYQR_ROW_MAJOR = 101, SKINNYQR_COL_MAJOR = 102 }; /* as in LAPACKE */
enum { SKINNYQR_MESSAGE_SIZE = 512 };
/** What each function returns. After a failure its matrices are as they were, unless it says
 * otherwise. */
enum {
  SKINNYQR_OK = 0,
  SKINNYQR_BREAKDOWN = 1,  /**< The method that the options name cannot give a right answer. */
  SKINNYQR_NON_FINITE = 2, /**< NaN or Inf. The message names the input and its column. */
  SKINNYQR_INVALID_ARGUMENT = -1, /**< The message names the argument. */
  SKINNYQR_OUT_OF_MEMORY = -2,
  SKINNYQR_ERROR = -3 /**< Anything else, such as an error from LAPACK. */
};
/** The methods. The Gram methods CHOLQR2 and SVQB2 take two passes, and SHIFTED_CHOLQR3 three. */
enum {
  SKINNYQR_AUTOMATIC = 0,
  SKINNYQR_TSQR = 1,
  SKINNYQR_CHOLQR2 = 2,
  SKINNYQR_SVQB2 = 3,
  SKINNYQR_SHIFTED_CHOLQR3 = 4,
  SKINNYQR_SAMPLED_CHOLQR = 5
};
enum { SKINNYQR_APPLY_Q = 0, SKINNYQR_APPLY_ADJOINT = 1 };

/* NOLINTBEGIN(modernize-use-using, readability-identifier-naming): this is C. */
/** Workspace for repeated calls of any scalar type, one call at a time. A plan from
 * skinnyqr_mpi.h also makes them collective. */
typedef struct skinnyqr_plan skinnyqr_plan;
/** The factor of a matrix whose rows arrive in batches. */
typedef struct skinnyqr_accumulator skinnyqr_accumulator;

/** Start from SKINNYQR_DEFAULT_OPTIONS. Zero is the default of every field but `size`, by which the
 * library tells which fields a program knows: later releases add theirs at the end. */
typedef struct skinnyqr_options {
  int64_t size;           /**< of this struct, in bytes */
  int64_t method;         /**< SKINNYQR_AUTOMATIC and the like */
  double rank_tolerance;  /**< for (16 + n) eps, zero or negative */
  double ridge;           /**< on the squared length of a least-squares solution */
  int64_t intercept;      /**< not zero: fit a constant too, or centre the columns */
  int64_t basic_solution; /**< not zero: dependent columns get zeros */
  skinnyqr_plan* plan;    /**< or null, for workspace that lasts one call */
  double truncation;      /**< above zero: the share of X's norm that svd may leave out */
  int64_t quick_svd;      /**< not zero: svd's errors are relative to the largest value */
} skinnyqr_options;

/** The inner product x^H M y, for a Hermitian, positive definite M. */
typedef struct skinnyqr_inner_product {
  /** Sets `image` to M times the call's x, as that stands. Anything but 0 ends the call with
   * SKINNYQR_ERROR, and x may then be partly transformed. It may not use the call's plan. */
  int (*apply)(void* data);
  void* data;  /**< for apply */
  void* image; /**< m x n, in the call's layout. After SKINNYQR_OK it holds M times the result */
  int64_t ld;  /**< of image */
} skinnyqr_inner_product;
/* NOLINTEND(modernize-use-using, readability-identifier-naming) */
#define SKINNYQR_DEFAULT_OPTIONS \
  { sizeof(skinnyqr_options), 0, 0, 0, 0, 0, 0, 0, 0 }

/** X = Q R, without Q, in one pass. Reads the m x n x. Writes the n x n r: upper triangular, with
 * zeros below a real, non-negative diagonal. */
int skinnyqr_dfactor(int layout, int64_t m, int64_t n, const double* x, int64_t ldx, double* r,
                     int64_t ldr, int64_t* rank, char* message);

/** X = Q R. Replaces the m x n x by Q, for m >= n, and writes the n x n r. Two passes if X is well
 * conditioned, three at 1e6 in double, and more beyond. */
int skinnyqr_dorthonormalize(int layout, int64_t m, int64_t n, double* x, int64_t ldx, double* r,
                             int64_t ldr, int64_t* rank, char* message);

/** The shortest minimizer of |A x - b| for each column of B, in one pass. Reads the m x n a and the
 * m x p b. Writes the n x p solution, and p residual_norms. */
int skinnyqr_dleast_squares(int layout, int64_t m, int64_t n, int64_t p, const double* a,
                            int64_t lda, const double* b, int64_t ldb, double* solution,
                            int64_t lds, double* residual_norms, int64_t* rank, char* message);

/** As skinnyqr_dfactor. Unless null, `permutation` takes n indices from 0, with X P = Q R, and
 * `means` takes the n means that options->intercept subtracts. One pass, or up to three by the
 * method that the options name. */
int skinnyqr_dfactor_ex(int layout, int64_t m, int64_t n, const double* x, int64_t ldx, double* r,
                        int64_t ldr, int* permutation, double* means,
                        const skinnyqr_options* options, int64_t* rank, char* message);

/** As skinnyqr_dorthonormalize. Unless it is null, `permutation` takes n indices from 0, such that
 * X P = Q R. */
int skinnyqr_dorthonormalize_ex(int layout, int64_t m, int64_t n, double* x, int64_t ldx, double* r,
                                int64_t ldr, int* permutation, const skinnyqr_options* options,
                                int64_t* rank, char* message);

/** As skinnyqr_dleast_squares. Each of these may be null: m weights, which are read; the n x n r;
 * the n x p standard_errors; and degrees_of_freedom, which needs those. With options->intercept the
 * outputs have n + 1 for n. One pass, or up to three by the method that the options name. */
int skinnyqr_dleast_squares_ex(int layout, int64_t m, int64_t n, int64_t p, const double* a,
                               int64_t lda, const double* b, int64_t ldb, const double* weights,
                               double* solution, int64_t lds, double* residual_norms, double* r,
                               int64_t ldr, double* standard_errors, int64_t lde,
                               double* degrees_of_freedom, const skinnyqr_options* options,
                               int64_t* rank, char* message);

/** X = V C + Q R. Reads the orthonormal m x k v. Replaces the m x n x by Q, for m >= k + n, and
 * writes the k x n c and the n x n r. Two passes, three for a Krylov block, and more for a
 * dependent one. V is not checked. If it causes SKINNYQR_BREAKDOWN, x is restored only to rounding,
 * and c and r take 0 and I. */
int skinnyqr_dorthonormalize_against(int layout, int64_t m, int64_t k, int64_t n, const double* v,
                                     int64_t ldv, double* x, int64_t ldx, double* c, int64_t ldc,
                                     double* r, int64_t ldr, const skinnyqr_options* options,
                                     int64_t* rank, char* message);

/** As skinnyqr_dorthonormalize_against, where k may be 0. Each of these may be null: `permutation`,
 * which takes n indices from 0 such that X P = V C + Q R, and Q's first `rank` columns span the
 * part of X outside V; and `metric`, in which V is and Q will be orthonormal. */
int skinnyqr_dorthonormalize_against_ex(int layout, int64_t m, int64_t k, int64_t n,
                                        const double* v, int64_t ldv, double* x, int64_t ldx,
                                        double* c, int64_t ldc, double* r, int64_t ldr,
                                        int* permutation, const skinnyqr_inner_product* metric,
                                        const skinnyqr_options* options, int64_t* rank,
                                        char* message);

/** Replaces the m x n x by X - V C, in three passes. Reads the orthonormal m x k v, and writes the
 * k x n c. `metric` may be null. */
int skinnyqr_dproject(int layout, int64_t m, int64_t k, int64_t n, const double* v, int64_t ldv,
                      double* x, int64_t ldx, double* c, int64_t ldc,
                      const skinnyqr_inner_product* metric, const skinnyqr_options* options,
                      char* message);

/** Y = X B, or Y += X B unless `adds` is 0, in one pass. Reads the m x k x and the k x n b. Writes
 * the m x n y, which may be x's leading columns. NaN or Inf in X or Y is found only as y is
 * written. */
int skinnyqr_dmultiply(int layout, int adds, int64_t m, int64_t k, int64_t n, const double* x,
                       int64_t ldx, const double* b, int64_t ldb, double* y, int64_t ldy,
                       const skinnyqr_options* options, char* message);

/** C = X^H Y, in one pass. Reads the m x k x and the m x n y. Writes the k x n c. */
int skinnyqr_dinner_products(int layout, int64_t m, int64_t k, int64_t n, const double* x,
                             int64_t ldx, const double* y, int64_t ldy, double* c, int64_t ldc,
                             const skinnyqr_options* options, char* message);

/** G = X^H X, in one pass. Reads the m x n x. Writes both triangles of the n x n g. */
int skinnyqr_dgram(int layout, int64_t m, int64_t n, const double* x, int64_t ldx, double* g,
                   int64_t ldg, const skinnyqr_options* options, char* message);

/** Q = X / R, in two passes. Reads the m x n x, and the n x n r from skinnyqr_dfactor. Writes the
 * m x n q, which may be x. It is orthonormal only to eps times the condition number of X. */
int skinnyqr_dreconstruct_q(int layout, int64_t m, int64_t n, const double* x, int64_t ldx,
                            const double* r, int64_t ldr, double* q, int64_t ldq,
                            const skinnyqr_options* options, char* message);

/** X = U diag(sigma) V^H. Reads the m x n x. Writes n descending values, the n x n v, the m x k u,
 * which may be null if k is 0, and unless null the n means. The passes of skinnyqr_dfactor_ex, and
 * usually three more for u. */
int skinnyqr_dsvd(int layout, int64_t m, int64_t n, int64_t k, const double* x, int64_t ldx,
                  double* sigma, double* v, int64_t ldv, double* u, int64_t ldu, double* means,
                  const skinnyqr_options* options, int64_t* rank, char* message);

/** Overwrites the m x n x as LAPACK's geqrf does, and writes min(m, n) entries of tau, which with
 * MPI needs room for n. Two passes if X is well conditioned, three at 1e6 in double, and more
 * beyond. */
int skinnyqr_dhouseholder(int layout, int64_t m, int64_t n, double* x, int64_t ldx, double* tau,
                          const skinnyqr_options* options, int64_t* rank, char* message);

/** Replaces the m x p c by Q C or Q^H C, as `form` says, in two passes. Reads k reflectors from the
 * m x k x and from tau. */
int skinnyqr_dapply_q(int layout, int form, int64_t m, int64_t k, int64_t p, const double* x,
                      int64_t ldx, const double* tau, double* c, int64_t ldc,
                      const skinnyqr_options* options, char* message);

/** Makes an accumulator for rows of n columns. It takes `intercept` and `plan` from the options. */
int skinnyqr_daccumulator_create(int64_t n, const skinnyqr_options* options,
                                 skinnyqr_accumulator** created, char* message);

/** Adds the rows [A B]. Reads the m x (n - p) a, the m x p b, which may be null if p is 0, and
 * unless null m weights. One pass, or up to three by the method that the options name. */
int skinnyqr_daccumulator_append(skinnyqr_accumulator* accumulator, int layout, int64_t m,
                                 int64_t p, const double* a, int64_t lda, const double* b,
                                 int64_t ldb, const double* weights,
                                 const skinnyqr_options* options, char* message);

/** Writes the size x size factor of the rows so far, and unless null n means. `size` is n, or n + 1
 * for a checkpoint with an intercept. */
int skinnyqr_daccumulator_factor(const skinnyqr_accumulator* accumulator, int layout, int64_t size,
                                 double* r, int64_t ldr, double* means,
                                 const skinnyqr_options* options, int64_t* rank, char* message);

/** Writes the n singular values of the rows so far, the n x n v, and unless null n means. */
int skinnyqr_daccumulator_svd(const skinnyqr_accumulator* accumulator, int layout, double* sigma,
                              double* v, int64_t ldv, double* means,
                              const skinnyqr_options* options, int64_t* rank, char* message);

/** As skinnyqr_dleast_squares_ex, taking the rows so far as [A B], where B has p columns. */
int skinnyqr_daccumulator_least_squares(const skinnyqr_accumulator* accumulator, int layout,
                                        int64_t p, double* solution, int64_t lds,
                                        double* residual_norms, double* r, int64_t ldr,
                                        double* standard_errors, int64_t lde,
                                        double* degrees_of_freedom, const skinnyqr_options* options,
                                        int64_t* rank, char* message);

/** Replaces the rows so far by a checkpoint. Reads the size x size r and any means from
 * skinnyqr_daccumulator_factor, and takes the counts of skinnyqr_accumulator_rows. */
int skinnyqr_daccumulator_restore(skinnyqr_accumulator* accumulator, int layout, int64_t size,
                                  const double* r, int64_t ldr, const double* means, int64_t rows,
                                  double effective_rows, char* message);

/* The same functions for the other three scalars.
 * NOLINTBEGIN(bugprone-macro-parentheses): the arguments are types. */
#define SKINNYQR_DECLARE(letter, Scalar, Real)                                                     \
  int skinnyqr_##letter##factor(int layout, int64_t m, int64_t n, const Scalar* x, int64_t ldx,    \
                                Scalar* r, int64_t ldr, int64_t* rank, char* message);             \
  int skinnyqr_##letter##orthonormalize(int layout, int64_t m, int64_t n, Scalar* x, int64_t ldx,  \
                                        Scalar* r, int64_t ldr, int64_t* rank, char* message);     \
  int skinnyqr_##letter##least_squares(int layout, int64_t m, int64_t n, int64_t p,                \
                                       const Scalar* a, int64_t lda, const Scalar* b, int64_t ldb, \
                                       Scalar* solution, int64_t lds, Real* residual_norms,        \
                                       int64_t* rank, char* message);                              \
  int skinnyqr_##letter##factor_ex(int layout, int64_t m, int64_t n, const Scalar* x, int64_t ldx, \
                                   Scalar* r, int64_t ldr, int* permutation, Scalar* means,        \
                                   const skinnyqr_options* options, int64_t* rank, char* message); \
  int skinnyqr_##letter##orthonormalize_ex(                                                        \
      int layout, int64_t m, int64_t n, Scalar* x, int64_t ldx, Scalar* r, int64_t ldr,            \
      int* permutation, const skinnyqr_options* options, int64_t* rank, char* message);            \
  int skinnyqr_##letter##least_squares_ex(                                                         \
      int layout, int64_t m, int64_t n, int64_t p, const Scalar* a, int64_t lda, const Scalar* b,  \
      int64_t ldb, const Real* weights, Scalar* solution, int64_t lds, Real* residual_norms,       \
      Scalar* r, int64_t ldr, Real* standard_errors, int64_t lde, double* degrees_of_freedom,      \
      const skinnyqr_options* options, int64_t* rank, char* message);                              \
  int skinnyqr_##letter##orthonormalize_against(                                                   \
      int layout, int64_t m, int64_t k, int64_t n, const Scalar* v, int64_t ldv, Scalar* x,        \
      int64_t ldx, Scalar* c, int64_t ldc, Scalar* r, int64_t ldr,                                 \
      const skinnyqr_options* options, int64_t* rank, char* message);                              \
  int skinnyqr_##letter##orthonormalize_against_ex(                                                \
      int layout, int64_t m, int64_t k, int64_t n, const Scalar* v, int64_t ldv, Scalar* x,        \
      int64_t ldx, Scalar* c, int64_t ldc, Scalar* r, int64_t ldr, int* permutation,               \
      const skinnyqr_inner_product* metric, const skinnyqr_options* options, int64_t* rank,        \
      char* message);                                                                              \
  int skinnyqr_##letter##project(int layout, int64_t m, int64_t k, int64_t n, const Scalar* v,     \
                                 int64_t ldv, Scalar* x, int64_t ldx, Scalar* c, int64_t ldc,      \
                                 const skinnyqr_inner_product* metric,                             \
                                 const skinnyqr_options* options, char* message);                  \
  int skinnyqr_##letter##multiply(int layout, int adds, int64_t m, int64_t k, int64_t n,           \
                                  const Scalar* x, int64_t ldx, const Scalar* b, int64_t ldb,      \
                                  Scalar* y, int64_t ldy, const skinnyqr_options* options,         \
                                  char* message);                                                  \
  int skinnyqr_##letter##inner_products(                                                           \
      int layout, int64_t m, int64_t k, int64_t n, const Scalar* x, int64_t ldx, const Scalar* y,  \
      int64_t ldy, Scalar* c, int64_t ldc, const skinnyqr_options* options, char* message);        \
  int skinnyqr_##letter##gram(int layout, int64_t m, int64_t n, const Scalar* x, int64_t ldx,      \
                              Scalar* g, int64_t ldg, const skinnyqr_options* options,             \
                              char* message);                                                      \
  int skinnyqr_##letter##reconstruct_q(                                                            \
      int layout, int64_t m, int64_t n, const Scalar* x, int64_t ldx, const Scalar* r,             \
      int64_t ldr, Scalar* q, int64_t ldq, const skinnyqr_options* options, char* message);        \
  int skinnyqr_##letter##svd(int layout, int64_t m, int64_t n, int64_t k, const Scalar* x,         \
                             int64_t ldx, Real* sigma, Scalar* v, int64_t ldv, Scalar* u,          \
                             int64_t ldu, Scalar* means, const skinnyqr_options* options,          \
                             int64_t* rank, char* message);                                        \
  int skinnyqr_##letter##householder(int layout, int64_t m, int64_t n, Scalar* x, int64_t ldx,     \
                                     Scalar* tau, const skinnyqr_options* options, int64_t* rank,  \
                                     char* message);                                               \
  int skinnyqr_##letter##apply_q(int layout, int form, int64_t m, int64_t k, int64_t p,            \
                                 const Scalar* x, int64_t ldx, const Scalar* tau, Scalar* c,       \
                                 int64_t ldc, const skinnyqr_options* options, char* message);     \
  int skinnyqr_##letter##accumulator_create(int64_t n, const skinnyqr_options* options,            \
                                            skinnyqr_accumulator** created, char* message);        \
  int skinnyqr_##letter##accumulator_append(skinnyqr_accumulator* accumulator, int layout,         \
                                            int64_t m, int64_t p, const Scalar* a, int64_t lda,    \
                                            const Scalar* b, int64_t ldb, const Real* weights,     \
                                            const skinnyqr_options* options, char* message);       \
  int skinnyqr_##letter##accumulator_factor(                                                       \
      const skinnyqr_accumulator* accumulator, int layout, int64_t size, Scalar* r, int64_t ldr,   \
      Scalar* means, const skinnyqr_options* options, int64_t* rank, char* message);               \
  int skinnyqr_##letter##accumulator_svd(                                                          \
      const skinnyqr_accumulator* accumulator, int layout, Real* sigma, Scalar* v, int64_t ldv,    \
      Scalar* means, const skinnyqr_options* options, int64_t* rank, char* message);               \
  int skinnyqr_##letter##accumulator_least_squares(                                                \
      const skinnyqr_accumulator* accumulator, int layout, int64_t p, Scalar* solution,            \
      int64_t lds, Real* residual_norms, Scalar* r, int64_t ldr, Real* standard_errors,            \
      int64_t lde, double* degrees_of_freedom, const skinnyqr_options* options, int64_t* rank,     \
      char* message);                                                                              \
  int skinnyqr_##letter##accumulator_restore(                                                      \
      skinnyqr_accumulator* accumulator, int layout, int64_t size, const Scalar* r, int64_t ldr,   \
      const Scalar* means, int64_t rows, double effective_rows, char* message);
/* NOLINTEND(bugprone-macro-parentheses) */

/** As the function with d for s, in float. */
SKINNYQR_DECLARE(s, float, float)
/** As the function with d for c, in complex float. */
SKINNYQR_DECLARE(c, void, float)
/** As the function with d for z, in complex double. */
SKINNYQR_DECLARE(z, void, double)
#undef SKINNYQR_DECLARE

/** The version of the library that the program has loaded. Each argument may be null. */
void skinnyqr_version(int* major, int* minor, int* patch);

/** Makes a plan, for skinnyqr_options. */
int skinnyqr_plan_create(skinnyqr_plan** created, char* message);
/** Takes null too. An accumulator that was made with the plan may outlive it. */
void skinnyqr_plan_destroy(skinnyqr_plan* plan);

/** Makes an accumulator with the same rows, and a workspace of its own. */
int skinnyqr_accumulator_copy(const skinnyqr_accumulator* accumulator,
                              skinnyqr_accumulator** created, char* message);
/** Adds the other's rows, and leaves the other as it is. */
int skinnyqr_accumulator_merge(skinnyqr_accumulator* accumulator, const skinnyqr_accumulator* other,
                               char* message);
/** Multiplies the weight of every row so far by a factor from 0 to 1. */
int skinnyqr_accumulator_forget(skinnyqr_accumulator* accumulator, double factor, char* message);
/** The rows so far, and how many of them have weight and are not forgotten. Either may be null. */
int skinnyqr_accumulator_rows(const skinnyqr_accumulator* accumulator, int64_t* rows,
                              double* effective_rows, char* message);
/** Takes null too. */
void skinnyqr_accumulator_destroy(skinnyqr_accumulator* accumulator);

#ifdef __cplusplus
}
#endif
#endif
