// The rectangular kernel: Y = (X - V C) R^-1 and [V Y]^H Y, for a basis V of any width.
// runtime/basis_pass.cpp launches it. CPUs and GPUs share this functor, and have their own inner
// loops in kernels/panels.
//
// V is read one panel of adjacent columns at a time. The last panel is the widest. It is still in
// the tile when Y is ready, so its products with Y come from the same loop over the team's rows.
// Each other panel needs a further loop over those rows.
#pragma once

#include "kernels/panels/gpu_panels.hpp"
#include "kernels/panels/host_panels.hpp"
#include "kernels/sums.hpp"

namespace skinnyqr::impl {

template <class P>
struct RectangularKernel {
  using Home = InPanels;
  using Panels = std::conditional_t<P::on_host, HostPanels<P>, GpuPanels<P>>;
  using Scalar = typename P::Scalar;
  using Update = typename RectangularSteps<Scalar>::Update;
  using Sums = typename RectangularSteps<Scalar>::Sums;
  Launch<Scalar> launch;
  RectangularSteps<Scalar> steps;

  template <class Team>
  SKINNYQR_INLINE void operator()(const Team& team) const {
    const int orders = orders_of(steps.guard);
    if ((orders & steps.guard.needed) != steps.guard.needed) return;
    [[maybe_unused]] const auto flushed = flush_for<P>(launch.operand);
    const int k = (orders & order_read_basis) != 0 ? int(launch.operand.left.cols) : 0;
    const bool measures = steps.sums >= Sums::products;
    Scalar* const result = launch.results + team.league_rank() * steps.slot;

    Panels panels(team, launch);
    PanelLoop loop{Panel::ending_at(k, launch.shape.panel), steps.update != Update::none,
                   steps.sums == Sums::with_gram};
    while (true) {
      loop_over_tiles(team, panels, loop, measures);
      if (steps.sums == Sums::check) panels.write_check(team, result);
      if (!measures) return;
      write_sums(team, panels, loop.panel, result);

      if (panels.has_more_parts()) {
        loop = {loop.panel, false, loop.with_gram, loop.part + 1};
      } else if (loop.panel.first > 0) {
        loop = {Panel::ending_at(loop.panel.first, launch.shape.panel), false, false};
      } else {
        return;
      }
    }
  }

  /// One loop over the team's rows. If it updates, each tile goes through all panels up to
  /// loop.panel, and otherwise through that panel alone. If it `measures`, it adds up the products
  /// of loop.panel with Y.
  template <class Team>
  SKINNYQR_INLINE void loop_over_tiles(const Team& team, Panels& panels, const PanelLoop& loop,
                                       bool measures) const {
    const int widest = launch.shape.panel, end = loop.panel.first + loop.panel.count;
    const int first_end = loop.updates && end > 0 ? (end - 1) % widest + 1 : end;
    const auto factor_from = [&](Index row) SKINNYQR_INLINE_LAMBDA {
      return loop.updates ? steps.factor + row * launch.operand.right.cols : nullptr;
    };
    const bool solves = loop.updates && steps.update == Update::solve;
    const Scalar* const r = factor_from(launch.operand.left.cols);
    panels.begin(team, loop, solves ? r : nullptr);

    for (auto rows = panels.rows_of(team); rows.any(); rows.advance()) {
      for (int so_far = first_end; so_far <= end; so_far += widest) {
        const Panel panel = Panel::ending_at(so_far, widest);
        panels.load(team, rows.tile(), operand_for(panel, so_far == first_end, loop),
                    factor_from(panel.first));
        if (loop.updates) panels.subtract(team);
      }
      if (solves) panels.solve(team, r);
      if (loop.updates) panels.store(team, rows.tile(), steps.store);
      if (steps.sums == Sums::check) panels.check(team);
      if (measures) panels.add_products(team);
    }
  }

  /// The operand that loads one panel of V. With `with_block`, as for a tile's first panel, it
  /// includes X too, or Y if an earlier loop has stored that.
  SKINNYQR_INLINE Operand<Scalar> operand_for(const Panel& panel, bool with_block,
                                              const PanelLoop& loop) const {
    Operand<Scalar> part = launch.operand;
    if (part.left.data != nullptr) part.left.data += panel.first * part.left.col_stride;
    part.left.cols = panel.count;
    if (part.left_scales != nullptr) part.left_scales += panel.first;
    if (part.noise_seed != 0) part.noise_seed += panel.first;
    const bool stored = steps.update != Update::none && !loop.updates;
    if (stored) {
      part.right.data = steps.store.data;
      part.right.row_stride = steps.store.row_stride;
      part.right.col_stride = steps.store.col_stride;
    }
    if (!with_block) part.right.cols = 0;
    if (stored || !with_block) part.right_scales = nullptr;
    return part;
  }

  template <class Team>
  SKINNYQR_INLINE void write_sums(const Team& team, Panels& panels, const Panel& panel,
                                  Scalar* result) const {
    const int n = int(launch.operand.right.cols);
    Scalar* const gram = result + launch.operand.left.cols * n;
    panels.sum_up(team, [&](int row, int column, const typename P::Entry& sum) {
      if (row < panel.count) {
        P::write(result + Index(panel.first + row) * n + column, sum);
      } else if (row - panel.count <= column) {
        write_hermitian<P>(gram, n, row - panel.count, column, sum);
      }
    });
  }
};

}  // namespace skinnyqr::impl
