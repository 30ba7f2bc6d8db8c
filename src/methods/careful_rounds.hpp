// Block orthogonalization for a block X of any condition number, with LAPACK between the passes.
// tasks/explicit_q.cpp uses it wherever methods/krylov_step.hpp does not apply or does not finish.
//
// Rounds X <- (X - V C) / R (see dense/round_rules.hpp) repeat until one starts from a block that
// is well conditioned and nearly orthogonal to V. Each round is backward stable, because it leaves
// X with a norm of about 1.
//
// If X is too ill-conditioned for Cholesky, its Gram matrix is shifted, which multiplies the small
// singular values by about 1 / sqrt(shift) per round. Exact zeros would never grow, so if a round
// after the first needs a shift, X is perturbed, once, by random noise of the size of the input's
// own rounding error.
#pragma once

#include "dense/round_total.hpp"
#include "methods/block_passes.hpp"
#include "methods/factorization.hpp"
#include "methods/krylov_step.hpp"

namespace skinnyqr::impl {

/// What must be finite before X is overwritten: the entries of C and R, or X's column norms. A
/// caller that will rotate R needs the norms, since a rotation can make an entry of R that large.
enum class InRange { factor, column_norms };

/// Call one of the start functions, which chooses the first round, and then prepare_last(). The
/// caller makes the pass of the last round, X <- (X - V C) / r().
template <class Scalar>
class CarefulRounds {
 public:
  using Matrix = MatrixRef<Scalar>;
  using Total = RoundTotal<Scalar>;

  CarefulRounds(const ActiveCall<Scalar>& call, const BlockProblem<Scalar>& problem,
                InRange in_range = InRange::factor)
      : call_(call),
        n_(problem.x.cols),
        in_range_(in_range),
        passes_(call, problem),
        total_(call.arena(), problem.c.rows, n_),
        r_(call.zeros(n_, n_)) {}

  BlockPasses<Scalar>& passes() { return passes_; }
  const Total& total() const { return total_; }
  /// The R of the current round.
  const Matrix& r() const { return r_; }
  Result result(Status status) const { return {status, rank_, method_}; }

  /// Starts from the products [V X]^H X, which a pass computes unless they are `known`.
  Status start_by_measuring(const Matrix& known = {}) {
    const Status status = measure_input(call_, passes_, total_, known);
    if (status != Status::ok) return status;
    decide([&] { return first(choose(0)); });
    if (round_ == Round::shifted) method_ = Method::shifted_cholqr3;
    return Status::ok;
  }

  /// Starts from a triangular factor of X. There must be no V.
  Status start_from(const Factorization<Scalar>& found) {
    method_ = found.method;
    if (found.status != Status::ok) return found.status;
    use_scales_of(call_, passes_.x(), found.factor);
    std::copy_n(found.factor.exponents, n_, total_.exponents);
    assign(r_, found.factor.r);
    column_norms(r_, total_.norms);
    decide([&] { return first(round_for_factor(call_.arena(), passes_.gram(), r_)); });
    return Status::ok;
  }

  /// Continues from a Krylov step that did not finish.
  Status start_after(const KrylovStep<Scalar>& step) {
    if (!step.has_written()) return start_by_measuring(step.last_products());
    passes_.mark_written();
    call_.transfers().copy(passes_.products(), step.last_products().as_const());
    for (Index j = 0; j < n_; ++j) total_.norms[j] = step.input_norm(j);
    total_.start(Total::c_of(step.total()), Total::r_of(step.total()));
    decide([&] { return next(); });
    return Status::ok;
  }

  /// Runs all the rounds before the last, and chooses the last. On failure X is the input, to
  /// rounding.
  Status prepare_last() {
    constexpr int most_rounds = 24;
    for (int count = 1; round_ != Round::last; ++count) {
      if (round_ == Round::overflow) return Status::non_finite;
      if (round_ == Round::impossible) return undo();
      if (round_ == Round::shifted) passes_.keep_image_exact();
      if (round_ == Round::noise) {
        passes_.add_noise(r_);
      } else {
        passes_.update(r_, true);
      }
      if (count == most_rounds) return undo();
      decide([&] { return next(); });
    }
    return Status::ok;
  }

 private:
  /// Chooses the next round by choice(), updates the total, and gives all MPI ranks the same
  /// results.
  template <class Choice>
  void decide(const Choice& choice) {
    bool clear_of_basis = false;
    const auto work = [&] {
      round_ = choice();
      if (round_ == Round::last && passes_.written())
        clear_of_basis = is_clear_of_basis(call_.arena(), passes_.projections(), r_);
      if (clear_of_basis) passes_.leave_basis_out();
      if (passes_.written() && round_ != Round::noise && round_ != Round::impossible)
        total_.add(call_.arena(), passes_.projections(), r_);
      if (round_ == Round::last) {
        rank_ = rank_of_scaled(call_.arena(), total_.relative_r(call_.arena()),
                               rank_tolerance<Scalar>(call_.options(), n_));
      }
    };
    call_.collectives().decide(n_, work, round_, r_, total_.unit, rank_, clear_of_basis);
    if (clear_of_basis) passes_.leave_basis_out();
  }

  Round choose(Real<Scalar> least_norm) const {
    return choose_round(call_.arena(), passes_.projections(), passes_.gram(), least_norm, r_);
  }

  /// Records the first round, and checks for overflow before X is overwritten. A shifted round's R
  /// does not show whether the final R will overflow, so the column norms are checked instead.
  Round first(Round round) const {
    if (round == Round::impossible)
      throw_misuse(call_.routine(),
                   "V is not orthonormal, or the inner product is not positive definite");
    total_.start(passes_.projections(), r_);
    const bool by_norms = round == Round::shifted || in_range_ == InRange::column_norms;
    const bool fits =
        by_norms ? total_.has_finite_norms() : is_finite(total_.unscaled(call_.arena()));
    return fits ? round : Round::overflow;
  }

  Round next() {
    const Round round = choose(eps<Scalar>);
    const bool needs_noise = round == Round::shifted && !std::exchange(tried_noise_, true);
    return needs_noise && total_.choose_noise(call_.arena(), r_) ? Round::noise : round;
  }

  /// Restores the input after a later round has failed. That happens only if V is not orthonormal
  /// or the inner product is not positive definite.
  Status undo() {
    const Matrix both = total_.unscaled(call_.arena());
    clamp_to_finite(both);
    passes_.undo(Total::c_of(both), Total::r_of(both));
    return Status::breakdown;
  }

  const ActiveCall<Scalar>& call_;
  Index n_;
  InRange in_range_;
  BlockPasses<Scalar> passes_;
  Total total_;
  Matrix r_;
  Round round_ = Round::impossible;
  Method method_ = Method::cholqr2;
  int rank_ = unknown_rank;
  bool tried_noise_ = false;
};

}  // namespace skinnyqr::impl
