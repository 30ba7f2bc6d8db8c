// The fast path of tasks/explicit_q.cpp. Computes X = V C + Q R for an orthonormal V by up to two
// rounds of block Gram-Schmidt (see dense/round_rules.hpp), each with R = chol(X^H X - C^H C) by
// Pythagoras's theorem. Without V it is CholQR2. A Krylov block needs three passes, of which only
// two end in a reduction.
//
// Kokkos-Kernels does the small steps, in the memory that receives the products. On a single GPU
// that is the device: the host launches all passes in advance and waits once, and a guard, which is
// a flag in device memory, tells each pass whether to run. Otherwise the steps run on the host,
// where every MPI rank computes the same bits without a broadcast.
//
// A block that needs column scales, a shift or a third round is left to careful_rounds.hpp.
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

  /// Whether this class handles the problem. On a CPU without MPI, avoiding LAPACK saves no copy or
  /// broadcast, and LAPACK is faster for a wide block.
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

  /// Returns true if X has been replaced by Q, and C and R have been written. R then has full rank.
  bool run() {
    // 1. [C; G] <- [V X]^H X
    reduce(products_[0], Update<Scalar>::none, 0);
    require_room(call_, k_ + n_);
    // 2. R <- chol(G - C^H C)
    take_round(products_[0]);
    if (may_be_ordered(order_solve_and_measure)) {
      // 3. X <- (X - V C) / R, and [C; G] <- [V X]^H X. A well-conditioned block that is nearly
      // orthogonal to V skips steps 3 and 4.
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

  /// The state after run() has returned false. If has_written(), the first round has updated X,
  /// total() is that round's [C; R], and input_norm() gives the input's column norms.
  /// last_products() is [V X]^H X for the current X in either case.
  bool has_written() const { return std::real(known_(rounds_row(), 0)) > 0; }
  Matrix total() const { return known_.block(0, 0, k_ + n_, n_); }
  RealType input_norm(Index j) const { return std::real(known_(norms_row(), j)); }
  Matrix last_products() const { return products_[has_written() ? 1 : 0]; }

 private:
  Matrix small_matrix(Index rows) const {
    return ahead_ ? call_.device_matrix(rows, n_)
                  : row_major<Scalar>(call_.arena(), rows, n_, true);
  }
  /// The rows of record_ that follow the accumulated [C; R].
  Index norms_row() const { return k_ + n_; }
  Index orders_row() const { return k_ + n_ + 1; }
  Index rounds_row() const { return k_ + n_ + 2; }
  Scalar* row(Index i) const { return record_.data + i * n_; }

  /// Whether the latest round asked for `order`. Always true when passes are launched in advance,
  /// since the host does not know yet and the guard decides.
  bool may_be_ordered(Order order) const {
    return ahead_ || (int(std::real(*row(orders_row()))) & order) != 0;
  }

  void launch(Update<Scalar> update, int needed, Scalar* products) const {
    Operand<Scalar> x(problem_.x.as_const());
    RectangularSteps<Scalar> steps{
        update, products != nullptr ? Sums<Scalar>::with_gram : Sums<Scalar>::none, nullptr, {}};
    Basis<Scalar> basis{problem_.bases, problem_.basis_count};
    if (update == Update<Scalar>::none) {
      x.may_flush = true;  // the first round rejects norms small enough for flushing to matter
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

  /// Runs a pass, and sums its products over the MPI ranks.
  void reduce(const Matrix& products, Update<Scalar> update, int needed) const {
    call_.collectives().all_reduce(Join::sum, products, [&] {
      if (ahead_ || call_.on_host()) return launch(update, needed, products.data);
      const Step step(call_);
      const Matrix own = call_.device_matrix(k_ + n_, n_);
      launch(update, needed, own.data);
      call_.transfers().copy(products, own.as_const());
    });
  }

  /// Computes a round's [C; R] and the orders for the next pass.
  ///
  /// The thresholds prove full rank without an SVD. The first round leaves column norms of about 1.
  /// The second accepts norms down to 1/4, and an R whose singular values are at least 1/2 for unit
  /// columns, so it divides the smallest singular value of the accumulated R by at most 8.
  /// is_far_from_singular needs that value above 2 sqrt(n) t, for the rank tolerance t, so the
  /// first round requires the eigenvalues of R^H R to exceed (8 * 2 sqrt(n) t)^2.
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
    if (is_written_by_device(problem_.c)) round.c = problem_.c;
    if (is_written_by_device(*problem_.r)) round.r = *problem_.r;
    const Step step(call_);
    const Matrix spare = small_matrix(PlainRound<Scalar>::spare_entries(k_, n_) / n_);
    call_.context().dense->take_round(round, {spare, call_.context().limits.scratch_bytes});
  }

  /// Copies record_ to the host. Returns whether a round was accepted as the last.
  bool fetch_record() const {
    if (ahead_) {
      call_.transfers().fetch({{known_, record_}});
    } else {
      assign(known_, record_);
    }
    return (int(std::real(known_(orders_row(), 0))) & order_solve_and_finish) != 0;
  }

  /// Whether take_round writes this output directly on the device.
  bool is_written_by_device(const Matrix& to) const { return ahead_ && !to.on_host; }
  void write_results() const {
    if (!ahead_ && !call_.on_host()) call_.transfers().fence();
    if (!is_written_by_device(problem_.c))
      call_.transfers().copy(problem_.c, total().block(0, 0, k_, n_).as_const());
    if (!is_written_by_device(*problem_.r))
      call_.transfers().copy(*problem_.r, total().block(k_, 0, n_, n_).as_const());
  }

  const ActiveCall<Scalar>& call_;
  const BlockProblem<Scalar>& problem_;
  Index k_, n_;
  bool ahead_;  // whether the small steps run on a GPU, with passes launched in advance
  std::array<Matrix, 2> products_;
  Matrix factor_;  // [C; R] of the current round
  Matrix record_;  // everything that the host needs, together so that one copy fetches it
  Matrix known_;   // the host's copy of record_
};

}  // namespace skinnyqr::impl
