/** @file
 * The C interface, for arrays on the host.
 *
 * The letter after `skinnyqr_` selects the scalar type: `s` for float, `d` for double, `c` for
 * complex float and `z` for complex double. A complex entry is stored as two reals. The functions
 * work whether or not Kokkos is initialized, and do not affect it.
 *
 * These rules hold for every function:
 * - `layout` applies to all the matrices of a call. Each matrix is followed by its leading
 *   dimension.
 * - `rank`, unless null, receives the matrix rank, or -1 after a failure.
 * - `message`, unless null, must have room for SKINNYQR_MESSAGE_SIZE characters. It receives the
 *   description of a failure.
 * - A null `options` selects the defaults.
 * - The cost is stated in passes. A pass is one read of the tall matrix. */
#ifndef SKINNYQR_H
#define SKINNYQR_H

#include <stdint.h> /* NOLINT(modernize-deprecated-headers) */

#include "version.h"

#ifdef __cplusplus
extern "C" {
#endif

/** The values of `layout`, which are the same as in LAPACKE. */
enum { SKINNYQR_ROW_MAJOR = 101, SKINNYQR_COL_MAJOR = 102 };
/** The number of characters that `message` must have room for, including the terminating null. */
enum { SKINNYQR_MESSAGE_SIZE = 512 };
/** The codes that the functions return. After a failure the matrices are unchanged, unless the
 * function's description says otherwise. */
enum {
  SKINNYQR_OK = 0,                /**< Success. */
  SKINNYQR_BREAKDOWN = 1,         /**< The method cannot give an accurate answer for this matrix. */
  SKINNYQR_NON_FINITE = 2,        /**< NaN or Inf. The message names the input and its column. */
  SKINNYQR_INVALID_ARGUMENT = -1, /**< The message names the argument. */
  SKINNYQR_OUT_OF_MEMORY = -2,    /**< An allocation failed. */
  SKINNYQR_ERROR = -3             /**< Anything else, such as an error from LAPACK. */
};
/** The values of skinnyqr_options::method. The Gram methods work from X^H X, and can break down on
 * an ill-conditioned X. */
enum {
  SKINNYQR_AUTOMATIC = 0,       /**< TSQR or sampled Cholesky QR, whichever should be faster. */
  SKINNYQR_TSQR = 1,            /**< Householder TSQR: one pass, for any matrix. */
  SKINNYQR_CHOLQR2 = 2,         /**< A Gram method: two passes. */
  SKINNYQR_SVQB2 = 3,           /**< A Gram method: two passes. It may drop weak directions. */
  SKINNYQR_SHIFTED_CHOLQR3 = 4, /**< A Gram method: three passes. */
  SKINNYQR_SAMPLED_CHOLQR = 5   /**< One pass, followed by TSQR if the result proves inaccurate. */
};
/** The values of `form` in skinnyqr_dapply_q(): multiply by Q, or by its adjoint Q^H. */
enum { SKINNYQR_APPLY_Q = 0, SKINNYQR_APPLY_ADJOINT = 1 };

/* NOLINTBEGIN(modernize-use-using, readability-identifier-naming): this is C. */
/** Workspace for repeated calls of any scalar type. Only one call may use a plan at a time. A plan
 * from skinnyqr_mpi.h also makes the calls collective. */
typedef struct skinnyqr_plan skinnyqr_plan;
/** Keeps the triangular factor of a matrix whose rows arrive in batches. */
typedef struct skinnyqr_accumulator skinnyqr_accumulator;

/** The settings of a call. Initialize them with SKINNYQR_DEFAULT_OPTIONS.
 *
 * Zero selects the default in every field except `size`. Later releases add fields at the end, and
 * `size` tells the library which fields a program was compiled with. */
typedef struct skinnyqr_options {
  int64_t size;   /**< The size of this struct, in bytes. */
  int64_t method; /**< The algorithm that computes R, such as SKINNYQR_TSQR. */
  /** With R's columns scaled to norm 1, singular values at or below this fraction of the largest
   * count as zero. Zero or a negative value selects (16 + n) eps. */
  double rank_tolerance;
  double ridge; /**< Least squares minimizes |A x - b|^2 + ridge |x|^2. */
  /** If not zero, least squares also fits a constant term, and the factor and SVD functions
   * subtract each column's mean first. */
  int64_t intercept;
  int64_t basic_solution; /**< If not zero, least squares gives dependent columns zeros. */
  skinnyqr_plan* plan;    /**< The workspace, or null for one that lasts a single call. */
  /** If above zero, the SVD keeps the fewest singular values that leave out at most this fraction
   * of X's Frobenius norm, and reports their number as the rank. */
  double truncation;
  /** If not zero, the SVD is faster, but its errors are relative to the largest singular value. */
  int64_t quick_svd;
} skinnyqr_options;

/** The inner product x^H M y, for a Hermitian positive definite M. */
typedef struct skinnyqr_inner_product {
  /** Must set `image` to M times the current contents of the call's `x`, and return 0. Any other
   * value ends the call with SKINNYQR_ERROR, and `x` may then be partly transformed. The function
   * may not use the call's plan. */
  int (*apply)(void* data);
  void* data;  /**< The argument that `apply` is called with. */
  void* image; /**< m x n, in the call's layout. After success it holds M times the result. */
  int64_t ld;  /**< The leading dimension of `image`. */
} skinnyqr_inner_product;
/* NOLINTEND(modernize-use-using, readability-identifier-naming) */

/** An initializer for skinnyqr_options that sets `size` and selects all the defaults. */
#define SKINNYQR_DEFAULT_OPTIONS \
  { sizeof(skinnyqr_options), 0, 0, 0, 0, 0, 0, 0, 0 }

/** @name Double precision (d)
 * @{ */
/** Computes the R of X = Q R, without forming Q, usually in one pass over X.
 * @param layout SKINNYQR_ROW_MAJOR or SKINNYQR_COL_MAJOR.
 * @param m The number of rows of `x`.
 * @param n The number of columns of `x`.
 * @param x The m x n matrix X.
 * @param ldx The leading dimension of `x`.
 * @param r Receives the n x n R: upper triangular, with zeros below a real, non-negative
 *   diagonal.
 * @param ldr The leading dimension of `r`.
 * @param rank Null, or receives the matrix rank.
 * @param message Null, or receives the description of a failure.
 * @return SKINNYQR_OK, or the code of the failure. */
int skinnyqr_dfactor(int layout, int64_t m, int64_t n, const double* x, int64_t ldx, double* r,
                     int64_t ldr, int64_t* rank, char* message);

/** Replaces X by the Q of X = Q R, and computes R.
 *
 * Passes over X: two if X is well conditioned, three at a condition number of 1e6 in double, and
 * more beyond.
 * @param layout SKINNYQR_ROW_MAJOR or SKINNYQR_COL_MAJOR.
 * @param m The number of rows of `x`.
 * @param n The number of columns of `x`.
 * @param x The m x n matrix X, with m >= n. It receives Q.
 * @param ldx The leading dimension of `x`.
 * @param r Receives the n x n upper triangular R.
 * @param ldr The leading dimension of `r`.
 * @param rank Null, or receives the matrix rank.
 * @param message Null, or receives the description of a failure.
 * @return SKINNYQR_OK, or the code of the failure. */
int skinnyqr_dorthonormalize(int layout, int64_t m, int64_t n, double* x, int64_t ldx, double* r,
                             int64_t ldr, int64_t* rank, char* message);

/** Minimizes |A x - b| for each column b of B, usually in one pass over A and B. If several x do
 * so, the function returns the one of minimum norm.
 * @param layout SKINNYQR_ROW_MAJOR or SKINNYQR_COL_MAJOR.
 * @param m The number of rows of `a`.
 * @param n The number of columns of `a`.
 * @param a The m x n matrix A.
 * @param lda The leading dimension of `a`.
 * @param p The number of columns of `b`.
 * @param b The m x p right-hand sides B.
 * @param ldb The leading dimension of `b`.
 * @param solution Receives the n x p solutions.
 * @param lds The leading dimension of `solution`.
 * @param residual_norms Receives the p norms of A x - b.
 * @param rank Null, or receives the matrix rank.
 * @param message Null, or receives the description of a failure.
 * @return SKINNYQR_OK, or the code of the failure. */
int skinnyqr_dleast_squares(int layout, int64_t m, int64_t n, int64_t p, const double* a,
                            int64_t lda, const double* b, int64_t ldb, double* solution,
                            int64_t lds, double* residual_norms, int64_t* rank, char* message);

/** Computes the R of X P = Q R, with options and an optional column permutation P, without forming
 * Q.
 *
 * Passes over X: usually one, and up to three depending on `options->method`.
 * @param layout SKINNYQR_ROW_MAJOR or SKINNYQR_COL_MAJOR.
 * @param m The number of rows of `x`.
 * @param n The number of columns of `x`.
 * @param x The m x n matrix X.
 * @param ldx The leading dimension of `x`.
 * @param r Receives the n x n R: upper triangular, with zeros below a real, non-negative
 *   diagonal.
 * @param ldr The leading dimension of `r`.
 * @param permutation Null for no pivoting, or receives n indices, counted from 0: column j of X P
 *   is column `permutation[j]` of X.
 * @param means Null, or receives the n column means that `options->intercept` subtracts.
 * @param options Null for the defaults.
 * @param rank Null, or receives the matrix rank.
 * @param message Null, or receives the description of a failure.
 * @return SKINNYQR_OK, or the code of the failure. */
int skinnyqr_dfactor_ex(int layout, int64_t m, int64_t n, const double* x, int64_t ldx, double* r,
                        int64_t ldr, int* permutation, double* means,
                        const skinnyqr_options* options, int64_t* rank, char* message);

/** Replaces X by the Q of X P = Q R, and computes R, with options and an optional column
 * permutation P.
 *
 * Passes over X: two if X is well conditioned, three at a condition number of 1e6 in double, and
 * more beyond.
 * @param layout SKINNYQR_ROW_MAJOR or SKINNYQR_COL_MAJOR.
 * @param m The number of rows of `x`.
 * @param n The number of columns of `x`.
 * @param x The m x n matrix X, with m >= n. It receives Q.
 * @param ldx The leading dimension of `x`.
 * @param r Receives the n x n upper triangular R.
 * @param ldr The leading dimension of `r`.
 * @param permutation Null for no pivoting, or receives n indices, counted from 0: column j of X P
 *   is column `permutation[j]` of X.
 * @param options Null for the defaults.
 * @param rank Null, or receives the matrix rank.
 * @param message Null, or receives the description of a failure.
 * @return SKINNYQR_OK, or the code of the failure. */
int skinnyqr_dorthonormalize_ex(int layout, int64_t m, int64_t n, double* x, int64_t ldx, double* r,
                                int64_t ldr, int* permutation, const skinnyqr_options* options,
                                int64_t* rank, char* message);

/** Minimizes |A x - b| for each column b of B, with options, weights and standard errors.
 *
 * Passes over A and B: usually one, and up to three depending on `options->method`.
 * @param layout SKINNYQR_ROW_MAJOR or SKINNYQR_COL_MAJOR.
 * @param m The number of rows of `a`.
 * @param n The number of columns of `a`.
 * @param a The m x n matrix A.
 * @param lda The leading dimension of `a`.
 * @param p The number of columns of `b`.
 * @param b The m x p right-hand sides B.
 * @param ldb The leading dimension of `b`.
 * @param weights Null, or m non-negative weights for the squared residuals of the rows.
 * @param solution Receives the n x p solutions.
 * @param lds The leading dimension of `solution`.
 * @param residual_norms Receives the p weighted norms of A x - b.
 * @param r Null, or receives the n x n triangular factor of the weighted A, ridge included.
 * @param ldr The leading dimension of `r`.
 * @param standard_errors Null, or receives the n x p standard errors of the solutions.
 * @param lde The leading dimension of `standard_errors`.
 * @param degrees_of_freedom Null, or receives those of the residual. It requires `standard_errors`.
 * @param options Null for the defaults. With `intercept`, A is treated as [1 A], and the outputs
 *   have n + 1 in place of n.
 * @param rank Null, or receives the matrix rank.
 * @param message Null, or receives the description of a failure.
 * @return SKINNYQR_OK, or the code of the failure. */
int skinnyqr_dleast_squares_ex(int layout, int64_t m, int64_t n, int64_t p, const double* a,
                               int64_t lda, const double* b, int64_t ldb, const double* weights,
                               double* solution, int64_t lds, double* residual_norms, double* r,
                               int64_t ldr, double* standard_errors, int64_t lde,
                               double* degrees_of_freedom, const skinnyqr_options* options,
                               int64_t* rank, char* message);

/** Orthonormalizes X against a basis V, so that X = V C + Q R and V^H Q = 0.
 *
 * Passes over V and X: two if X is far from the span of V, three for a typical Krylov block, and
 * more if the columns are dependent.
 * @param layout SKINNYQR_ROW_MAJOR or SKINNYQR_COL_MAJOR.
 * @param m The number of rows of `v`.
 * @param k The number of columns of `v`.
 * @param v The m x k basis V. Its columns must be orthonormal, which is not checked.
 * @param ldv The leading dimension of `v`.
 * @param n The number of columns of `x`.
 * @param x The m x n block X, with m >= k + n. It receives Q.
 * @param ldx The leading dimension of `x`.
 * @param c Receives the k x n coefficients C.
 * @param ldc The leading dimension of `c`.
 * @param r Receives the n x n upper triangular R.
 * @param ldr The leading dimension of `r`.
 * @param options Null for the defaults.
 * @param rank Null, or receives the rank of the part of X outside the span of V.
 * @param message Null, or receives the description of a failure.
 * @return SKINNYQR_OK, or the code of the failure. A V that is not orthonormal may cause
 *   SKINNYQR_BREAKDOWN. Then C is 0, R is I, and X is restored only up to rounding errors. */
int skinnyqr_dorthonormalize_against(int layout, int64_t m, int64_t k, int64_t n, const double* v,
                                     int64_t ldv, double* x, int64_t ldx, double* c, int64_t ldc,
                                     double* r, int64_t ldr, const skinnyqr_options* options,
                                     int64_t* rank, char* message);

/** Orthonormalizes X against a basis V, so that X P = V C + Q R, with an optional column
 * permutation P and an optional inner product.
 *
 * Passes and failures are as for skinnyqr_dorthonormalize_against(). Pivoting takes at most one
 * more pass, and leaves C and R unwritten after SKINNYQR_BREAKDOWN.
 * @param layout SKINNYQR_ROW_MAJOR or SKINNYQR_COL_MAJOR.
 * @param m The number of rows of `v`.
 * @param k The number of columns of `v`.
 * @param v The m x k orthonormal basis V. k may be 0.
 * @param ldv The leading dimension of `v`.
 * @param n The number of columns of `x`.
 * @param x The m x n block X, with m >= k + n. It receives Q.
 * @param ldx The leading dimension of `x`.
 * @param c Receives the k x n coefficients C.
 * @param ldc The leading dimension of `c`.
 * @param r Receives the n x n upper triangular R.
 * @param ldr The leading dimension of `r`.
 * @param permutation Null for no pivoting, or receives n indices, counted from 0: column j of X P
 *   is column `permutation[j]` of X. The first `rank` columns of Q then span the part of X outside
 *   the span of V.
 * @param metric Null, or the inner product in which V is orthonormal and Q will be.
 * @param options Null for the defaults.
 * @param rank Null, or receives the rank of the part of X outside the span of V.
 * @param message Null, or receives the description of a failure.
 * @return SKINNYQR_OK, or the code of the failure. */
int skinnyqr_dorthonormalize_against_ex(int layout, int64_t m, int64_t k, int64_t n,
                                        const double* v, int64_t ldv, double* x, int64_t ldx,
                                        double* c, int64_t ldc, double* r, int64_t ldr,
                                        int* permutation, const skinnyqr_inner_product* metric,
                                        const skinnyqr_options* options, int64_t* rank,
                                        char* message);

/** Replaces X by X - V C, which is orthogonal to the basis V, in three passes over V and X.
 * @param layout SKINNYQR_ROW_MAJOR or SKINNYQR_COL_MAJOR.
 * @param m The number of rows of `v`.
 * @param k The number of columns of `v`.
 * @param v The m x k basis V. Its columns must be orthonormal, which is not checked.
 * @param ldv The leading dimension of `v`.
 * @param n The number of columns of `x`.
 * @param x The m x n matrix X. It receives X - V C.
 * @param ldx The leading dimension of `x`.
 * @param c Receives the k x n coefficients C.
 * @param ldc The leading dimension of `c`.
 * @param metric The inner product, or null for the Euclidean one.
 * @param options Null for the defaults.
 * @param message Null, or receives the description of a failure.
 * @return SKINNYQR_OK, or the code of the failure. */
int skinnyqr_dproject(int layout, int64_t m, int64_t k, int64_t n, const double* v, int64_t ldv,
                      double* x, int64_t ldx, double* c, int64_t ldc,
                      const skinnyqr_inner_product* metric, const skinnyqr_options* options,
                      char* message);

/** Computes Y = X B or Y += X B, in one pass over X.
 * @param layout SKINNYQR_ROW_MAJOR or SKINNYQR_COL_MAJOR.
 * @param adds Zero for Y = X B, and any other value for Y += X B.
 * @param m The number of rows of `x`.
 * @param k The number of columns of `x`.
 * @param x The m x k matrix X.
 * @param ldx The leading dimension of `x`.
 * @param n The number of columns of `b`.
 * @param b The k x n matrix B.
 * @param ldb The leading dimension of `b`.
 * @param y The m x n matrix Y. It may be the leading columns of X.
 * @param ldy The leading dimension of `y`.
 * @param options Null for the defaults.
 * @param message Null, or receives the description of a failure.
 * @return SKINNYQR_OK, or the code of the failure. NaN or Inf in X or Y is found only while Y is
 *   being written. */
int skinnyqr_dmultiply(int layout, int adds, int64_t m, int64_t k, int64_t n, const double* x,
                       int64_t ldx, const double* b, int64_t ldb, double* y, int64_t ldy,
                       const skinnyqr_options* options, char* message);

/** Computes C = X^H Y, in one pass over X and Y.
 * @param layout SKINNYQR_ROW_MAJOR or SKINNYQR_COL_MAJOR.
 * @param m The number of rows of `x`.
 * @param k The number of columns of `x`.
 * @param x The m x k matrix X.
 * @param ldx The leading dimension of `x`.
 * @param n The number of columns of `y`.
 * @param y The m x n matrix Y.
 * @param ldy The leading dimension of `y`.
 * @param c Receives the k x n C.
 * @param ldc The leading dimension of `c`.
 * @param options Null for the defaults.
 * @param message Null, or receives the description of a failure.
 * @return SKINNYQR_OK, or the code of the failure. */
int skinnyqr_dinner_products(int layout, int64_t m, int64_t k, int64_t n, const double* x,
                             int64_t ldx, const double* y, int64_t ldy, double* c, int64_t ldc,
                             const skinnyqr_options* options, char* message);

/** Computes the Gram matrix G = X^H X, in one pass over X.
 * @param layout SKINNYQR_ROW_MAJOR or SKINNYQR_COL_MAJOR.
 * @param m The number of rows of `x`.
 * @param n The number of columns of `x`.
 * @param x The m x n matrix X.
 * @param ldx The leading dimension of `x`.
 * @param g Receives both triangles of the n x n G.
 * @param ldg The leading dimension of `g`.
 * @param options Null for the defaults.
 * @param message Null, or receives the description of a failure.
 * @return SKINNYQR_OK, or the code of the failure. */
int skinnyqr_dgram(int layout, int64_t m, int64_t n, const double* x, int64_t ldx, double* g,
                   int64_t ldg, const skinnyqr_options* options, char* message);

/** Computes Q = X R^-1, in two passes over X. The columns of Q are orthonormal only to eps times
 * the condition number of X.
 * @param layout SKINNYQR_ROW_MAJOR or SKINNYQR_COL_MAJOR.
 * @param m The number of rows of `x`.
 * @param n The number of columns of `x`.
 * @param x The m x n matrix X.
 * @param ldx The leading dimension of `x`.
 * @param r The n x n R of X, as from skinnyqr_dfactor().
 * @param ldr The leading dimension of `r`.
 * @param q Receives the m x n Q. It may be X itself.
 * @param ldq The leading dimension of `q`.
 * @param options Null for the defaults.
 * @param message Null, or receives the description of a failure.
 * @return SKINNYQR_OK, or the code of the failure. */
int skinnyqr_dreconstruct_q(int layout, int64_t m, int64_t n, const double* x, int64_t ldx,
                            const double* r, int64_t ldr, double* q, int64_t ldq,
                            const skinnyqr_options* options, char* message);

/** Computes the SVD X = U diag(sigma) V^H, with as many leading columns of U as are asked for.
 *
 * Passes over X: usually one, and up to three depending on `options->method`. U usually takes three
 * more.
 * @param layout SKINNYQR_ROW_MAJOR or SKINNYQR_COL_MAJOR.
 * @param m The number of rows of `x`.
 * @param n The number of columns of `x`.
 * @param x The m x n matrix X.
 * @param ldx The leading dimension of `x`.
 * @param sigma Receives the n singular values in descending order.
 * @param v Receives the n x n V itself, not its adjoint.
 * @param ldv The leading dimension of `v`.
 * @param k The number of columns of `u`.
 * @param u Receives the m x k leading columns of U. `u` may be null if k is 0.
 * @param ldu The leading dimension of `u`.
 * @param means Null, or receives the n column means that `options->intercept` subtracts.
 * @param options Null for the defaults.
 * @param rank Null, or receives the matrix rank.
 * @param message Null, or receives the description of a failure.
 * @return SKINNYQR_OK, or the code of the failure. */
int skinnyqr_dsvd(int layout, int64_t m, int64_t n, int64_t k, const double* x, int64_t ldx,
                  double* sigma, double* v, int64_t ldv, double* u, int64_t ldu, double* means,
                  const skinnyqr_options* options, int64_t* rank, char* message);

/** Factors X = Q R in place, in the format of LAPACK's geqrf.
 *
 * Passes over X: two if X is well conditioned, three at a condition number of 1e6 in double, and
 * more beyond.
 * @param layout SKINNYQR_ROW_MAJOR or SKINNYQR_COL_MAJOR.
 * @param m The number of rows of `x`.
 * @param n The number of columns of `x`.
 * @param x The m x n matrix X. It receives R on and above the diagonal, and the reflectors
 *   below.
 * @param ldx The leading dimension of `x`.
 * @param tau Receives the min(m, n) scalar factors of the reflectors. With MPI it must have room
 *   for n.
 * @param options Null for the defaults.
 * @param rank Null, or receives the matrix rank.
 * @param message Null, or receives the description of a failure.
 * @return SKINNYQR_OK, or the code of the failure. */
int skinnyqr_dhouseholder(int layout, int64_t m, int64_t n, double* x, int64_t ldx, double* tau,
                          const skinnyqr_options* options, int64_t* rank, char* message);

/** Replaces C by Q C or Q^H C, for a Q that is stored as reflectors, in two passes over C.
 * @param layout SKINNYQR_ROW_MAJOR or SKINNYQR_COL_MAJOR.
 * @param form SKINNYQR_APPLY_Q for Q C, or SKINNYQR_APPLY_ADJOINT for Q^H C.
 * @param m The number of rows of `x`.
 * @param k The number of columns of `x`.
 * @param x The m x k matrix of k reflectors, as from skinnyqr_dhouseholder().
 * @param ldx The leading dimension of `x`.
 * @param tau The k scalar factors of the reflectors.
 * @param p The number of columns of `c`.
 * @param c The m x p matrix C.
 * @param ldc The leading dimension of `c`.
 * @param options Null for the defaults.
 * @param message Null, or receives the description of a failure.
 * @return SKINNYQR_OK, or the code of the failure. */
int skinnyqr_dapply_q(int layout, int form, int64_t m, int64_t k, int64_t p, const double* x,
                      int64_t ldx, const double* tau, double* c, int64_t ldc,
                      const skinnyqr_options* options, char* message);

/** Makes an accumulator with no rows.
 * @param n The number of columns per batch, including any right-hand sides.
 * @param options Null for the defaults. Only `intercept` and `plan` are used.
 * @param created Receives the accumulator. Free it with skinnyqr_accumulator_destroy().
 * @param message Null, or receives the description of a failure.
 * @return SKINNYQR_OK, or the code of the failure. */
int skinnyqr_daccumulator_create(int64_t n, const skinnyqr_options* options,
                                 skinnyqr_accumulator** created, char* message);

/** Adds a batch of m rows [A B] to an accumulator.
 *
 * Passes over the batch: usually one, and up to three depending on `options->method`.
 * @param accumulator An accumulator of this scalar type, with n columns.
 * @param layout SKINNYQR_ROW_MAJOR or SKINNYQR_COL_MAJOR.
 * @param m The number of rows of `a`.
 * @param a The m x (n - p) matrix A.
 * @param lda The leading dimension of `a`.
 * @param p The number of columns of `b`.
 * @param b The m x p right-hand sides B. `b` may be null if p is 0.
 * @param ldb The leading dimension of `b`.
 * @param weights Null, or m non-negative weights.
 * @param options Null for the defaults.
 * @param message Null, or receives the description of a failure.
 * @return SKINNYQR_OK, or the code of the failure. */
int skinnyqr_daccumulator_append(skinnyqr_accumulator* accumulator, int layout, int64_t m,
                                 int64_t p, const double* a, int64_t lda, const double* b,
                                 int64_t ldb, const double* weights,
                                 const skinnyqr_options* options, char* message);

/** Computes the triangular factor R of all the rows added so far. The function takes no pass.
 * @param accumulator An accumulator of this scalar type, with n columns.
 * @param layout SKINNYQR_ROW_MAJOR or SKINNYQR_COL_MAJOR.
 * @param size The number of rows and columns of `r`.
 * @param r Receives the size x size R. `size` is n, or n + 1 for a checkpoint of an
 *   accumulator with an intercept.
 * @param ldr The leading dimension of `r`.
 * @param means Null, or receives the n column means of an accumulator with an intercept.
 * @param options Null for the defaults.
 * @param rank Null, or receives the matrix rank.
 * @param message Null, or receives the description of a failure.
 * @return SKINNYQR_OK, or the code of the failure. */
int skinnyqr_daccumulator_factor(const skinnyqr_accumulator* accumulator, int layout, int64_t size,
                                 double* r, int64_t ldr, double* means,
                                 const skinnyqr_options* options, int64_t* rank, char* message);

/** Computes the singular values and right singular vectors of all the rows added so far. The
 * function takes no pass.
 * @param accumulator An accumulator of this scalar type, with n columns.
 * @param layout SKINNYQR_ROW_MAJOR or SKINNYQR_COL_MAJOR.
 * @param sigma Receives the n singular values in descending order.
 * @param v Receives the n x n V itself, not its adjoint.
 * @param ldv The leading dimension of `v`.
 * @param means Null, or receives the n column means of an accumulator with an intercept.
 * @param options Null for the defaults.
 * @param rank Null, or receives the matrix rank.
 * @param message Null, or receives the description of a failure.
 * @return SKINNYQR_OK, or the code of the failure. */
int skinnyqr_daccumulator_svd(const skinnyqr_accumulator* accumulator, int layout, double* sigma,
                              double* v, int64_t ldv, double* means,
                              const skinnyqr_options* options, int64_t* rank, char* message);

/** Solves the least-squares problem whose [A B] is all the rows added so far. The function takes no
 * pass.
 * @param accumulator An accumulator of this scalar type, with n columns.
 * @param layout SKINNYQR_ROW_MAJOR or SKINNYQR_COL_MAJOR.
 * @param p The number of right-hand sides: B is the last p columns.
 * @param solution Receives the (n - p) x p solutions. An intercept adds a first row.
 * @param lds The leading dimension of `solution`.
 * @param residual_norms Receives the p weighted norms of A x - b.
 * @param r Null, or receives the triangular factor of the weighted A, ridge included. It is
 *   square, with as many rows as `solution`.
 * @param ldr The leading dimension of `r`.
 * @param standard_errors Null, or receives the standard errors, in the shape of `solution`.
 * @param lde The leading dimension of `standard_errors`.
 * @param degrees_of_freedom Null, or receives those of the residual. It requires `standard_errors`.
 * @param options Null for the defaults.
 * @param rank Null, or receives the matrix rank.
 * @param message Null, or receives the description of a failure.
 * @return SKINNYQR_OK, or the code of the failure. */
int skinnyqr_daccumulator_least_squares(const skinnyqr_accumulator* accumulator, int layout,
                                        int64_t p, double* solution, int64_t lds,
                                        double* residual_norms, double* r, int64_t ldr,
                                        double* standard_errors, int64_t lde,
                                        double* degrees_of_freedom, const skinnyqr_options* options,
                                        int64_t* rank, char* message);

/** Replaces an accumulator's contents by a checkpoint.
 * @param accumulator An accumulator of this scalar type, with n columns.
 * @param layout SKINNYQR_ROW_MAJOR or SKINNYQR_COL_MAJOR.
 * @param size The number of rows and columns of `r`.
 * @param r The saved size x size R, as from skinnyqr_daccumulator_factor(). `size` is n,
 *   or n + 1 with an intercept.
 * @param ldr The leading dimension of `r`.
 * @param means Null, or the n means that were saved with R.
 * @param rows The saved count of rows, from skinnyqr_accumulator_rows().
 * @param effective_rows The saved count of effective rows, from the same function.
 * @param message Null, or receives the description of a failure.
 * @return SKINNYQR_OK, or the code of the failure. */
int skinnyqr_daccumulator_restore(skinnyqr_accumulator* accumulator, int layout, int64_t size,
                                  const double* r, int64_t ldr, const double* means, int64_t rows,
                                  double effective_rows, char* message);

/** @} */
/* Declares the functions above for another scalar type. The API pages copy their descriptions.
 * NOLINTBEGIN(bugprone-macro-parentheses): the arguments are types. */
#define SKINNYQR_DECLARE(letter, Scalar, Real)                                                     \
  /** @copydoc skinnyqr_dfactor */                                                                 \
  int skinnyqr_##letter##factor(int layout, int64_t m, int64_t n, const Scalar* x, int64_t ldx,    \
                                Scalar* r, int64_t ldr, int64_t* rank, char* message);             \
  /** @copydoc skinnyqr_dorthonormalize */                                                         \
  int skinnyqr_##letter##orthonormalize(int layout, int64_t m, int64_t n, Scalar* x, int64_t ldx,  \
                                        Scalar* r, int64_t ldr, int64_t* rank, char* message);     \
  /** @copydoc skinnyqr_dleast_squares */                                                          \
  int skinnyqr_##letter##least_squares(int layout, int64_t m, int64_t n, int64_t p,                \
                                       const Scalar* a, int64_t lda, const Scalar* b, int64_t ldb, \
                                       Scalar* solution, int64_t lds, Real* residual_norms,        \
                                       int64_t* rank, char* message);                              \
  /** @copydoc skinnyqr_dfactor_ex */                                                              \
  int skinnyqr_##letter##factor_ex(int layout, int64_t m, int64_t n, const Scalar* x, int64_t ldx, \
                                   Scalar* r, int64_t ldr, int* permutation, Scalar* means,        \
                                   const skinnyqr_options* options, int64_t* rank, char* message); \
  /** @copydoc skinnyqr_dorthonormalize_ex */                                                      \
  int skinnyqr_##letter##orthonormalize_ex(                                                        \
      int layout, int64_t m, int64_t n, Scalar* x, int64_t ldx, Scalar* r, int64_t ldr,            \
      int* permutation, const skinnyqr_options* options, int64_t* rank, char* message);            \
  /** @copydoc skinnyqr_dleast_squares_ex */                                                       \
  int skinnyqr_##letter##least_squares_ex(                                                         \
      int layout, int64_t m, int64_t n, int64_t p, const Scalar* a, int64_t lda, const Scalar* b,  \
      int64_t ldb, const Real* weights, Scalar* solution, int64_t lds, Real* residual_norms,       \
      Scalar* r, int64_t ldr, Real* standard_errors, int64_t lde, double* degrees_of_freedom,      \
      const skinnyqr_options* options, int64_t* rank, char* message);                              \
  /** @copydoc skinnyqr_dorthonormalize_against */                                                 \
  int skinnyqr_##letter##orthonormalize_against(                                                   \
      int layout, int64_t m, int64_t k, int64_t n, const Scalar* v, int64_t ldv, Scalar* x,        \
      int64_t ldx, Scalar* c, int64_t ldc, Scalar* r, int64_t ldr,                                 \
      const skinnyqr_options* options, int64_t* rank, char* message);                              \
  /** @copydoc skinnyqr_dorthonormalize_against_ex */                                              \
  int skinnyqr_##letter##orthonormalize_against_ex(                                                \
      int layout, int64_t m, int64_t k, int64_t n, const Scalar* v, int64_t ldv, Scalar* x,        \
      int64_t ldx, Scalar* c, int64_t ldc, Scalar* r, int64_t ldr, int* permutation,               \
      const skinnyqr_inner_product* metric, const skinnyqr_options* options, int64_t* rank,        \
      char* message);                                                                              \
  /** @copydoc skinnyqr_dproject */                                                                \
  int skinnyqr_##letter##project(int layout, int64_t m, int64_t k, int64_t n, const Scalar* v,     \
                                 int64_t ldv, Scalar* x, int64_t ldx, Scalar* c, int64_t ldc,      \
                                 const skinnyqr_inner_product* metric,                             \
                                 const skinnyqr_options* options, char* message);                  \
  /** @copydoc skinnyqr_dmultiply */                                                               \
  int skinnyqr_##letter##multiply(int layout, int adds, int64_t m, int64_t k, int64_t n,           \
                                  const Scalar* x, int64_t ldx, const Scalar* b, int64_t ldb,      \
                                  Scalar* y, int64_t ldy, const skinnyqr_options* options,         \
                                  char* message);                                                  \
  /** @copydoc skinnyqr_dinner_products */                                                         \
  int skinnyqr_##letter##inner_products(                                                           \
      int layout, int64_t m, int64_t k, int64_t n, const Scalar* x, int64_t ldx, const Scalar* y,  \
      int64_t ldy, Scalar* c, int64_t ldc, const skinnyqr_options* options, char* message);        \
  /** @copydoc skinnyqr_dgram */                                                                   \
  int skinnyqr_##letter##gram(int layout, int64_t m, int64_t n, const Scalar* x, int64_t ldx,      \
                              Scalar* g, int64_t ldg, const skinnyqr_options* options,             \
                              char* message);                                                      \
  /** @copydoc skinnyqr_dreconstruct_q */                                                          \
  int skinnyqr_##letter##reconstruct_q(                                                            \
      int layout, int64_t m, int64_t n, const Scalar* x, int64_t ldx, const Scalar* r,             \
      int64_t ldr, Scalar* q, int64_t ldq, const skinnyqr_options* options, char* message);        \
  /** @copydoc skinnyqr_dsvd */                                                                    \
  int skinnyqr_##letter##svd(int layout, int64_t m, int64_t n, int64_t k, const Scalar* x,         \
                             int64_t ldx, Real* sigma, Scalar* v, int64_t ldv, Scalar* u,          \
                             int64_t ldu, Scalar* means, const skinnyqr_options* options,          \
                             int64_t* rank, char* message);                                        \
  /** @copydoc skinnyqr_dhouseholder */                                                            \
  int skinnyqr_##letter##householder(int layout, int64_t m, int64_t n, Scalar* x, int64_t ldx,     \
                                     Scalar* tau, const skinnyqr_options* options, int64_t* rank,  \
                                     char* message);                                               \
  /** @copydoc skinnyqr_dapply_q */                                                                \
  int skinnyqr_##letter##apply_q(int layout, int form, int64_t m, int64_t k, int64_t p,            \
                                 const Scalar* x, int64_t ldx, const Scalar* tau, Scalar* c,       \
                                 int64_t ldc, const skinnyqr_options* options, char* message);     \
  /** @copydoc skinnyqr_daccumulator_create */                                                     \
  int skinnyqr_##letter##accumulator_create(int64_t n, const skinnyqr_options* options,            \
                                            skinnyqr_accumulator** created, char* message);        \
  /** @copydoc skinnyqr_daccumulator_append */                                                     \
  int skinnyqr_##letter##accumulator_append(skinnyqr_accumulator* accumulator, int layout,         \
                                            int64_t m, int64_t p, const Scalar* a, int64_t lda,    \
                                            const Scalar* b, int64_t ldb, const Real* weights,     \
                                            const skinnyqr_options* options, char* message);       \
  /** @copydoc skinnyqr_daccumulator_factor */                                                     \
  int skinnyqr_##letter##accumulator_factor(                                                       \
      const skinnyqr_accumulator* accumulator, int layout, int64_t size, Scalar* r, int64_t ldr,   \
      Scalar* means, const skinnyqr_options* options, int64_t* rank, char* message);               \
  /** @copydoc skinnyqr_daccumulator_svd */                                                        \
  int skinnyqr_##letter##accumulator_svd(                                                          \
      const skinnyqr_accumulator* accumulator, int layout, Real* sigma, Scalar* v, int64_t ldv,    \
      Scalar* means, const skinnyqr_options* options, int64_t* rank, char* message);               \
  /** @copydoc skinnyqr_daccumulator_least_squares */                                              \
  int skinnyqr_##letter##accumulator_least_squares(                                                \
      const skinnyqr_accumulator* accumulator, int layout, int64_t p, Scalar* solution,            \
      int64_t lds, Real* residual_norms, Scalar* r, int64_t ldr, Real* standard_errors,            \
      int64_t lde, double* degrees_of_freedom, const skinnyqr_options* options, int64_t* rank,     \
      char* message);                                                                              \
  /** @copydoc skinnyqr_daccumulator_restore */                                                    \
  int skinnyqr_##letter##accumulator_restore(                                                      \
      skinnyqr_accumulator* accumulator, int layout, int64_t size, const Scalar* r, int64_t ldr,   \
      const Scalar* means, int64_t rows, double effective_rows, char* message);
