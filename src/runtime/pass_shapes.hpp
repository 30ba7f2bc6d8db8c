// Chooses where a pass keeps its tile, and so which shape it asks of src/tuning: on a GPU in
// registers if the operand allows it, on the host in strips (groups of columns that stay in L1) if
// it is wide, and otherwise in scratch. The passes and methods/tsqr.hpp use it.
#pragma once

#include "runtime/active_call.hpp"
#include "tuning/fused_shape.hpp"
#include "tuning/panel_shape.hpp"
#include "tuning/strip_shape.hpp"

namespace skinnyqr::impl {

/// Whether the row stride in bytes fits in 32 bits, as the register kernels' addressing requires.
template <class T>
bool has_short_stride(const MatrixRef<T>& a) {
  return std::uint64_t(a.row_stride) * sizeof(T) <= std::numeric_limits<std::uint32_t>::max();
}

/// Whether a GPU must keep this pass's tile in scratch. A user's Tuning describes a tile in
/// scratch, and the register kernels' loader can neither read a sample of the rows nor make a
/// column of ones that is the whole operand.
template <class Scalar>
bool needs_scratch(const ActiveCall<Scalar>& call, const Operand<Scalar>& x) {
  return is_tuned(call.options().tuning) || x.sample_stretch != 0 ||
         (x.ones > 0 && x.columns() == 1);
}

template <class Scalar>
bool may_use_registers(const ActiveCall<Scalar>& call, const Operand<Scalar>& x) {
  return !call.on_host() && !needs_scratch(call, x) && has_short_stride(x.left) &&
         has_short_stride(x.right) && has_short_stride(x.weights);
}

template <class Scalar>
bool uses_strips(const ActiveCall<Scalar>& call, int n) {
  return call.on_host() && !is_tuned(call.options().tuning) &&
         prefers_strips(n, sizeof(Scalar), sizeof(Real<Scalar>));
}

/// `state` is the number of entries per running result. Throws if the Tuning does not fit.
template <class Scalar>
TileShape scratch_shape(const ActiveCall<Scalar>& call, int columns, int state, Sweeps sweeps) {
  try {
    return shape_in_scratch(call.context().limits,
                            {columns, state, sizeof(Scalar), sizeof(Real<Scalar>), sweeps},
                            call.options().tuning);
  } catch (const std::invalid_argument& error) {
    throw_misuse(call.routine(), error.what());
  }
}

template <class Scalar>
TileShape tsqr_shape(const ActiveCall<Scalar>& call, const Operand<Scalar>& x) {
  const int n = x.columns();
  if (may_use_registers(call, x)) {
    RegisterNeeds needs{n, sizeof(Scalar), sizeof(Real<Scalar>)};
    needs.tuning = call.context().register_tuning;
    if (auto shape = tsqr_in_registers(call.context().limits, needs)) return *shape;
  }
  if (uses_strips(call, n)) return tsqr_in_strips({n, sizeof(Scalar), sizeof(Real<Scalar>)});
  const bool is_short = !is_complex<Scalar> && prefers_short_sweeps(x.rows, n, sizeof(Scalar));
  return scratch_shape(call, n,
                       tsqr_state(n, Blocking<true, is_complex<Scalar>>::panel, call.on_host()),
                       is_short ? Sweeps::short_householder : Sweeps::householder);
}

/// The shape for a team that merges `count` n x n factors, which a launch of shape `first` made.
template <class Scalar>
TileShape merge_shape(const ActiveCall<Scalar>& call, const TileShape& first, int n, int count) {
  if (!first.in_registers()) return first;
  return merge_in_registers(call.context().limits, {n, sizeof(Scalar), sizeof(Real<Scalar>)},
                            count * n);
}

/// Where the Gram kernel keeps Y, the transformed X. On the host, a real Y that is needed only for
/// Y^H Y can bypass the tile.
template <class Scalar>
HomeOfY home_of_y(const ActiveCall<Scalar>& call, const Operand<Scalar>& x,
                  const GramSteps<Scalar>& steps) {
  using Transform = typename GramSteps<Scalar>::Transform;
  const int n = x.columns();
  const bool only_measures = steps.store.data == nullptr && steps.accumulate;
  if (!call.on_host() || is_complex<Scalar> || !only_measures || n == 0 ||
      width_of_y(x, steps) != n)
    return HomeOfY::tile;
  if (n <= (steps.transform == Transform::multiply ? widest_fused_product : widest_fused))
    return HomeOfY::registers;
  if (steps.transform == Transform::none) return HomeOfY::tile;
  if (n <= widest_with_sums_in_cache) return HomeOfY::registers;
  return n <= widest_level_buffer && !is_tuned(call.options().tuning) ? HomeOfY::level_buffer
                                                                      : HomeOfY::tile;
}

template <class Scalar>
TileShape gram_shape(const ActiveCall<Scalar>& call, const Operand<Scalar>& x,
                     const GramSteps<Scalar>& steps) {
  const int n = width_of_y(x, steps);
  const bool multiply = steps.transform == GramSteps<Scalar>::Transform::multiply;
  if (may_use_registers(call, x) && x.columns() > 0 && has_short_stride(steps.store)) {
    const RegisterNeeds needs{
        std::max(x.columns(), n), sizeof(Scalar), sizeof(Real<Scalar>),
        int(steps.factor.rows),   !multiply,      call.context().register_tuning};
    if (auto shape = gram_in_registers(call.context().limits, needs)) return *shape;
  }
  if (uses_strips(call, n) && x.columns() > 0) {
    return gram_in_strips({x.columns(), sizeof(Scalar), sizeof(Real<Scalar>)},
                          steps.transform == GramSteps<Scalar>::Transform::solve, multiply ? n : 0);
  }
  const HomeOfY y = home_of_y(call, x, steps);
  if (y == HomeOfY::level_buffer) return gram_with_level_buffer(n, sizeof(Scalar));
  TileShape shape = scratch_shape(call, x.columns() + (multiply && y == HomeOfY::tile ? n : 0),
                                  steps.accumulate ? gram_state(0, n) : 0, Sweeps::gram);
  shape.y = y;
  return shape;
}

template <class Scalar>
TileShape panel_shape(const ActiveCall<Scalar>& call, const PanelNeeds& needs) {
  const Tuning& tuning = call.options().tuning;
  // On a GPU this kernel ignores the Tuning, but a bad one must still throw as in other passes.
  if (is_tuned(tuning)) scratch_shape(call, needs.block, 0, Sweeps::gram);
  return shape_in_panels(call.context().limits, needs, tuning);
}

}  // namespace skinnyqr::impl
