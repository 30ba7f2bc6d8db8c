// The median of some measurements, and the range that holds the middle half of them.
#pragma once

#include <algorithm>
#include <vector>

namespace skinnyqr::perf {

struct Spread {
  double low = 0, median = 0, high = 0;

  static Spread of(std::vector<double> values) {
    if (values.empty()) return {};
    std::sort(values.begin(), values.end());
    const std::size_t count = values.size();
    return {values[count / 4], values[count / 2], values[count - 1 - count / 4]};
  }
};

}  // namespace skinnyqr::perf
