#include "runtime/passes.hpp"

#include <numeric>

#include "runtime/reduction.hpp"

namespace skinnyqr::impl {
namespace {

/// Lanes step down a column with 32-bit arithmetic.
template <class T>
bool has_short_stride(const MatrixRef<T>& a) {
  return std::uint64_t(a.row_stride) * sizeof(T) <= std::numeric_limits<std::uint32_t>::max();
}

/// A tuning describes a tile in scratch. Only that tile's loader makes samples, noise, and ones
/// with no matrix beside them.
template <class Scalar>
bool needs_scratch(const Call<Scalar>& call, const Operand<Scalar>& x) {
  return is_tuned(call.options().tuning) || x.noise_seed != 0 || x.sample_stretch != 0 ||
         (x.ones > 0 && x.columns() == 1);
}

template <class Scalar>
bool may_use_registers(const Call<Scalar>& call, const Operand<Scalar>& x) {
  return prefers_registers(call.on_host()) && !needs_scratch(call, x) && has_short_stride(x.left) &&
         has_short_stride(x.right) && has_short_stride(x.weights);
}

template <class Scalar>
TileShape scratch_shape(const Call<Scalar>& call, int columns, int state, Sweeps sweeps) {
  try {
    return shape_in_scratch(call.context().limits,
                            {columns, state, sizeof(Scalar), sizeof(Real<Scalar>), sweeps},
                            call.options().tuning);
  } catch (const std::invalid_argument& error) {
    throw_misuse(call.routine(), error.what());
  }
}

template <class Scalar>
TileShape tsqr_shape(const Call<Scalar>& call, const Operand<Scalar>& x) {
  const int n = x.columns();
  if (may_use_registers(call, x)) {
    if (auto shape =
            tsqr_in_registers(call.context().limits, {n, sizeof(Scalar), sizeof(Real<Scalar>)}))
      return *shape;
  }
  return scratch_shape(call, n,
                       tsqr_state(n, Blocking<true, is_complex<Scalar>>::panel, call.on_host()),
                       Sweeps::householder);
}

template <class Scalar>
int width_of_y(const Operand<Scalar>& x, const GramSteps<Scalar>& steps) {
  const bool multiply = steps.transform == GramSteps<Scalar>::Transform::multiply;
  return multiply ? int(steps.factor.cols) : x.columns() - steps.basis;
}

template <class Scalar>
bool may_fuse(const Operand<Scalar>& x, const GramSteps<Scalar>& steps) {
  const bool multiply = steps.transform == GramSteps<Scalar>::Transform::multiply;
  const int n = x.columns();
  return steps.store.data == nullptr && steps.accumulate && width_of_y(x, steps) == n && n > 0 &&
         n <= (multiply ? widest_fused_product : widest_fused);
}

template <class Scalar>
TileShape gram_shape(const Call<Scalar>& call, const Operand<Scalar>& x,
                     const GramSteps<Scalar>& steps) {
  const int n = width_of_y(x, steps);
  const bool multiply = steps.transform == GramSteps<Scalar>::Transform::multiply;
  if (may_use_registers(call, x) && x.columns() > 0 && has_short_stride(steps.store)) {
    const RegisterNeeds needs{std::max(x.columns(), n), sizeof(Scalar), sizeof(Real<Scalar>),
                              int(steps.factor.rows), !multiply};
    if (auto shape = gram_in_registers(call.context().limits, needs)) return *shape;
  }
  const Sweeps sweeps = steps.basis > 0 && n <= narrow_block ? Sweeps::basis : Sweeps::gram;
  const bool fused = call.on_host() && !is_complex<Scalar> && may_fuse(x, steps);
  TileShape shape = scratch_shape(call, x.columns() + (multiply && !fused ? n : 0),
                                  steps.accumulate ? gram_state(steps.basis, n) : 0, sweeps);
  shape.fused = fused;
  return shape;
}

template <class Scalar>
void launch_gram(const Call<Scalar>& call, const Operand<Scalar>& x, const GramSteps<Scalar>& steps,
                 Scalar* result) {
  const int n = width_of_y(x, steps);
  const Reduction<Scalar> reduction(call, gram_shape(call, x, steps), (steps.basis + n) * n);
  const auto leaf = [&](Launch<Scalar> launch) {
    launch.aligned &= reduction.is_aligned(steps.store);
    call.context().kernels->gram(launch, steps);
  };
  reduction.run(x, leaf, Combine::sum, result);
}

}  // namespace

Index pass_workspace(const DeviceLimits& limits, Index result, int entry_bytes) {
  const Index wave = wave_entries(limits, result, entry_bytes);
  const Index spare = std::max(wave, stack_slots * result) / choose_schedule(limits).fan_in;
  return wave + spare + (stack_slots + 1) * result;
}

template <class Scalar>
MatrixRef<Scalar> Passes<Scalar>::tsqr(const Call<Scalar>& call, const Operand<Scalar>& x) {
  const int n = x.columns();
  const Matrix r = call.device_matrix(n, n);
  const DeviceLimits& limits = call.context().limits;
  TallKernels<Scalar>& kernels = *call.context().kernels;
  call.all_reduce(Join::triangles, r, [&] {
    const TileShape shape = tsqr_shape(call, x);
    const Reduction<Scalar> reduction(call, shape, n * n);
    const bool wide_teams = shape.in_registers();
    const auto fan_in_for = [&](int count) {
      return wide_teams ? shallow_fan_in(count) : reduction.fan_in(n);
    };
    // The teams' factors, stacked, are a tall matrix for the same kernel.
    const auto merge = [&](const Scalar* from, int count, int fan_in, Scalar* to) {
      Operand<Scalar> stacked(MatrixRef<const Scalar>{from, Index(count) * n, n, n, 1, r.on_host});
      stacked.may_flush = x.may_flush;
      const TileShape merging =
          wide_teams
              ? merge_in_registers(limits, {n, sizeof(Scalar), sizeof(Real<Scalar>)}, fan_in * n)
              : shape;
      kernels.tsqr(reduction.launch(stacked, merging, 0, Index(fan_in) * n,
                                    int(divide_up(count, fan_in)), to));
    };
    reduction.run(
        x, [&](const Launch<Scalar>& launch) { kernels.tsqr(launch); }, fan_in_for, merge, r.data);
  });
  return r;
}

template <class Scalar>
MatrixRef<Scalar> Passes<Scalar>::gram(const Call<Scalar>& call, const Operand<Scalar>& x,
                                       const GramSteps<Scalar>& steps) {
  const int n = width_of_y(x, steps);
  const Matrix g = steps.accumulate ? call.device_matrix(steps.basis + n, n) : Matrix{};
  call.all_reduce(Join::sum, g, [&] {
    launch_gram(call, x, steps, g.data);
    if (!steps.accumulate) call.context().device->fence();
  });
  return g;
}

template <class Scalar>
Operand<Scalar> Passes<Scalar>::gathered(const Call<Scalar>& call, const Operand<Scalar>& sample) {
  if (call.on_host() || sample.rows * sample.columns() > gathered_sample_entries(sample.columns()))
    return sample;
  const Matrix rows = call.device_matrix(sample.rows, sample.columns());
  launch_gram<Scalar>(call, sample, storing(GramSteps<Scalar>{}, rows), nullptr);
  return Operand<Scalar>(rows.as_const());
}

template <class Scalar>
MatrixRef<Scalar> Passes<Scalar>::column_maxima(const Call<Scalar>& call,
                                                const Operand<Scalar>& x) {
  const int n = x.columns();
  const Matrix maxima = call.device_matrix(1, n + 1);
  call.all_reduce(Join::maximum, maxima, [&] {
    const Reduction<Scalar> reduction(call, scratch_shape(call, n, n + 1, Sweeps::gram), n + 1);
    reduction.run(
        x, [&](const Launch<Scalar>& launch) { call.context().kernels->column_maxima(launch); },
        Combine::maximum, maxima.data);
  });
  return maxima;
}

template <class Scalar>
Index Passes<Scalar>::rows_that_count(const Call<Scalar>& call, const Operand<Scalar>& x) {
  if (x.weights.data == nullptr || x.rows == 0) return x.rows;
  const Step step(call);
  const Index slots = call.on_host() ? std::min(divide_up(x.rows, 1024), count_slots / 32)
                                     : std::min(divide_up(x.rows, 16), count_slots);
  auto* const counts = call.context().device_arena.template take<std::uint32_t>(slots);
  auto* const on_host = call.arena().template take<std::uint32_t>(slots);
  Device& device = *call.context().device;
  call.context().kernels->count(
      {x.weights, counts, slots, call.on_host() ? divide_up(x.rows, slots) : 0});
  device.copy(on_host, true, counts, false, slots * sizeof(*counts));
  device.fence();
  return std::accumulate(on_host, on_host + slots, Index(0));
}

SKINNYQR_INSTANTIATE(struct Passes);

}  // namespace skinnyqr::impl
