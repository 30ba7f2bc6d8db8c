// The LAPACK and BLAS routines in use, on small column-major host matrices. Each checks its info,
// and runs on one thread, so that its bits do not depend on the thread count. A dot product, a
// multiple of a column, and the factor or inverse of a 1 x 1 matrix cost less than a call; they are
// plain arithmetic, whose bits do not depend on the CPU either.
#pragma once

#include "memory/arena.hpp"

namespace skinnyqr::impl {

enum class Op : char { plain = 'N', adjoint = 'C' };

template <class Scalar>
struct Lapack {
  using Matrix = MatrixRef<Scalar>;

  /// c <- alpha op(a) op(b) + beta c
  static void multiply(Op op_a, Matrix a, Op op_b, Matrix b, Matrix c, Scalar alpha = 1,
                       Scalar beta = 0);
  /// Each column of b loses the multiple of the column a that leaves their first `rows` rows
  /// orthogonal. `norm` is that of those rows of a, and `multiples` takes their conjugates.
  static void project_out(Matrix a, Index rows, Real<Scalar> norm, Matrix b, Scalar* multiples);
  /// b <- op(r)^-1 b, for an upper triangular r.
  static void solve(Matrix r, Matrix b, Op op = Op::plain);
  /// a <- its upper Cholesky factor, with zeros below. False unless a is finite and positive
  /// definite.
  [[nodiscard]] static bool cholesky(Matrix a);
  /// r <- r^-1, for an upper triangular r. False if it is singular.
  [[nodiscard]] static bool invert(Matrix r);
  /// a <- its triangular factor, with a non-negative diagonal.
  static void triangularize(Arena& arena, Matrix a);
  /// a <- its triangular factor and its reflectors, as geqrf stores them.
  static void householder(Arena& arena, Matrix a, Scalar* tau);
  /// Column order[j] of a is column j of q r, with r's diagonal falling in size. a <- r. q is
  /// empty, or else has the shape of a, which then has no more columns than rows.
  static void pivoted_qr(Arena& arena, Matrix a, Matrix q, int* order);
  /// r <- the triangular factor of `rows`, with a non-negative diagonal. The last `triangle_rows`
  /// of them are an upper triangle. Destroys `rows`.
  ///
  /// The reflectors pivot on a block of zeros, which makes this modified Gram-Schmidt. Were they to
  /// pivot on the data, the rounding errors of heavy rows would swamp what only light rows hold.
  static void factor_graded_rows(Arena& arena, Matrix rows, Index triangle_rows, Matrix r);
  /// a <- its eigenvectors, with the eigenvalues ascending.
  static void eigen(Arena& arena, Matrix a, Real<Scalar>* values);
  /// a = u diag(sigma) vh, for a with no more columns than rows. Destroys a. An empty u or vh is
  /// skipped.
  static void svd(Arena& arena, Matrix a, Real<Scalar>* sigma, Matrix u = {}, Matrix vh = {});
  /// By one-sided Jacobi, for a lower trapezoidal a of full rank: a = u diag(sigma) v^H times the
  /// returned scale. a <- u.
  static Real<Scalar> jacobi_svd(Arena& arena, Matrix a, Real<Scalar>* sigma, Matrix v);
};

/// Throws std::runtime_error if the LAPACK in this process has 64-bit integers, and std::bad_alloc
/// if it is an OpenBLAS that could not get its buffer. Only a thread's first call costs anything.
void require_usable_lapack();

}  // namespace skinnyqr::impl
