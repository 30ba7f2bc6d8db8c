/* The C interface, on host arrays of float (s), double (d), complex float (c) and complex double
 * (z). A complex entry is two reals. It neither needs nor disturbs an initialized Kokkos.
 *
 * Each function returns a code. Unless they are null, `rank` takes the rank, and `message` takes up
 * to SKINNYQR_MESSAGE_SIZE characters that describe a failure. A null `options` selects the
 * defaults. */
#ifndef SKINNYQR_H
#define SKINNYQR_H

#include <stdint.h> /* NOLINT(modernize-deprecated-headers) */

#ifdef __cplusplus
extern "C" {
#endif

enum { SKINNYQR_ROW_MAJOR = 101, SKINNYQR_COL_MAJOR = 102 }; /* as in LAPACKE */
enum { SKINNYQR_MESSAGE_SIZE = 512 };
enum {
  SKINNYQR_OK = 0,
  SKINNYQR_BREAKDOWN = 1,
  SKINNYQR_NON_FINITE = 2,
  SKINNYQR_INVALID_ARGUMENT = -1,
  SKINNYQR_OUT_OF_MEMORY = -2,
  SKINNYQR_ERROR = -3
};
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
/* Workspace for repeated calls of any scalar type, one call at a time. */
typedef struct skinnyqr_plan skinnyqr_plan;
/* The factor of a matrix whose rows arrive in batches. */
typedef struct skinnyqr_accumulator skinnyqr_accumulator;

/* Start from SKINNYQR_DEFAULT_OPTIONS. Zero is the default of every field but `size`, by which the
 * library tells which fields a program knows: later releases add theirs at the end. */
typedef struct skinnyqr_options {
  int64_t size;           /* of this struct, in bytes */
  int64_t method;         /* SKINNYQR_AUTOMATIC and the like */
  double rank_tolerance;  /* for (16 + n) eps, zero or negative */
  double ridge;           /* on the squared length of a least-squares solution */
  int64_t intercept;      /* not zero: fit a constant too, or centre the columns */
  int64_t basic_solution; /* not zero: dependent columns get zeros */
  skinnyqr_plan* plan;    /* or null, for workspace that lasts one call */
} skinnyqr_options;
/* NOLINTEND(modernize-use-using, readability-identifier-naming) */
#define SKINNYQR_DEFAULT_OPTIONS \
  { sizeof(skinnyqr_options), 0, 0, 0, 0, 0, 0 }

/* permutation, means, weights, standard_errors, degrees_of_freedom, the r of least squares, and the
 * u of svd with k = 0 may each be null.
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

SKINNYQR_DECLARE(s, float, float)
SKINNYQR_DECLARE(d, double, double)
SKINNYQR_DECLARE(c, void, float)
SKINNYQR_DECLARE(z, void, double)
#undef SKINNYQR_DECLARE

int skinnyqr_plan_create(skinnyqr_plan** created, char* message);
/* Takes null too. An accumulator that was made with the plan may outlive it. */
void skinnyqr_plan_destroy(skinnyqr_plan* plan);

int skinnyqr_accumulator_copy(const skinnyqr_accumulator* accumulator,
                              skinnyqr_accumulator** created, char* message);
int skinnyqr_accumulator_merge(skinnyqr_accumulator* accumulator, const skinnyqr_accumulator* other,
                               char* message);
int skinnyqr_accumulator_forget(skinnyqr_accumulator* accumulator, double factor, char* message);
/* Either count may be null. */
int skinnyqr_accumulator_rows(const skinnyqr_accumulator* accumulator, int64_t* rows,
                              double* effective_rows, char* message);
/* Takes null too. */
void skinnyqr_accumulator_destroy(skinnyqr_accumulator* accumulator);

#ifdef __cplusplus
}
#endif
#endif
