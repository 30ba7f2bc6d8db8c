// Splits a pass over a basis (basis_pass.hpp) into launches, one per matrix of the basis and wave
// of teams (reduction.hpp).
#include "runtime/basis_pass.hpp"

#include "runtime/pass_shapes.hpp"
#include "runtime/passes.hpp"
#include "runtime/reduction.hpp"

namespace skinnyqr::impl {
namespace {

/// Returns a matrix with the extents of the sums and no data, for k columns of V and n of X.
template <class Scalar>
MatrixRef<Scalar> extents_of_sums(Sums<Scalar> sums, Index k, Index n) {
  if (sums == Sums<Scalar>::check) return {nullptr, 1, 1};
  if (sums == Sums<Scalar>::none) return {};
  return {nullptr, sums == Sums<Scalar>::with_gram ? k + n : k, n};
}

/// Runs one wave of teams. A launch handles only one of V's matrices, and the last one, x.left,
/// shares its launch with the triangular solve. The `earlier` matrices are therefore subtracted
/// before that launch, and their products with the finished Y are formed after it.
template <class Scalar>
void launch_wave(const ActiveCall<Scalar>& call, const Reduction<Scalar>& reduction,
                 const Launch<Scalar>& wave, const Basis<Scalar>& earlier, Operand<Scalar> x,
                 const RectangularSteps<Scalar>& steps) {
  const Index n = x.right.cols;
  const auto launch = [&](const Operand<Scalar>& part, Index first, RectangularSteps<Scalar> own) {
    Launch<Scalar> one = wave;
    one.operand = part;
    one.aligned = reduction.is_aligned(part) && reduction.is_aligned(steps.store);
    if (own.factor != nullptr) own.factor += first * n;
    if (own.sums >= Sums<Scalar>::products) one.results += first * n;
    call.context().kernels->rectangular(one, own);
    if (own.update == Update<Scalar>::none) return;
    x.right = steps.store.as_const();
    x.right_scales = nullptr;
  };
  const auto launch_earlier = [&](Update<Scalar> update, Sums<Scalar> sums) {
    const Guard<Scalar> guard{steps.guard.orders, steps.guard.needed | order_read_basis};
    Index first = 0;
    for (int b = 0; b < earlier.count; first += earlier.blocks[b++].cols) {
      Operand<Scalar> part(earlier.blocks[b], x.right);
      part.right_scales = x.right_scales;
      part.may_flush = x.may_flush;
      if (part.left.cols > 0)
        launch(part, first, {update, sums, steps.factor, steps.store, steps.slot, guard});
    }
  };
  if (steps.update != Update<Scalar>::none)
    launch_earlier(Update<Scalar>::subtract, Sums<Scalar>::none);
  launch(x, earlier.columns(), steps);
  if (steps.sums >= Sums<Scalar>::products)
    launch_earlier(Update<Scalar>::none, Sums<Scalar>::products);
}

/// Without a V, the Gram kernel can do most steps. Returns whether it was launched.
template <class Scalar>
bool launch_as_gram(const ActiveCall<Scalar>& call, const Operand<Scalar>& x,
                    const RectangularSteps<Scalar>& steps, Scalar* sums) {
  using Transform = typename GramSteps<Scalar>::Transform;
  const bool accumulates = steps.sums == Sums<Scalar>::with_gram;
  if (steps.update == Update<Scalar>::subtract ||
      (!accumulates && steps.sums != Sums<Scalar>::none))
    return false;
  const Index n = x.right.cols;
  GramSteps<Scalar> gram{Transform::none, {}, steps.store, accumulates, steps.guard};
  if (steps.update == Update<Scalar>::solve) {
    gram.transform = Transform::solve;
    gram.factor = {steps.factor, n, n, n, 1, call.on_host()};
  }
  launch_gram(call, x, {gram}, sums);
  return true;
}

}  // namespace

template <class Scalar>
void launch_basis_pass(const ActiveCall<Scalar>& call, const Basis<Scalar>& basis,
                       const Operand<Scalar>& x, const RectangularSteps<Scalar>& steps,
                       Scalar* sums) {
  Basis<Scalar> earlier = basis;
  Operand<Scalar> last = x;
  while (last.left.cols == 0 && earlier.count > 0) {
    last.left = earlier.blocks[--earlier.count];
    last.left_scales = nullptr;
  }
  if (last.left.cols == 0 && launch_as_gram(call, x, steps, sums)) return;

  const Index n = x.right.cols;
  // A pass that only forms [V X]^H X is shaped as if it updated X too. It then needs the same
  // workspace as the update that follows it.
  PanelNeeds needs{last.left.cols,
                   int(n),
                   sizeof(Scalar),
                   sizeof(Real<Scalar>),
                   steps.update != Update<Scalar>::none || steps.sums == Sums<Scalar>::with_gram,
                   steps.sums >= Sums<Scalar>::products};
  for (int b = 0; b < earlier.count; ++b)
    needs.basis = std::max(needs.basis, earlier.blocks[b].cols);
  const TileShape shape = panel_shape(call, needs);

  const auto extents = extents_of_sums<Scalar>(steps.sums, earlier.columns() + last.left.cols, n);
  RectangularSteps<Scalar> slotted = steps;
  slotted.slot = extents.rows * extents.cols;
  Operand<Scalar> one_panel = last;
  one_panel.left.cols = shape.panel;
  const Reduction<Scalar> reduction(call, one_panel, shape, std::max<Index>(slotted.slot, 1),
                                    !extents.empty());
  reduction.run(
      [&](const Launch<Scalar>& wave) {
        launch_wave(call, reduction, wave, earlier, last, slotted);
      },
      Combine::sum, sums);
}

template <class Scalar>
MatrixRef<Scalar> basis_pass(const ActiveCall<Scalar>& call, const Basis<Scalar>& basis,
                             const Operand<Scalar>& x, const RectangularSteps<Scalar>& steps) {
  auto sums = extents_of_sums<Scalar>(steps.sums, basis.columns() + x.left.cols, x.right.cols);
  if (!sums.empty()) sums = call.device_matrix(sums.rows, sums.cols);
  call.collectives().all_reduce(Join::sum, sums, [&] {
    launch_basis_pass(call, basis, x, steps, sums.data);
    if (sums.empty()) call.transfers().fence();
  });
  return sums;
}

SKINNYQR_INSTANTIATE_FUNCTION(launch_basis_pass);
SKINNYQR_INSTANTIATE_FUNCTION(basis_pass);

}  // namespace skinnyqr::impl
