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
  double bytes_per_second = 0;
  double flops_per_second = 0;

  double seconds(const std::vector<Pass>& passes, double entries) const {
    double total = 0;
    for (const Pass& pass : passes)
      total += entries * std::max(pass.bytes / bytes_per_second, pass.flops / flops_per_second);
    return total;
  }
};

class Probes {
 public:
  /// Tries each way of reading, and keeps the fastest two.
  Probes();
  /// The limits just now: the better of those two, and the better of two runs of multiply-adds.
  Roofline measure() const;
  /// Reads paper_entries doubles once, and does about this many multiply-adds on each. Returns
  /// flop/s.
  double flops_at_intensity(int multiply_adds) const;

 private:
  struct Pattern {
    int streams;
    int lead;  // entries to prefetch ahead
  };
  double entries_per_second(const Pattern& pattern, int multiply_adds, Index step_count) const;

  Kokkos::View<double*, Space::memory_space> data_, results_;
  std::vector<Pattern> patterns_;
};

}  // namespace skinnyqr::perf
