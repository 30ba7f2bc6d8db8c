#include "algorithms/passes.hpp"

namespace skinnyqr::impl {
namespace {

constexpr Index stack_slots = 32;
constexpr Index state_excess = 32;  // a running result is at most this much larger than its slot

Index divide_up(Index a, Index b) { return (a + b - 1) / b; }

/// Entries for the results of one launch's teams.
Index wave_entries(const Schedule& schedule, Index slot, int entry_bytes) {
  constexpr Index budget = 24 << 20;
  constexpr Index fewest_teams = 128;
  return std::min(schedule.teams * slot, std::max(budget / entry_bytes, fewest_teams * slot));
}

/// Cuts the rows among teams and the teams into waves, and merges their results up a tree. All of
/// it follows from the shape alone, so the bits do not depend on the thread count; and no result
/// passes through more than a few merges a level, so the error hardly grows with the rows.
template <class Scalar>
class Reduction {
 public:
  Reduction(const Call<Scalar>& call, int tile_columns, int state, Index slot,
            int sweep_bytes = gram_sweep_bytes)
      : context_(call.context()),
        step_(call),
        schedule_(choose_schedule(context_.limits)),
        slot_(slot) {
    try {
      shape_ = choose_tile_shape(
          context_.limits, {tile_columns, state, sizeof(Scalar), sizeof(Real<Scalar>), sweep_bytes},
          call.options().tuning);
    } catch (const std::invalid_argument& error) {
      throw_misuse(call.routine(), error.what());
    }
    wave_teams_ = int(wave_entries(schedule_, slot, sizeof(Scalar)) / slot);
    Arena& arena = context_.device_arena;
    wave_ = arena.take<Scalar>(wave_teams_ * slot);
    spare_ = arena.take<Scalar>(divide_up(wave_teams_, schedule_.fan_in) * slot);
    stack_ = arena.take<Scalar>(stack_slots * slot);
    if (!shape_.state_in_scratch) states_ = arena.take<Scalar>(Index(wave_teams_) * shape_.state);
  }

  /// leaf(launch) runs a wave of teams. merge(from, count, to) leaves fewer results and says how
  /// many. With no `result`, the pass only has its side effects.
  template <class Leaf, class Merge>
  void run(const Operand<Scalar>& x, const Leaf& leaf, const Merge& merge, Scalar* result) const {
    const Index rows_per_team = choose_rows_per_team(x);
    const Index teams = std::max<Index>(divide_up(x.rows, rows_per_team), 1);
    const Index waves = divide_up(teams, wave_teams_);
    int height = 0;
    for (Index wave = 0; wave < waves; ++wave) {
      const int count = int(std::min<Index>(wave_teams_, teams - wave * wave_teams_));
      Scalar* const top = waves == 1 ? result : stack_ + height * slot_;
      leaf(launch(x, wave * wave_teams_ * rows_per_team, rows_per_team, count,
                  count == 1 ? top : wave_));
      if (result == nullptr) continue;
      if (count > 1) merge_all(merge, wave_, count, top);
      ++height;
      // The waves' results pair off like the carries of a binary counter.
      for (Index carry = wave; height > 1 && (carry % 2 == 1 || height == stack_slots);
           carry /= 2) {
        Scalar* const pair = stack_ + (--height - 1) * slot_;
        merge(pair, 2, spare_);
        copy_slot(pair, spare_);
      }
    }
    if (result != nullptr && waves > 1) merge_all(merge, stack_, height, result);
  }

  Launch<Scalar> launch(const Operand<Scalar>& x, Index first_row, Index rows_per_team, int teams,
                        Scalar* results) const {
    return {x, shape_, first_row, rows_per_team, teams, results, states_};
  }

  /// At least the schedule's, and enough to fill a tile with results of `rows` rows.
  int fan_in(int rows) const { return std::max(schedule_.fan_in, shape_.rows() / rows); }

  int combine(Combine operation, const Scalar* from, int count, Scalar* to) const {
    const int fan_in = 4 * schedule_.fan_in;
    context_.kernels->combine({operation, reinterpret_cast<const Real<Scalar>*>(from),
                               reinterpret_cast<Real<Scalar>*>(to),
                               slot_ * (is_complex<Scalar> ? 2 : 1), count, fan_in});
    return int(divide_up(count, fan_in));
  }

 private:
  Index choose_rows_per_team(const Operand<Scalar>& x) const {
    const Index tile = shape_.rows();
    const Index level = tile / shape_.depth;
    const Index least = std::max(Index(schedule_.least_depth) * x.columns() * level, 2 * tile);
    // A power of two keeps a few threads evenly loaded.
    Index teams = 1;
    while (2 * teams <= schedule_.spread && 2 * teams * least <= x.rows) teams *= 2;
    if (schedule_.spread * least <= x.rows) teams = schedule_.spread;
    const Index step = shape_.width > 1 ? level * host_slab_depth : tile;
    const Index even = std::max<Index>(divide_up(divide_up(x.rows, teams), step), 1) * step;
    return std::min(even, std::max(schedule_.chain * tile, divide_up(least, tile) * tile));
  }

