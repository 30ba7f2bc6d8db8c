// Each pass of passes.hpp chooses a tile shape, runs its kernel through a Reduction, and ends in a
// collective over the MPI ranks.
#include "runtime/passes.hpp"

#include <numeric>

#include "runtime/pass_shapes.hpp"
#include "runtime/reduction.hpp"

namespace skinnyqr::impl {

template <class Scalar>
void launch_gram(const ActiveCall<Scalar>& call, const Operand<Scalar>& x,
                 std::initializer_list<GramSteps<Scalar>> alternatives, Scalar* result) {
  const GramSteps<Scalar>& first = *alternatives.begin();
  const int n = width_of_y(x, first);
  const Reduction<Scalar> reduction(call, x, gram_shape(call, x, first), n * n, first.accumulate);
  const auto leaf = [&](Launch<Scalar> launch) {
    launch.aligned &= reduction.is_aligned(first.store);
    for (const auto& steps : alternatives) call.context().kernels->gram(launch, steps);
  };
  reduction.run(leaf, Combine::sum, result);
}

template <class Scalar>
MatrixRef<Scalar> gram_pass(const ActiveCall<Scalar>& call, const Operand<Scalar>& x,
                            const GramSteps<Scalar>& steps) {
  const int n = width_of_y(x, steps);
  const auto g = call.device_matrix(n, n);
  call.collectives().all_reduce(Join::sum, g, [&] { launch_gram(call, x, {steps}, g.data); });
  return g;
}

template <class Scalar>
void store_pass(const ActiveCall<Scalar>& call, const Operand<Scalar>& x,
                const GramSteps<Scalar>& steps, const MatrixRef<Scalar>& y) {
  call.collectives().on_each_rank([&] {
    launch_gram<Scalar>(call, x, {{steps.transform, steps.factor, y, false}}, nullptr);
    call.transfers().fence();
  });
}

template <class Scalar>
Operand<Scalar> gathered(const ActiveCall<Scalar>& call, const Operand<Scalar>& sample) {
  if (call.on_host() || sample.columns() > widest_gathered_sample) return sample;
  const auto rows = call.device_matrix(sample.rows, sample.columns());
  launch_gram<Scalar>(call, sample, {{GramSteps<Scalar>::Transform::none, {}, rows, false}},
                      nullptr);
  return Operand<Scalar>(rows.as_const());
}

template <class Scalar>
MatrixRef<Scalar> maxima_pass(const ActiveCall<Scalar>& call, const Operand<Scalar>& x) {
  const int n = x.columns();
  const auto maxima = call.device_matrix(1, n + 1);
  call.collectives().all_reduce(Join::maximum, maxima, [&] {
    const Reduction<Scalar> reduction(call, x, scratch_shape(call, n, n + 1, Sweeps::gram), n + 1);
    reduction.run(
        [&](const Launch<Scalar>& launch) { call.context().kernels->column_maxima(launch); },
        Combine::maximum, maxima.data);
  });
  return maxima;
}

template <class Scalar>
Index rows_that_count(const ActiveCall<Scalar>& call, const Operand<Scalar>& x) {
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

SKINNYQR_INSTANTIATE_FUNCTION(launch_gram);
SKINNYQR_INSTANTIATE_FUNCTION(gram_pass);
SKINNYQR_INSTANTIATE_FUNCTION(store_pass);
SKINNYQR_INSTANTIATE_FUNCTION(gathered);
SKINNYQR_INSTANTIATE_FUNCTION(maxima_pass);
SKINNYQR_INSTANTIATE_FUNCTION(rows_that_count);

}  // namespace skinnyqr::impl
