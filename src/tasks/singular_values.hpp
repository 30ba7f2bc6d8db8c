// The calls that take an SVD of a small factor.
#pragma once

#include "methods/factorization.hpp"

namespace skinnyqr::impl {

template <class Scalar>
struct SingularValues {
  using Matrix = MatrixRef<Scalar>;
  using Values = MatrixRef<Real<Scalar>>;

  /// From X's factorization. U takes as many left vectors as it has columns, and only U needs X.
  static Result svd(const Call<Scalar>& call, const Factorization<Scalar>& factorization,
                    MatrixRef<const Scalar> x, const SvdOutputs<Scalar>& outputs);
  static void check(Arguments& arguments, const SvdOutputs<Scalar>& outputs,
                    MatrixRef<const Scalar> x, Index n);
  static Result svqb(const Call<Scalar>& call, MatrixRef<const Scalar> x, Matrix b, Matrix z,
                     Values sigma);
  /// Tpetra's revealRank: below full rank, rotates Q and R so that Q's leading columns span the
  /// range.
  static Result reveal_rank(const Call<Scalar>& call, Matrix q, Matrix r);
};

}  // namespace skinnyqr::impl
