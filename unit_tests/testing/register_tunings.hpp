// Lists the shapes that a launch can choose for a GPU tile in registers. The benchmarks time them
// all, so the tests check them all.
#pragma once

#include <vector>

#include "tuning/register_shape.hpp"

namespace skinnyqr::testing {

/// Returns the tunings that fit the device. shape_for is tsqr_in_registers or gram_in_registers.
template <class ShapeFor>
std::vector<impl::RegisterTuning> register_tunings(const impl::DeviceLimits& device,
                                                   impl::RegisterNeeds needs,
                                                   const ShapeFor& shape_for) {
  std::vector<impl::RegisterTuning> fitting;
  for (int threads = 1; threads <= 16; threads *= 2) {
    // With more than columns / 2 lanes sharing a row, they would hold mostly padding.
    for (int across = 1; across <= needs.columns / 2; across *= 2) {
      for (int triangles = 1; triangles <= device.lanes; triangles *= 2) {
        needs.tuning = {threads, across, triangles};
        if (shape_for(device, needs)) fitting.push_back(needs.tuning);
      }
    }
  }
  return fitting;
}

}  // namespace skinnyqr::testing
