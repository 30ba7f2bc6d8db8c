// The small steps of methods/sampled_cholqr.hpp on a GPU. JudgeSample tests the sample's factor R1
// before the pass over X, and CorrectSample computes R = chol(C) R1 from the pass's Gram matrix C.
#pragma once

#include "dense/batched/workers.hpp"
#include "dense/device_dense.hpp"
#include "kernels/kernel_arguments.hpp"
#include "portability/scalars.hpp"

namespace skinnyqr::impl::batched {

template <class Scalar>
struct JudgeSample {
  using Matrix = Packed<Scalar>;
  using RealType = Real<Scalar>;
  SampleSteps<Scalar> steps;

  template <class Workers>
  SKINNYQR_INLINE void operator()(const Workers& workers, Scalar* spare) const {
    const int orders = choose(workers, spare);
    workers.for_each(1, [&](int) { Matrix(steps.orders, 1, 1)(0, 0) = RealType(orders); });
  }

  template <class Workers>
  SKINNYQR_INLINE int choose(const Workers& workers, Scalar* spare) const {
    const Matrix r1(steps.sample_factor);
    const int n = r1.cols;
    const Matrix unit(spare, n, n), other = unit.next(n), g = other.next(n), norms = g.next(1);
    measure_columns(workers, r1, norms);
    for (int j = 0; j < n; ++j) {
      if (!(norms.real(0, j) > steps.norms.least && norms.real(0, j) < steps.norms.most)) return 0;
    }
    workers.for_entries(unit, [&](int i, int j) {
      unit(i, j) = r1(i, j) * (1 / norms.real(0, j));
      other(i, j) = unit.conjugate(i, j);
    });

    // If the sample is well conditioned, X probably is too, and the pass omits the solve.
    workers.template multiply<KokkosBatched::Trans::Transpose>(other, unit, g);
    if (workers.eliminate(g, -2 * steps.least_eigenvalue, g, other)) return order_measure;

    // Otherwise the pass solves with R1, unless R1 is singular to working precision.
    workers.for_entries(other, [&](int i, int j) { other(i, j) = RealType(i == j ? 1 : 0); });
    workers.divide(other, unit);
    measure_columns(workers, other, norms);
    RealType squares = 0;
    for (int j = 0; j < n; ++j) squares += norms.squared(0, j);
    return square_root(squares) * 16 * RealType(eps<Scalar>) <= 1 ? order_solve_and_measure : 0;
  }

  template <class Workers>
  SKINNYQR_INLINE static void measure_columns(const Workers& workers, const Matrix& a,
                                              const Matrix& norms) {
    workers.for_each(a.cols, [&](int j) {
      RealType sum = 0;
      for (int i = 0; i <= j; ++i) sum += a.squared(i, j);
      norms(0, j) = square_root(sum);
    });
  }
};

template <class Scalar>
struct CorrectSample {
  using Matrix = Packed<Scalar>;
  SampleSteps<Scalar> steps;

  template <class Workers>
  SKINNYQR_INLINE void operator()(const Workers& workers, Scalar* spare) const {
    const Matrix r1(steps.sample_factor);
    const int n = r1.cols, orders = int(Matrix(steps.orders, 1, 1).real(0, 0));
    const Matrix c(steps.gram, n, n), r(steps.factor, n, n), r2(spare, n, n);
    if (orders == 0 || !workers.eliminate(c, -steps.least_eigenvalue, c, r2))
      return workers.for_entries(
          r, [&](int i, int j) { r(i, j) = Real<Scalar>(Matrix::not_a_number); });
    workers.cholesky(c, 0, r2, n);
    if (orders == order_measure) return workers.copy(r, r2);
    workers.multiply(r2, r1, r);
  }
};

}  // namespace skinnyqr::impl::batched
