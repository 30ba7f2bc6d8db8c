// This machine's limits, measured by Kokkos kernels.
#pragma once

#include "problem.hpp"

namespace skinnyqr::perf {

/// The least work of one pass, for each entry of an m x n matrix of doubles.
struct Pass {
  double bytes;
  double flops;
};

struct Roofline {
  double bytes_a_second = 0;
  double flops_a_second = 0;

  /// Measures again, and keeps the best so far: noise can then only lower a share of the roofline.
  void measure();
  double seconds(const std::vector<Pass>& passes, double entries) const {
    double total = 0;
    for (const Pass& pass : passes)
      total += entries * std::max(pass.bytes / bytes_a_second, pass.flops / flops_a_second);
    return total;
  }
};

/// Reads paper_entries doubles once, and does about this many multiply-adds on each. Returns
/// flop/s.
double flops_at_intensity(int multiply_adds);

}  // namespace skinnyqr::perf
