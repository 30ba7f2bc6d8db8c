// A plan that is made while Kokkos is not running must say so. That needs a program of its own.
#include <skinnyqr/plan.hpp>
#include <string>

int main(int argc, char** argv) {
  using Space = Kokkos::DefaultHostExecutionSpace;
  Kokkos::initialize(argc, argv);
  // Never destroyed, since some versions of Kokkos forbid that after finalize.
  static const Space* const space = new Space;
  Kokkos::finalize();
  try {
    const skinnyqr::Plan<double, Space> plan(*space);
  } catch (const std::invalid_argument& error) {
    return std::string(error.what()).find("Kokkos is not initialized") == std::string::npos ? 1 : 0;
  }
  return 1;
}
