// This machine's roofline: its memory bandwidth and peak flop rate, measured by Kokkos kernels that
// are called probes.
#pragma once

#include "problem.hpp"

namespace skinnyqr::perf {

/// The minimum work of one pass over an m x n matrix of doubles, per entry.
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
  /// Times each pattern of reading memory, and keeps the fastest two.
  Probes();
  /// Measures the current limits: the bandwidth by the faster of the two patterns, and the flop
  /// rate by the faster of two runs of multiply-adds.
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
