// The calls that take an SVD of a small factor.
#pragma once

#include "algorithms/call.hpp"

namespace skinnyqr::impl {

template <class Scalar>
struct SingularValues {
  using Matrix = MatrixRef<Scalar>;
  using Values = MatrixRef<Real<Scalar>>;

  /// u takes as many left vectors as it has columns.
  static Result svd(const Call<Scalar>& call, MatrixRef<const Scalar> x, Values sigma, Matrix v,
                    Matrix u);
  static Result svqb(const Call<Scalar>& call, MatrixRef<const Scalar> x, Matrix b, Matrix z,
                     Values sigma);
  /// Tpetra's revealRank: below full rank, rotates Q and R so that Q's leading columns span the
  /// range.
  static Result reveal_rank(const Call<Scalar>& call, Matrix q, Matrix r);
};

}  // namespace skinnyqr::impl
