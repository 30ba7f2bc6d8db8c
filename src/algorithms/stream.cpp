// An Accumulator's factors form a counter: a level takes four factors, then carries into the next.
// Two accumulators add like two counters, level by level. So in any order of calls a batch meets
// few merges, and the error grows only with the logarithm of their number.
#include <array>

#include "algorithms/least_squares.hpp"
#include "algorithms/waiting_rows.hpp"

namespace skinnyqr::impl {
namespace {

/// Whether the options leave it to the library how to take a Householder QR.
bool may_wait(const Options& options) {
  return (options.method == Method::automatic || options.method == Method::tsqr) &&
         !is_tuned(options.tuning);
}

}  // namespace

template <class Scalar>
struct Stream<Scalar>::State {
  static constexpr int levels = 16;
  static constexpr int radix = 4;

  std::shared_ptr<Context<Scalar>> context;
  Index n = 0;
  Index rows = 0;
  Arena memory;
  std::array<ScaledFactor<Scalar>, levels> factors{};
  std::array<int, levels> counts{};
  WaitingRows<Scalar> waiting;

  /// Adds a factor that stands for `count` of those that the level takes. Destroys it.
  void push(Arena& arena, ScaledFactor<Scalar> factor, int level = 0, int count = 1) {
    for (; n > 0; ++level, count = 1) {
      if (counts[level] == 0) {
        assign(factors[level].r, factor.r);
        std::copy_n(factor.exponents, n, factors[level].exponents);
      } else {
        factors[level].absorb(arena, factor);
      }
      counts[level] = std::min(counts[level] + count, radix);
      if (counts[level] < radix || level == levels - 1) return;
      counts[level] = 0;
      factor = factors[level];
    }
  }

  /// Returns false, with nothing changed, for a batch that a pass must take or reject. Setting up
  /// a Call takes longer than a row's arithmetic, so most batches that wait go without one.
  bool let_wait(const Arguments& arguments, const Operand<Scalar>& batch) {
    if (!arguments.fault().empty() || !may_wait(arguments.options()) || n == 0) return false;
    const auto set_up = [&] { return Call<Scalar>(*context, arguments, {batch.rows, n}, false); };
    if (waiting.empty()) set_up();  // so that the workspace is there before any row is taken
    if (!waiting.take(*context, batch)) return false;
    if (!waiting.has_room()) {
      const Call<Scalar> call = set_up();
      push(call.arena(), waiting.factor(call.arena()));
      waiting.clear();
    }
    rows += batch.rows;
    return true;
  }

  /// From the top down, so that the other may be this one itself.
  void add(Arena& arena, const State& other) {
    for (int level = levels - 1; level >= 0; --level) {
      const Arena::Scope scope(arena);
      if (other.counts[level] > 0)
        push(arena, other.factors[level].copy(arena), level, other.counts[level]);
    }
    const Arena::Scope scope(arena);
    if (!other.waiting.empty()) push(arena, other.waiting.factor(arena));
    rows += other.rows;
  }

