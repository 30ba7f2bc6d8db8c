#pragma once

#include "dense/graded_svd.hpp"
#include "runtime/active_call.hpp"

namespace skinnyqr::impl::tasks {

/// R = left diag(values) right^H, the same on every rank.
template <class Scalar>
struct Spectrum {
  MatrixRef<Real<Scalar>> values;
  MatrixRef<Scalar> left, right;

  Spectrum(const ActiveCall<Scalar>& call, const ScaledFactor<Scalar>& factor)
      : values(call.arena().template zeros<Real<Scalar>>(factor.r.cols, 1)),
        left(call.zeros(values.rows, values.rows)),
        right(call.zeros(values.rows, values.rows)) {
    call.ranks().on_first_rank([&] { graded_svd(call.arena(), factor, values.data, left, right); },
                               HostArray{values.data, values.rows}, left, right);
  }

  /// Turns each pair of vectors to point the way that the other's does.
  void align_with(const Spectrum& other) const {
    for (Index j = 0; j < right.cols; ++j) {
      Scalar overlap = 0;
      for (Index i = 0; i < right.rows; ++i) overlap += conj_of(right(i, j)) * other.right(i, j);
      if (squared(overlap) < Real<Scalar>(0.25)) continue;
      const Scalar phase = overlap / std::sqrt(squared(overlap));
      for (Index i = 0; i < right.rows; ++i) {
        left(i, j) *= phase;
        right(i, j) *= phase;
      }
    }
  }
};

}  // namespace skinnyqr::impl::tasks
