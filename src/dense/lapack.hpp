// Wrappers for the LAPACK and BLAS routines that the methods and tasks apply to small column-major
// host matrices. Each checks `info`, and runs on one thread so that its bits do not depend on the
// thread count.
//
// Dot products, multiples of a column, and the Cholesky factor and inverse of a 1 x 1 matrix cost
// less than a library call. They are computed inline, so their bits do not depend on the CPU
// either.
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
  /// One Gram-Schmidt step, b <- b - a multiples^H, for a single column a. The multiples make the
  /// first `rows` rows of b orthogonal to those of a, whose norm is `norm`. All rows are updated.
  static void project_out(Matrix a, Index rows, Real<Scalar> norm, Matrix b, Scalar* multiples);
  /// b <- op(r)^-1 b, for an upper triangular r.
  static void solve(Matrix r, Matrix b, Op op = Op::plain);
  /// a <- its upper Cholesky factor, with zeros below. Returns false unless a is finite and
  /// positive definite.
  [[nodiscard]] static bool cholesky(Matrix a);
  /// r <- r^-1, for an upper triangular r. Returns false if r is singular or r^-1 is not finite.
  [[nodiscard]] static bool invert(Matrix r);
  /// a <- its triangular factor, with a non-negative diagonal.
  static void triangularize(Arena& arena, Matrix a);
  /// a <- its triangular factor and its reflectors, as geqrf stores them.
  static void householder(Arena& arena, Matrix a, Scalar* tau);
  /// QR with column pivoting (geqp3): a P = q r, where column j of a P is column order[j] of a, and
  /// |r(j, j)| does not increase with j. a <- r. q may be empty. Otherwise q has the shape of a,
  /// which must then have no more columns than rows.
  static void pivoted_qr(Arena& arena, Matrix a, Matrix q, int* order);
  /// r <- the triangular factor of `rows`, with a non-negative diagonal. The last `triangle_rows`
  /// rows must form an upper triangle. Destroys `rows`.
  ///
  /// Householder QR is applied to [0; rows], which is equivalent to modified Gram-Schmidt on
  /// `rows`. If the reflectors pivoted on the data instead, the rounding errors of large rows would
  /// swamp a column that is non-zero only in small rows.
  static void factor_graded_rows(Arena& arena, Matrix rows, Index triangle_rows, Matrix r);
  /// a <- its eigenvectors, for a Hermitian a. `values` receives the eigenvalues in ascending
  /// order.
  static void eigen(Arena& arena, Matrix a, Real<Scalar>* values);
  /// a = u diag(sigma) vh, for a with no more columns than rows. Destroys a. An empty u or vh is
  /// skipped.
  static void svd(Arena& arena, Matrix a, Real<Scalar>* sigma, Matrix u = {}, Matrix vh = {});
  /// The SVD by one-sided Jacobi (gesvj), for a lower trapezoidal a of full rank:
  /// a = s u diag(sigma) v^H, where s is the returned scale. a <- u.
  static Real<Scalar> jacobi_svd(Arena& arena, Matrix a, Real<Scalar>* sigma, Matrix v);
};

/// Throws std::runtime_error if the LAPACK in this process has 64-bit integers, and std::bad_alloc
/// if it is an OpenBLAS with no room for its buffer. The check runs once per thread.
void require_usable_lapack();

}  // namespace skinnyqr::impl