/* NOLINTEND(bugprone-macro-parentheses) */

/** @name Single precision (s)
 * Each function is the float version of the one with `d` in place of `s`.
 * @{ */
SKINNYQR_DECLARE(s, float, float)
/** @} */
/** @name Complex single precision (c)
 * Each function is the complex float version of the one with `d` in place of `c`.
 * @{ */
SKINNYQR_DECLARE(c, void, float)
/** @} */
/** @name Complex double precision (z)
 * Each function is the complex double version of the one with `d` in place of `z`.
 * @{ */
SKINNYQR_DECLARE(z, void, double)
/** @} */
#undef SKINNYQR_DECLARE

/** Reports the version of the library that the program has loaded. Each argument may be null. */
void skinnyqr_version(int* major, int* minor, int* patch);

/** Makes a plan for skinnyqr_options::plan, and stores it in `*created`. Free it with
 * skinnyqr_plan_destroy().
 * @return SKINNYQR_OK, or the code of the failure. */
int skinnyqr_plan_create(skinnyqr_plan** created, char* message);
/** Frees a plan, which may be null. An accumulator that was made with the plan may outlive it. */
void skinnyqr_plan_destroy(skinnyqr_plan* plan);

/** Stores in `*created` a new accumulator that holds the same rows and has its own workspace.
 * @return SKINNYQR_OK, or the code of the failure. */
