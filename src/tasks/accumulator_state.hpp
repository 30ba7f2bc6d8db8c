// An Accumulator's factors form a counter: a level takes four factors, then carries into the next.
// Two accumulators add like two counters, level by level. So in any order of calls a batch meets
// few merges, and the error grows only with the logarithm of their number.
#pragma once

#include <array>

#include "methods/factorization.hpp"
#include "tasks/waiting_rows.hpp"

namespace skinnyqr::impl::tasks {

struct RowCounts {
  Index all = 0;
  Index fresh = 0;     // with a weight that is not zero, since the last forget
  WideReal faded = 0;  // the earlier such rows, each counted by what is left of its weight

  WideReal effective() const { return faded + WideReal(fresh); }
};

template <class Scalar>
struct Accumulator<Scalar>::State {
  static constexpr int levels = 16;
  static constexpr int radix = 4;

  std::shared_ptr<Context<Scalar>> context;
  Index n;
  bool centred;
  RowCounts rows;
  Arena memory;
  std::array<RowSummary<Scalar>, levels> parts{};
  std::array<int, levels> counts{};
  WaitingRows<Scalar> waiting;

  State(std::shared_ptr<Context<Scalar>> place, Index columns, bool with_intercept)
      : context(std::move(place)), n(columns), centred(with_intercept) {
    const std::size_t waiting_bytes =
        WaitingRows<Scalar>::capacity * n * sizeof(Scalar) + scratch_alignment;
    memory.reserve(*context->device, levels * RowSummary<Scalar>::bytes(n) + waiting_bytes, true);
    waiting = {memory, n};
    for (auto& part : parts) part = RowSummary<Scalar>::zeros(memory, n, centred);
  }

  void take_from(const State& other) {
    rows = other.rows;
    counts = other.counts;
    waiting.take_from(other.waiting);
    for (int level = 0; level < levels; ++level) {
      if (counts[level] > 0) parts[level].take_from(other.parts[level]);
    }
  }

  void clear() {
    rows = {};
    counts = {};
    waiting.clear();
  }

  /// Adds a part that stands for `count` of those that the level takes. Destroys it.
  void push(Arena& arena, RowSummary<Scalar> part, int level = 0, int count = 1) {
    for (;; ++level, count = 1) {
      if (counts[level] == 0) {
        parts[level].take_from(part);
      } else {
        parts[level].absorb(arena, part);
      }
      counts[level] = std::min(counts[level] + count, radix);
      if (counts[level] < radix || level == levels - 1) return;
      counts[level] = 0;
      part = parts[level];
    }
  }

  /// Returns false, with nothing changed, for a batch that a pass must take or reject. Setting up
  /// an ActiveCall takes longer than a row's arithmetic, so most batches that wait go without one.
  bool let_wait(const Arguments& arguments, const Operand<Scalar>& batch) {
    const Options& options = arguments.options();
    const bool any_householder_qr =
        (options.method == Method::automatic || options.method == Method::tsqr) &&
        !is_tuned(options.tuning);
    if (!arguments.fault().empty() || !any_householder_qr || n == 0) return false;
    const auto set_up = [&] {
      return ActiveCall<Scalar>(*context, arguments, {batch.rows, n}, false);
    };
    // The workspace must be there before any row is taken.
    if (!has_workspace_) set_up();
    has_workspace_ = true;
    const Index before = waiting.count();
    if (!waiting.take(*context, batch)) return false;
    rows.all += batch.rows;
    rows.fresh += waiting.count() - before;
    if (!waiting.has_room()) {
      const ActiveCall<Scalar> call = set_up();
      push(call.arena(), waiting.summary(call.arena(), centred));
      waiting.clear();
    }
    return true;
  }

  /// From the top down, so that the other may be this one itself.
  void add(Arena& arena, const State& other) {
    for (int level = levels - 1; level >= 0; --level) {
      const Arena::Scope scope(arena);
      if (other.counts[level] > 0)
        push(arena, other.parts[level].copy(arena), level, other.counts[level]);
    }
    const Arena::Scope scope(arena);
    if (!other.waiting.empty()) push(arena, other.waiting.summary(arena, centred));
    rows = {rows.all + other.rows.all, rows.fresh + other.rows.fresh,
            rows.faded + other.rows.faded};
  }

  void fade(WideReal factor) {
    rows = {rows.all, 0, rows.effective() * factor};
    waiting.fade(factor);
    for (int level = 0; level < levels; ++level) {
      if (counts[level] > 0) parts[level].fade *= factor;
    }
  }

  /// Collective.
  Factorization<Scalar> total(const ActiveCall<Scalar>& call) const {
    Arena& arena = call.arena();
    auto sum = RowSummary<Scalar>::zeros(arena, n, centred);
    const auto add_own_parts = [&] {
      if (!waiting.empty()) {
        const Step step(call);
        sum.absorb(arena, waiting.summary(arena, centred));
      }
      for (int level = 0; level < levels; ++level) {
        const Step step(call);
        if (counts[level] > 0) sum.absorb(arena, parts[level].copy(arena));
      }
    };
    if (call.distributed()) {
      join_over_ranks(call, sum, add_own_parts);
    } else {
      add_own_parts();
    }
    return {Status::ok, Method::tsqr, sum.factor, true, false, sum.means};
  }

 private:
  /// make() sets this rank's sum. The ranks agree on the means, then on exponents, and then merge.
  template <class Make>
  void join_over_ranks(const ActiveCall<Scalar>& call, RowSummary<Scalar>& sum,
                       const Make& make) const {
    const Step step(call);
    auto all = Means<Scalar>::zeros(call.arena(), n);
    if (sum.means) {
      call.all_reduce(all, [&] {
        make();
        all.take_from(*sum.means);
      });
    }
    const auto exponents = call.zeros(n, 1);
    call.all_reduce(Join::maximum, exponents, [&] {
      if (sum.means) {
        absorb_difference(call.arena(), sum.factor, *sum.means, all, sum.means->weight);
        sum.means->take_from(all);
      } else {
        make();
      }
      for (Index j = 0; j < n; ++j) exponents(j, 0) = Real<Scalar>(sum.factor.natural_exponent(j));
    });
    for (Index j = 0; j < n; ++j) sum.factor.set_exponent(j, int(std::real(exponents(j, 0))));
    call.all_reduce(Join::triangles, sum.factor.r);
  }

  bool has_workspace_ = false;
};

}  // namespace skinnyqr::impl::tasks
