// The SVD of a small factor, computed on MPI rank 0 and broadcast. svd.cpp and svqb.cpp use it.
#pragma once

#include "dense/graded_svd.hpp"
#include "dense/quick_svd.hpp"
#include "runtime/active_call.hpp"

namespace skinnyqr::impl::tasks {

/// R = left diag(values) right^H, with the values descending.
template <class Scalar>
struct Spectrum {
  MatrixRef<Real<Scalar>> values;
  MatrixRef<Scalar> left, right;

  Spectrum(const ActiveCall<Scalar>& call, const ScaledFactor<Scalar>& factor)
      : values(call.arena().template zeros<Real<Scalar>>(factor.r.cols, 1)),
        left(call.zeros(values.rows, values.rows)),
        right(call.zeros(values.rows, values.rows)) {
    const auto decompose = call.options().quick_svd ? quick_svd<Scalar> : graded_svd<Scalar>;
    call.collectives().on_first_rank(
        [&] { decompose(call.arena(), factor, values.data, left, right); },
        HostArray{values.data, values.rows}, left, right);
  }

  /// How many leading values must be kept so that the norm of the rest is at most the fraction
  /// `share` of the norm of all.
  int needed_for(double share) const {
    if (share == 0)
      return int(std::count_if(values.data, values.data + values.rows,
                               [](auto value) { return value > 0; }));
    if (values.data[0] == 0) return 0;
    // hypot neither overflows nor underflows.
    const auto relative = [&](Index j) { return double(values.data[j]) / values.data[0]; };
    double norm = 0, left_out = 0;
    for (Index j = values.rows - 1; j >= 0; --j) norm = std::hypot(norm, relative(j));
    int kept = int(values.rows);
    while (kept > 1 && (left_out = std::hypot(left_out, relative(kept - 1))) <= share * norm)
      --kept;
    return kept;
  }

  /// Multiplies each pair of singular vectors by the sign or phase that aligns its right vector
  /// with the other's. A pair whose right vectors have an inner product below 1/2 in magnitude is
  /// skipped.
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