  template <class Merge>
  void merge_all(const Merge& merge, Scalar* from, int count, Scalar* result) const {
    while (count > 1) {
      Scalar* const to = count <= schedule_.fan_in ? result : from == spare_ ? wave_ : spare_;
      count = merge(from, count, to);
      from = to;
    }
    if (from != result) copy_slot(result, from);
  }

  void copy_slot(Scalar* to, const Scalar* from) const {
    context_.device->copy(to, false, from, false, slot_ * sizeof(Scalar));
  }

  Context<Scalar>& context_;
  Step step_;
  Schedule schedule_;
  Index slot_;
  TileShape shape_;
  int wave_teams_ = 0;
  Scalar* wave_ = nullptr;
  Scalar* spare_ = nullptr;
  Scalar* stack_ = nullptr;
  Scalar* states_ = nullptr;
};

}  // namespace

Index pass_workspace(const DeviceLimits& limits, Index result, int entry_bytes) {
  const Schedule schedule = choose_schedule(limits);
  const Index wave = wave_entries(schedule, result, entry_bytes);
  const Index states = limits.hardware == Hardware::host ? 0 : wave + state_excess * schedule.teams;
  return wave + wave / schedule.fan_in + (stack_slots + 1) * result + states;
}

template <class Scalar>
MatrixRef<Scalar> Passes<Scalar>::tsqr(const Call<Scalar>& call, const Operand<Scalar>& x) {
  const int n = x.columns();
  const Matrix r = call.device_matrix(n, n);
  TallKernels<Scalar>& kernels = *call.context().kernels;
  call.all_reduce(Join::triangles, r, [&] {
    const Reduction<Scalar> reduction(
        call, n, tsqr_state(n, Blocking<true, is_complex<Scalar>>::panel), n * n, tsqr_sweep_bytes);
    // The teams' factors, stacked, are a tall matrix for the same kernel.
    const auto merge = [&](const Scalar* from, int count, Scalar* to) {
      const int fan_in = reduction.fan_in(n);
      const int teams = int(divide_up(count, fan_in));
      const Operand<Scalar> stacked(
          MatrixRef<const Scalar>{from, Index(count) * n, n, n, 1, r.on_host});
      kernels.tsqr(reduction.launch(stacked, 0, Index(fan_in) * n, teams, to));
      return teams;
    };
    reduction.run(
        x, [&](const Launch<Scalar>& launch) { kernels.tsqr(launch); }, merge, r.data);
  });
  return r;
}

template <class Scalar>
MatrixRef<Scalar> Passes<Scalar>::gram(const Call<Scalar>& call, const Operand<Scalar>& x,
                                       const GramSteps<Scalar>& steps) {
  const bool multiply = steps.transform == GramSteps<Scalar>::Transform::multiply;
  const int n = multiply ? int(steps.factor.cols) : x.columns() - steps.basis;
  const Matrix g = steps.accumulate ? call.device_matrix(steps.basis + n, n) : Matrix{};
  call.all_reduce(Join::sum, g, [&] {
    const Reduction<Scalar> reduction(call, x.columns() + (multiply ? n : 0),
                                      steps.accumulate ? gram_state(steps.basis, n) : 0,
                                      (steps.basis + n) * n);
    reduction.run(
        x, [&](const Launch<Scalar>& launch) { call.context().kernels->gram(launch, steps); },
        [&](const Scalar* from, int count, Scalar* to) {
          return reduction.combine(Combine::sum, from, count, to);
        },
        g.data);
    if (!steps.accumulate) call.context().device->fence();
  });
  return g;
}

template <class Scalar>
MatrixRef<Scalar> Passes<Scalar>::column_maxima(const Call<Scalar>& call,
                                                const Operand<Scalar>& x) {
  const int n = x.columns();
  const Matrix maxima = call.device_matrix(1, n + 1);
  call.all_reduce(Join::maximum, maxima, [&] {
    const Reduction<Scalar> reduction(call, n, n + 1, n + 1);
    reduction.run(
        x, [&](const Launch<Scalar>& launch) { call.context().kernels->column_maxima(launch); },
        [&](const Scalar* from, int count, Scalar* to) {
          return reduction.combine(Combine::maximum, from, count, to);
        },
        maxima.data);
  });
  return maxima;
}

SKINNYQR_INSTANTIATE(struct Passes);

}  // namespace skinnyqr::impl
