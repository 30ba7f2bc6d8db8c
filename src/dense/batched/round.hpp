// Implements DeviceDense::take_round for methods/krylov_step.hpp: computes [C; R] for one round
// X <- (X - V C) / R without a shift, and decides by dense/round_rules.hpp whether it is the last.
#pragma once

#include "dense/batched/workers.hpp"
#include "dense/device_dense.hpp"
#include "dense/round_rules.hpp"
#include "kernels/kernel_arguments.hpp"

namespace skinnyqr::impl::batched {

template <class Scalar>
struct TakeRound {
  using Matrix = Packed<Scalar>;
  using RealType = Real<Scalar>;
  PlainRound<Scalar> round;

  template <class Workers>
  SKINNYQR_INLINE void operator()(const Workers& workers, Scalar* spare) const {
    const Matrix orders(round.orders, 1, 1), rounds(round.rounds, 1, 1);
    if (!round.first && (int(orders.real(0, 0)) & order_solve_and_measure) == 0) return;
    const int found = choose(workers, spare);
    workers.for_each(1, [&](int) {
      orders(0, 0) = RealType(found);
      rounds(0, 0) = RealType((round.first ? 0 : 1) + (found != 0 ? 1 : 0));
    });
    if ((found & order_solve_and_finish) == 0) return;

    const int n = int(round.factor.cols), k = int(round.factor.rows) - n;
    const Matrix total(round.total, k + n, n);
    workers.for_entries(total, [&](int i, int j) {
      if (i < round.c.rows) write_entry(round.c, i, j, total(i, j));
      if (i >= k && round.r.rows > 0) write_entry(round.r, i - k, j, total(i, j));
    });
  }

  /// Returns the Order flags for the next pass, or 0 if the block needs methods/careful_rounds.hpp.
  template <class Workers>
  SKINNYQR_INLINE int choose(const Workers& workers, Scalar* spare) const {
    const int n = int(round.factor.cols), k = int(round.factor.rows) - n;
    const Matrix products(round.products, k + n, n), total(round.total, k + n, n);
    const Matrix factor(spare, k + n, n), c = factor.some_rows(0, k), r = c.next(n);
    const Matrix gains = r.next(k), g = gains.next(n), s = g.next(n), sizes = s.next(2);

    // 1. S <- G - C^H C, the Gram matrix of X - V C, where G = X^H X
    workers.for_entries(products, [&](int i, int j) {
      (i < k ? c(i, j) : g(i - k, j)) = products(i, j);
      (i < k ? gains(i, j) : s(i - k, j)) = i < k ? products.conjugate(i, j) : products(i, j);
    });
    for (int j = 0; j < n; ++j) {
      const RealType norm = square_root(g.real(j, j));
      if (!(norm > round.norms.least && norm < round.norms.most)) return 0;
    }
    workers.template multiply<KokkosBatched::Trans::Transpose>(gains, c, s, -1, 1);

    // 2. R <- chol(S), if that needs no shift
    const RealType least = round.least_eigenvalue, good = RealType(well_conditioned_eigenvalue);
    bool last = workers.eliminate(s, least > good ? -least : -good, g, r);
    if (!last && !(round.first && workers.eliminate(s, -least, g, r))) return 0;
    workers.cholesky(s, 0, r, n);

    // 3. C / R tells whether the round can be the last, and whether its pass must read V.
    bool reads_basis = k > 0;
    if (last && k > 0) {
      workers.copy(gains, c);
      workers.divide(gains, r);
      measure_columns(workers, gains, sizes);
      reads_basis = round.first;
      for (int j = 0; j < n; ++j) {
        last &= sizes.real(0, j) <= RealType(most_gain);
        reads_basis |= sizes.real(1, j) > RealType(negligible_gain<Scalar>);
      }
      if (!last && !round.first) return 0;
    }

    // 4. total <- [C_0 + C R_0; R R_0], where [C_0; R_0] is the total of the first round
    workers.copy(Matrix(round.factor), factor);
    if (round.first) {
      workers.copy(total, factor);
      workers.for_each(
          n, [&](int j) { Matrix(round.input_norms, 1, n)(0, j) = square_root(g.real(j, j)); });
    } else {
      workers.copy(s, total.some_rows(k, n));
      if (reads_basis) workers.multiply(c, s, total.some_rows(0, k), 1, 1);
      workers.multiply(r, s, total.some_rows(k, n));
    }
    return (last ? order_solve_and_finish : order_solve_and_measure) |
           (reads_basis ? order_read_basis : 0);
  }

  /// sizes(0, j) <- the 1-norm of column j of a, and sizes(1, j) <- its largest absolute value.
  template <class Workers>
  SKINNYQR_INLINE static void measure_columns(const Workers& workers, const Matrix& a,
                                              const Matrix& sizes) {
    workers.for_each(a.cols, [&](int j) {
      RealType sum = 0, largest = 0;
      for (int i = 0; i < a.rows; ++i) {
        const RealType size = a.size(i, j);
        sum += size;
        largest = size > largest ? size : largest;
      }
      sizes(0, j) = sum;
      sizes(1, j) = largest;
    });
  }
};

}  // namespace skinnyqr::impl::batched
