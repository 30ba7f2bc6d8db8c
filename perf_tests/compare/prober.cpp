// The ruler of scripts/compare. Each line of input gets a line with the bytes and the flops a
// second.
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
