// A pass reads a tall matrix once, and reduces it to a small one over all teams and all ranks. The
// algorithms are written in passes.
#pragma once

#include "runtime/call.hpp"

namespace skinnyqr::impl {

/// Results are device matrices, which last as long as the caller's Step.
template <class Scalar>
struct Passes {
  using Matrix = MatrixRef<Scalar>;

  /// The triangular factor: the paper's Algorithm 2.
  static Matrix tsqr(const Call<Scalar>& call, const Operand<Scalar>& x);
  /// [V Y]^H Y. Empty if the steps do not accumulate.
  static Matrix gram(const Call<Scalar>& call, const Operand<Scalar>& x,
                     const GramSteps<Scalar>& steps = {});
  /// On a GPU, a copy of a sample's rows, so that its tiles can live in registers.
  static Operand<Scalar> gathered(const Call<Scalar>& call, const Operand<Scalar>& sample);
  /// One row: see TallKernels::column_maxima.
  static Matrix column_maxima(const Call<Scalar>& call, const Operand<Scalar>& x);
  /// This rank's rows whose weight is not zero. It reads the weights alone.
  static Index rows_that_count(const Call<Scalar>& call, const Operand<Scalar>& x);
};

/// The most partial counts that a GPU makes.
inline constexpr Index count_slots = 32768;

template <class Scalar>
GramSteps<Scalar> solve_with(const MatrixRef<Scalar>& factor) {
  return {int(factor.rows - factor.cols),
          GramSteps<Scalar>::Transform::solve,
          factor.as_const(),
          {},
          true};
}

template <class Scalar>
GramSteps<Scalar> multiply_by(const MatrixRef<Scalar>& factor) {
  return {0, GramSteps<Scalar>::Transform::multiply, factor.as_const(), {}, true};
}

/// The same steps, writing Y and leaving out the Gram matrix unless it is asked for.
template <class Scalar>
GramSteps<Scalar> storing(GramSteps<Scalar> steps, const MatrixRef<Scalar>& y,
                          bool accumulate = false) {
  steps.store = y;
  steps.accumulate = accumulate;
  return steps;
}

/// A product takes a wider tile than the passes before it. This throws, before any of them has
/// written X, if a tuning leaves no room for it.
template <class Scalar>
void require_tile_for_product(const Call<Scalar>& call, const MatrixRef<Scalar>& x) {
  if (!is_tuned(call.options().tuning)) return;
  const Step step(call);
  const auto no_rows = x.block(0, 0, 0, x.cols);
  Passes<Scalar>::gram(call, Operand<Scalar>(no_rows.as_const()),
                       storing(multiply_by(call.device_matrix(x.cols, x.cols)), no_rows));
}

inline Index sample_rows(Index n) { return 32 * n + 128; }

/// Room for a sample of up to n columns. Wider tiles than these never live in registers.
inline Index gathered_sample_entries(Index n) {
  const Index columns = std::min<Index>(n, 128);
  return sample_rows(columns) * columns;
}

/// Entries of device workspace for any pass whose result has at most `result` entries.
Index pass_workspace(const DeviceLimits& limits, Index result, int entry_bytes);

}  // namespace skinnyqr::impl
