// X = V C + Q R for an orthonormal V: block Gram-Schmidt twice, with each R from Pythagoras's
// theorem. Without a V it is CholQR2. A Krylov block takes three passes, and only two of them end
// in a reduction.
//
// The small steps are Kokkos-Kernels', and run where the products arrive. On one GPU that is the
// device, so the host launches every pass ahead, under a guard, and waits once. Otherwise it is the
// host, where each rank gets the same bits by itself.
//
// A block that needs scales, a shift or a third round is left to careful_rounds.hpp.
#pragma once

#include "dense/round_choice.hpp"
#include "runtime/basis_pass.hpp"
#include "runtime/scaling.hpp"

namespace skinnyqr::impl {

template <class Scalar>
void require_room(const ActiveCall<Scalar>& call, Index columns) {
  const Index rows = call.collectives().global_rows();
  if (rows >= columns) return;
  throw_misuse(call.routine(), std::to_string(columns) + " orthonormal columns do not fit in " +
                                   std::to_string(rows) + " rows");
}

template <class Scalar>
class KrylovStep {
 public:
  using Matrix = MatrixRef<Scalar>;
  using RealType = Real<Scalar>;

  /// On one host nothing is saved by doing without LAPACK, which is quicker for a wide block.
  static bool serves(const ActiveCall<Scalar>& call, const BlockProblem<Scalar>& problem) {
    const bool one_host = call.on_host() && !call.collectives().distributed();
    return call.context().dense != nullptr && problem.r && !problem.metric &&
           problem.x.cols <= (one_host ? narrow_block : widest_for_one_team);
  }

  KrylovStep(const ActiveCall<Scalar>& call, const BlockProblem<Scalar>& problem)
      : call_(call),
        problem_(problem),
        k_(problem.c.rows),
        n_(problem.x.cols),
        ahead_(!call.on_host() && !call.collectives().distributed()),
        products_{small_matrix(k_ + n_), small_matrix(k_ + n_)},
        factor_(small_matrix(k_ + n_)),
        record_(small_matrix(k_ + n_ + 3)),
        known_(call.zeros(k_ + n_ + 3, n_)) {}

  /// Returns whether X is Q, and C and R are written. R then has full rank.
  bool run() {
    // 1. [C; G] <- [V X]^H X
    reduce(products_[0], Update<Scalar>::none, 0);
    require_room(call_, k_ + n_);
    // 2. R <- chol(G - C^H C)
    take_round(products_[0]);
    if (may_be_ordered(order_solve_and_measure)) {
      // 3. X <- (X - V C) / R, and [C; G] <- [V X]^H X. A block that is far from V needs neither
      // this nor the next step.
      reduce(products_[1], Update<Scalar>::solve, order_solve_and_measure);
      // 4. R <- chol(G - C^H C)
      take_round(products_[1]);
    }
    if (!may_be_ordered(order_solve_and_finish)) return fetch_record();
    bool finished = false;
    call_.collectives().finish([&] {
      // 5. X <- (X - V C) / R, without reading V if C is negligible
      launch(Update<Scalar>::solve, order_solve_and_finish, nullptr);
      finished = fetch_record();
      if (finished) write_results();
    });
    return finished;
  }

  /// Where a step that did not finish has stopped: whether X has been through the first round,
  /// that round's [C; R] and the input's norms if so, and the products of X as it stands.
  bool has_written() const { return std::real(known_(rounds_row(), 0)) > 0; }
  Matrix total() const { return known_.block(0, 0, k_ + n_, n_); }
  RealType input_norm(Index j) const { return std::real(known_(norms_row(), j)); }
  Matrix last_products() const { return products_[has_written() ? 1 : 0]; }

 private:
  Matrix small_matrix(Index rows) const {
    return ahead_ ? call_.device_matrix(rows, n_)
                  : row_major<Scalar>(call_.arena(), rows, n_, true);
  }
  /// The rows of the record that follow the total.
  Index norms_row() const { return k_ + n_; }
  Index orders_row() const { return k_ + n_ + 1; }
  Index rounds_row() const { return k_ + n_ + 2; }
  Scalar* row(Index i) const { return record_.data + i * n_; }