int skinnyqr_accumulator_copy(const skinnyqr_accumulator* accumulator,
                              skinnyqr_accumulator** created, char* message);
/** Adds the rows of `other` to `accumulator`. `other` is unchanged.
 * @return SKINNYQR_OK, or the code of the failure. */
int skinnyqr_accumulator_merge(skinnyqr_accumulator* accumulator, const skinnyqr_accumulator* other,
                               char* message);
/** Multiplies the weight of every row added so far by `factor`, which is from 0 to 1.
 * @return SKINNYQR_OK, or the code of the failure. */
int skinnyqr_accumulator_forget(skinnyqr_accumulator* accumulator, double factor, char* message);
/** Reports how many rows have been added on this MPI rank.
 * @param accumulator An accumulator of any scalar type.
 * @param rows Null, or receives the number of rows.
 * @param effective_rows Null, or receives the number of rows of non-zero weight. Each counts as the
 *   fraction of its weight that skinnyqr_accumulator_forget() has left.
 * @param message Null, or receives the description of a failure.
 * @return SKINNYQR_OK, or the code of the failure. */
int skinnyqr_accumulator_rows(const skinnyqr_accumulator* accumulator, int64_t* rows,
                              double* effective_rows, char* message);
/** Frees an accumulator, which may be null. */
void skinnyqr_accumulator_destroy(skinnyqr_accumulator* accumulator);

#ifdef __cplusplus
}
#endif
#endif