  Factorization<Scalar> total(const Call<Scalar>& call) const {
    const auto total = ScaledFactor<Scalar>::zeros(call.arena(), n);
    const auto exponents = call.zeros(n, 1);
    call.all_reduce(Join::maximum, exponents, [&] {
      if (!waiting.empty()) {
        const Step step(call);
        total.absorb(call.arena(), waiting.factor(call.arena()));
      }
      for (int level = 0; level < levels; ++level) {
        const Step step(call);
        if (counts[level] > 0) total.absorb(call.arena(), factors[level].copy(call.arena()));
      }
      for (Index j = 0; j < n; ++j) exponents(j, 0) = Real<Scalar>(total.natural_exponent(j));
    });
    if (call.distributed()) {
      for (Index j = 0; j < n; ++j) total.set_exponent(j, int(std::real(exponents(j, 0))));
      call.all_reduce(Join::triangles, total.r);
    }
    return {Status::ok, Method::tsqr, total};
  }
};

template <class Scalar>
Stream<Scalar>::Stream(std::shared_ptr<Context<Scalar>> context, Index n)
    : state_(std::make_unique<State>()) {
  if (n < 0 || n > Index(2) * max_columns) {
    throw_misuse("Accumulator", "n is " + std::to_string(n) + ", but must be 0 to " +
                                    std::to_string(2 * max_columns));
  }
  state_->context = std::move(context);
  state_->n = n;
  const std::size_t bytes = n * n * sizeof(Scalar) + n * sizeof(int) + 2 * scratch_alignment;
  const std::size_t waiting_bytes =
      WaitingRows<Scalar>::capacity * n * sizeof(Scalar) + scratch_alignment;
  state_->memory.reserve(*state_->context->device, State::levels * bytes + waiting_bytes, true);
  state_->waiting = {state_->memory, n};
  for (auto& factor : state_->factors) factor = ScaledFactor<Scalar>::zeros(state_->memory, n);
}

template <class Scalar>
Stream<Scalar>::Stream(Stream&& other) noexcept = default;
template <class Scalar>
Stream<Scalar>& Stream<Scalar>::operator=(Stream&& other) noexcept = default;
template <class Scalar>
Stream<Scalar>::~Stream() = default;

template <class Scalar>
typename Stream<Scalar>::State& Stream<Scalar>::state() const {
  if (state_ == nullptr) throw_misuse("Accumulator", "it has been moved from");
  return *state_;
}

template <class Scalar>
Result Stream<Scalar>::append(MatrixRef<const Scalar> left, MatrixRef<const Scalar> right,
                              std::optional<MatrixRef<const Real<Scalar>>> weights,
                              const Options& options) {
  State& s = state();
  Arguments arguments("Accumulator::append", options);
  if (left.cols + right.cols != s.n) {
    arguments.fail("the batch has " + std::to_string(left.cols + right.cols) +
                   " columns, but the accumulator has " + std::to_string(s.n));
  }
  arguments.extents({"A", left}, left.rows, left.cols);
  arguments.extents({left.cols > 0 ? "B" : "rows", right}, left.rows, right.cols);
  if (weights) arguments.extents({"weights", *weights}, left.rows, 1);
  Operand<Scalar> batch(left, right);
  if (weights) batch.weights = *weights;
  if (s.let_wait(arguments, batch)) return {Status::ok, unknown_rank, Method::tsqr};

  const Call<Scalar> call(*s.context, arguments, {right.rows, s.n}, false);
  if (right.rows == 0) return {Status::ok, unknown_rank, Method::tsqr};
  auto factorization = Factorization<Scalar>::of(call, batch, left.cols > 0 ? int(right.cols) : 0);
  // Nothing could tell a later call what a Gram method left out.
  if (factorization.status == Status::ok && !factorization.whole)
    factorization = Factorization<Scalar>::by(Method::tsqr, call, batch);
  if (factorization.status == Status::ok) {
    s.push(call.arena(), factorization.factor);
    s.rows += right.rows;
  }
  return {factorization.status, unknown_rank, factorization.method};
}

template <class Scalar>
void Stream<Scalar>::merge(const Stream& other) {
  State& s = state();
  Arguments arguments("Accumulator::merge", {});
  if (other.columns() != s.n) {
    arguments.fail("the other has " + std::to_string(other.columns()) +
                   " columns, but this one has " + std::to_string(s.n));
  }
  const Call<Scalar> call(*s.context, arguments, {0, s.n}, false);
  s.add(call.arena(), other.state());
}

template <class Scalar>
Result Stream<Scalar>::factor(MatrixRef<Scalar> r, const Options& options) const {
  const State& s = state();
  Arguments arguments("Accumulator::factor", options);
  arguments.output({"R", r}, s.n, s.n);
  const Call<Scalar> call(*s.context, arguments, {s.rows, s.n});
  return s.total(call).write(call, r);
}

template <class Scalar>
Result Stream<Scalar>::least_squares(const LeastSquaresOutputs<Scalar>& outputs,
                                     const Options& options) const {
  const State& s = state();
  const Index unknowns = outputs.solution.rows;
  const Index p = outputs.solution.cols;
  Arguments arguments("Accumulator::least_squares", options);
  if (unknowns + p != s.n) {
    arguments.fail("solution is " + std::to_string(unknowns) + " x " + std::to_string(p) +
                   ", but its extents must add up to the accumulator's " + std::to_string(s.n) +
                   " columns");
  }
  LeastSquares<Scalar>::check(arguments, outputs, unknowns, p);
  const Call<Scalar> call(*s.context, arguments, {s.rows, s.n, 0, 2 * p + (outputs.r ? 1 : 0)});
  return LeastSquares<Scalar>::solve(call, s.total(call), outputs);
}

template <class Scalar>
Index Stream<Scalar>::rows() const {
  return state().rows;
}

template <class Scalar>
int Stream<Scalar>::columns() const {
  return int(state().n);
}

SKINNYQR_INSTANTIATE(class Stream);

}  // namespace skinnyqr::impl