  bool may_be_ordered(Order order) const {
    return ahead_ || (int(std::real(*row(orders_row()))) & order) != 0;
  }

  void launch(Update<Scalar> update, int needed, Scalar* products) const {
    Operand<Scalar> x(problem_.x.as_const());
    RectangularSteps<Scalar> steps{
        update, products != nullptr ? Sums<Scalar>::with_gram : Sums<Scalar>::none, nullptr, {}};
    Basis<Scalar> basis{problem_.bases, problem_.basis_count};
    if (update == Update<Scalar>::none) {
      x.may_flush = true;  // the first round accepts only safe norms
    } else {
      if (!may_be_ordered(order_read_basis)) basis = {};
      const Matrix factor = factor_.block(k_ - basis.columns(), 0, basis.columns() + n_, n_);
      steps.factor =
          (ahead_ || call_.on_host() ? factor : call_.transfers().to_device(factor)).data;
      steps.store = problem_.x;
      if (ahead_) steps.guard = {row(orders_row()), needed};
    }
    launch_basis_pass(call_, basis, x, steps, products);
  }

  /// A pass whose products are summed over the ranks.
  void reduce(const Matrix& products, Update<Scalar> update, int needed) const {
    call_.collectives().all_reduce(Join::sum, products, [&] {
      if (ahead_ || call_.on_host()) return launch(update, needed, products.data);
      const Step step(call_);
      const Matrix own = call_.device_matrix(k_ + n_, n_);
      launch(update, needed, own.data);
      call_.transfers().copy(products, own.as_const());
    });
  }

  /// After the first round the columns have lengths of about 1. The second accepts them down to a
  /// quarter, and an R that shrinks nothing by more than half. So the first R's least eigenvalue
  /// need only be 64 times what the rank asks for, and no SVD has to find that rank.
  void take_round(const Matrix& products) const {
    const RealType tolerance = 2 * rank_tolerance<Scalar>(call_.options(), n_);
    PlainRound<Scalar> round{products.data == products_[0].data,
                             {RealType(0.25), most_safe_norm<Scalar>()},
                             0,
                             products.data,
                             factor_,
                             row(0),
                             row(norms_row()),
                             row(orders_row()),
                             row(rounds_row())};
    if (round.first) {
      round.norms.least = least_safe_norm<Scalar>(call_.collectives().global_rows());
      round.least_eigenvalue =
          std::max(round_noise<Scalar>(k_, n_), 64 * RealType(n_) * tolerance * tolerance);
    }
    if (is_delivered(problem_.c)) round.c = problem_.c;
    if (is_delivered(*problem_.r)) round.r = *problem_.r;
    const Step step(call_);
    const Matrix spare = small_matrix(PlainRound<Scalar>::spare_entries(k_, n_) / n_);
    call_.context().dense->take_round(round, {spare, call_.context().limits.scratch_bytes});
  }

  /// Returns whether the last round was taken.
  bool fetch_record() const {
    if (ahead_) {
      call_.transfers().fetch({{known_, record_}});
    } else {
      assign(known_, record_);
    }
    return (int(std::real(known_(orders_row(), 0))) & order_solve_and_finish) != 0;
  }

  bool is_delivered(const Matrix& to) const { return ahead_ && !to.on_host; }
  void write_results() const {
    if (!ahead_ && !call_.on_host()) call_.transfers().fence();
    if (!is_delivered(problem_.c))
      call_.transfers().copy(problem_.c, total().block(0, 0, k_, n_).as_const());
    if (!is_delivered(*problem_.r))
      call_.transfers().copy(*problem_.r, total().block(k_, 0, n_, n_).as_const());
  }

  const ActiveCall<Scalar>& call_;
  const BlockProblem<Scalar>& problem_;
  Index k_, n_;
  bool ahead_;  // whether the small steps run on a GPU
  std::array<Matrix, 2> products_;
  Matrix factor_;  // [C; R] of the round in hand
  Matrix record_;  // all that the host must learn, so that one copy brings it
  Matrix known_;   // that copy
};

}  // namespace skinnyqr::impl
