// Measures the roofline for scripts/compare. For each line of input, prints a line with the
// machine's current bytes per second and flops per second.
#include <iostream>

#include "../roofline.hpp"

int main(int argc, char** argv) {
  const Kokkos::ScopeGuard kokkos(argc, argv);
  const skinnyqr::perf::Probes probes;
  for (std::string line; std::getline(std::cin, line);) {
    const auto roofline = probes.measure();
    std::cout << roofline.bytes_per_second << ' ' << roofline.flops_per_second << '\n'
              << std::flush;
  }
}
