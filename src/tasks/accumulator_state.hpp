// The state behind an Accumulator (accumulator.cpp): one triangular factor per level of a merge
// tree.
//
// The tree levels work like the digits of a counter in base 4. A level merges four factors into
// one, which then carries into the next level. Two accumulators are added like two counters, level
// by level. In any order of calls a batch therefore goes through few merges, and the error grows
// only with the logarithm of the number of batches.
#pragma once

#include <array>

#include "methods/factorization.hpp"
#include "tasks/waiting_rows.hpp"

namespace skinnyqr::impl::tasks {

/// The counts behind rows() and effective_rows(). They saturate, since merging an accumulator with
/// its own copy doubles them each time.
struct RowCounts {
  static constexpr Index most = std::numeric_limits<Index>::max();

  Index all = 0;
  Index fresh = 0;    // rows of non-zero weight appended since the last forget
  Weight earlier{0};  // other rows of non-zero weight, each counted by the fraction not forgotten

  void append(Index rows, Index with_weight) {
    all += std::min(rows, most - all);
    fresh += with_weight;
  }
  void merge(RowCounts other) {
    append(other.all, 0);
    earlier += other.counted();
  }
  void fade(WideReal factor) {
    *this = {all, 0, counted()};
    earlier *= factor;
  }
  double effective() const {
    return double(std::min<WideReal>(counted().value_at(0), std::numeric_limits<double>::max()));
  }

 private:
  Weight counted() const {
    Weight sum = earlier;
    sum += {WideReal(fresh)};
    return sum;
  }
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
  std::array<RowSummary<Scalar>, levels> parts{};  // each tree level's factor and means
  std::array<int, levels> counts{};                // how many factors each has merged: its digit
  WaitingRows<Scalar> waiting;

  State(std::shared_ptr<Context<Scalar>> place, Index columns, bool with_intercept)
      : context(std::move(place)),
        n(columns),
        centred(with_intercept),
        memory(*context->device, Memory::host,
               levels * RowSummary<Scalar>::bytes(n) +
                   WaitingRows<Scalar>::capacity * n * sizeof(Scalar) + scratch_alignment),
        waiting(memory, n) {
    for (auto& part : parts) part = RowSummary<Scalar>::zeros(memory, n, centred);
  }

  /// The CallSize of a call that modifies the accumulator.
  CallSize size_of_change(Index batch_rows = 0) const {
    return CallSize{batch_rows, n}.changing_in_steps();
  }
  /// The CallSize of a call that returns a result. The row count only bounds the matrix rank, so it
  /// is capped, and its sum over the MPI ranks cannot overflow.
  CallSize size_of_query(Index variant = 0) const {
    return {std::min(rows.all, n + 1), n, 0, variant};
  }

  void take_from(const State& other) {
    rows = other.rows;
    counts = other.counts;
    waiting.take_from(other.waiting);
    for (int level = 0; level < levels; ++level) {
      if (counts[level] > 0) parts[level].take_from(context->host_arena, other.parts[level]);
    }
  }

  void clear() {
    rows = {};
    counts = {};
    waiting.clear();
  }

  /// Merges `part` into a tree level, where it counts as `count` factors, and carries. The last
  /// level never carries. Destroys `part`.
  void push(Arena& arena, RowSummary<Scalar> part, int level = 0, int count = 1) {
    for (;; ++level, count = 1) {
      if (counts[level] == 0) {
        parts[level].take_from(arena, part);
      } else {
        parts[level].absorb(arena, part);
      }
      counts[level] = std::min(counts[level] + count, radix);
      if (counts[level] < radix || level == levels - 1) return;
      counts[level] = 0;
      part = parts[level];
    }
  }

  /// Buffers a small batch, after merging the buffer into the tree if it has no room. Returns
  /// false, with nothing changed, if append must factor or reject the batch itself. Making an
  /// ActiveCall takes longer than one row's arithmetic, so only that merge makes one.
  bool let_wait(const Arguments& arguments, const Operand<Scalar>& batch) {
    const Options& options = arguments.options();
    const bool any_householder_qr =
        (options.method == Method::automatic || options.method == Method::tsqr) &&
        !is_tuned(options.tuning);
    if (!arguments.fault().empty() || !any_householder_qr || n == 0) return false;
    if (!WaitingRows<Scalar>::may_wait(*context, batch)) return false;
    if (!waiting.has_room_for(batch.rows)) {
      const ActiveCall<Scalar> call(*context, arguments, size_of_change(), false);
      push(call.arena(), waiting.summary(call.arena(), centred));
      waiting.clear();
    }
    const Index before = waiting.count();
    waiting.take(batch);
    rows.append(batch.rows, waiting.count() - before);
    return true;
  }

  /// Adds another state's rows. It goes from the top level down, so that `other` may be this state:
  /// a carry changes only levels that have been read already.
  void add(Arena& arena, const State& other) {
    for (int level = levels - 1; level >= 0; --level) {
      const Arena::Scope scope(arena);
      if (other.counts[level] > 0)
        push(arena, other.parts[level].copy(arena), level, other.counts[level]);
    }
    const Arena::Scope scope(arena);
    if (!other.waiting.empty()) push(arena, other.waiting.summary(arena, centred));
    rows.merge(other.rows);
  }

  /// Multiplies the weight of every row by `factor`. The triangles change only at their next merge.
  void fade(WideReal factor) {
    rows.fade(factor);
    waiting.fade(factor);
    for (int level = 0; level < levels; ++level) {
      if (counts[level] > 0) parts[level].fade *= factor;
    }
  }

  /// Collective. Returns the factor of all rows on all MPI ranks, and leaves the state unchanged.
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
    if (call.collectives().distributed()) {
      join_over_ranks(call, sum, add_own_parts);
    } else {
      add_own_parts();
    }
    const bool* const forgotten = sum.forgotten_columns(arena);
    sum.apply_fade();
    return {Status::ok, Method::tsqr, sum.factor, true, sum.means, forgotten};
  }

 private:
  /// Merges the MPI ranks' summaries, each of which make() stores in `sum`. Their triangles can be
  /// joined only in common units, so the ranks first agree on the power of 4 that is factored out
  /// of the weights, then on the means, and then on each column's exponent.
  template <class Make>
  void join_over_ranks(const ActiveCall<Scalar>& call, RowSummary<Scalar>& sum,
                       const Make& make) const {
    const Step step(call);
    double power = 0;
    call.collectives().maximize(HostArray{&power, 1}, [&] {
      make();
      power = double(sum.natural_power());
    });
    if (sum.batches == 0) sum.fade = {1, Index(power)};  // a rank without rows has no scale
    sum.hold_at(Index(power));

    auto all = Means<Scalar>::zeros(call.arena(), n);
    if (sum.means) call.collectives().all_reduce(all, [&] { all.take_from(*sum.means); });
    double* const exponents = call.arena().template zeros<double>(2 * n, 1).data;
    double* const batches = exponents + n;
    call.collectives().maximize(HostArray{exponents, 2 * n}, [&] {
      sum.centre_on(call.arena(), all);
      for (Index j = 0; j < n; ++j) {
        exponents[j] = sum.factor.natural_exponent(j);
        batches[j] = double(std::log2(sum.batches_in_column[j]));
      }
    });
    for (Index j = 0; j < n; ++j) {
      sum.factor.set_exponent(j, int(exponents[j]));
      sum.batches_in_column[j] = std::exp2(WideReal(batches[j]));
    }
    call.collectives().all_reduce(Join::triangles, sum.factor.r);
  }
};

}  // namespace skinnyqr::impl::tasks
