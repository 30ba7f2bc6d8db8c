/* The C interface, on host arrays of float (s), double (d), complex float (c) and complex double
 * (z). A complex entry is two reals. It neither needs nor disturbs an initialized Kokkos.
 *
 * Each function returns a code. Unless they are null, `rank` takes the rank, and `message` takes up
 * to SKINNYQR_MESSAGE_SIZE characters that describe a failure. */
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

/* NOLINTBEGIN(bugprone-macro-parentheses): the arguments are types. */
#define SKINNYQR_DECLARE(letter, Scalar, Real)                                                     \
  int skinnyqr_##letter##factor(int layout, int64_t m, int64_t n, const Scalar* x, int64_t ldx,    \
                                Scalar* r, int64_t ldr, int64_t* rank, char* message);             \
  int skinnyqr_##letter##orthonormalize(int layout, int64_t m, int64_t n, Scalar* x, int64_t ldx,  \
                                        Scalar* r, int64_t ldr, int64_t* rank, char* message);     \
  int skinnyqr_##letter##least_squares(int layout, int64_t m, int64_t n, int64_t p,                \
                                       const Scalar* a, int64_t lda, const Scalar* b, int64_t ldb, \
                                       Scalar* solution, int64_t lds, Real* residual_norms,        \
                                       int64_t* rank, char* message);
/* NOLINTEND(bugprone-macro-parentheses) */

SKINNYQR_DECLARE(s, float, float)
SKINNYQR_DECLARE(d, double, double)
SKINNYQR_DECLARE(c, void, float)
SKINNYQR_DECLARE(z, void, double)
#undef SKINNYQR_DECLARE

#ifdef __cplusplus
}
#endif
#endif
