// Drives the rounds that form Q (explicit_q.hpp). Most blocks need only KrylovStep, the fast path
// of at most two rounds. CarefulRounds handles any block, and takes over where KrylovStep gives up.
#include "tasks/explicit_q.hpp"

#include "methods/careful_rounds.hpp"

namespace skinnyqr::impl::tasks {
namespace {

/// Whether the first R comes from a method that the caller named. Such a method factors X alone, so
/// there must be no basis and no inner product.
template <class Scalar>
bool starts_from_factor(const BlockProblem<Scalar>& problem, Method method) {
  return method != Method::automatic && problem.c.rows == 0 && !problem.metric;
}

template <class Scalar>
Status start(const ActiveCall<Scalar>& call, const BlockProblem<Scalar>& problem, Method method,
             CarefulRounds<Scalar>& rounds) {
  return starts_from_factor(problem, method)
             ? rounds.start_from(factorize(method, call, rounds.passes().x()))
             : rounds.start_by_measuring();
}

/// Runs the remaining rounds, including the last pass, which writes Q.
template <class Scalar>
Status finish(CarefulRounds<Scalar>& rounds, Status started) {
  const Status status = started == Status::ok ? rounds.prepare_last() : started;
  if (status == Status::ok) rounds.passes().update(rounds.r(), false);
  return status;
}

/// Copies both = [C; R] to the caller's C and R.
template <class Scalar>
void write_factors(const ActiveCall<Scalar>& call, const BlockProblem<Scalar>& problem,
                   const MatrixRef<Scalar>& both) {
  clamp_to_finite(both);  // rounding alone may make an entry overflow
  call.transfers().copy(problem.c, RoundTotal<Scalar>::c_of(both).as_const());
  if (problem.r) call.transfers().copy(*problem.r, RoundTotal<Scalar>::r_of(both).as_const());
}

}  // namespace

template <class Scalar>
Result orthonormalize_block(const ActiveCall<Scalar>& call, const BlockProblem<Scalar>& problem,
                            Method first_method) {
  const Index k = problem.c.rows, n = problem.x.cols;
  std::optional<KrylovStep<Scalar>> step;
  if (n > 0 && KrylovStep<Scalar>::serves(call, problem) &&
      !starts_from_factor(problem, first_method))
    step.emplace(call, problem);
  // Under MPI the step makes this check itself, once its first all-reduce has counted the rows.
  if (!step || !call.collectives().distributed()) require_room(call, k + n);
  if (n == 0) return {Status::ok, 0, first_method};
  if (step && step->run()) return {Status::ok, int(n), Method::cholqr2};

  CarefulRounds<Scalar> rounds(call, problem);
  const Status status =
      finish(rounds, step ? rounds.start_after(*step) : start(call, problem, first_method, rounds));
  if (status == Status::ok) {
    write_factors(call, problem, rounds.total().unscaled(call.arena()));
  } else if (rounds.passes().written()) {
    // X has been restored to the input, so C = 0 and R = I keep input = V C + X R true.
    const auto nothing = call.zeros(k + n, n);
    set_identity(RoundTotal<Scalar>::r_of(nothing));
    write_factors(call, problem, nothing);
  }
  return rounds.result(status);
}

template <class Scalar>
Result project_block(const ActiveCall<Scalar>& call, const BlockProblem<Scalar>& problem) {
  const Index n = problem.x.cols;
  if (n == 0) {
    call.collectives().call_roll();
    return without_rank(Status::ok);
  }
  BlockPasses<Scalar> passes(call, problem);
  const RoundTotal<Scalar> total(call.arena(), problem.c.rows, n);
  const Status status = measure_input(call, passes, total);
  if (status != Status::ok || !total.has_finite_norms()) return without_rank(Status::non_finite);

  // Both rounds compute X <- (X - V C) r^-1. The diagonal r holds the square roots of any column
  // scales, so the two together undo the scaling. Without scales r is the identity.
  const auto r = call.zeros(n, n);
  for (Index j = 0; j < n; ++j) r(j, j) = std::ldexp(Real<Scalar>(1), -total.exponents[j] / 2);
  total.start(passes.projections(), r);
  passes.update(r, true);
  call.collectives().decide(
      n, [&] { total.add(call.arena(), passes.projections(), r); }, total.unit);
  passes.update(r, false);
  write_factors(call, problem, total.unscaled(call.arena()));
  return without_rank(Status::ok);
}

template <class Scalar>
AlmostQ<Scalar> almost_orthonormalize(const ActiveCall<Scalar>& call,
                                      const BlockProblem<Scalar>& problem) {
  CarefulRounds<Scalar> rounds(call, problem, InRange::column_norms);
  Status status = start(call, problem, call.options().method, rounds);
  if (status == Status::ok) status = rounds.prepare_last();
  BlockPasses<Scalar>& passes = rounds.passes();
  if (status == Status::ok && !is_zero(passes.projections())) passes.subtract();

  const RoundTotal<Scalar>& total = rounds.total();
  const auto both = total.scaled(call.arena());
  const int* y_exponents =
      passes.written() ? call.arena().template zeros<int>(both.cols, 1).data : total.exponents;
  return {rounds.result(status),
          passes.x(),
          y_exponents,
          rounds.r(),
          {total.r_of(both), total.exponents},
          total.c_of(both),
          total.relative_r(call.arena())};
}

template <class Scalar>
Status orthonormalize_into(const ActiveCall<Scalar>& call, const MatrixRef<const Scalar>& x,
                           const Factorization<Scalar>& first, const MatrixRef<Scalar>& q) {
  const Step step(call);
  BlockProblem<Scalar> problem;
  problem.x = q;
  CarefulRounds<Scalar> rounds(call, problem);
  rounds.passes().x() = Operand<Scalar>(x);
  const Status status = finish(rounds, rounds.start_from(first));
  assign(first.factor.r, rounds.total().scaled(call.arena()));
  return status;
}

SKINNYQR_INSTANTIATE_FUNCTION(orthonormalize_block);
SKINNYQR_INSTANTIATE_FUNCTION(project_block);
SKINNYQR_INSTANTIATE_FUNCTION(almost_orthonormalize);
SKINNYQR_INSTANTIATE_FUNCTION(orthonormalize_into);

}  // namespace skinnyqr::impl::tasks
