// Checks that the library is optimized, and still handles overflow and NaN, inside a parent project
// that has no build type and compiles everything with -ffast-math.
#include <cstring>
#include <skinnyqr/skinnyqr.hpp>
#include <sstream>

int main(int argc, char** argv) {
  const Kokkos::ScopeGuard kokkos(argc, argv);
  std::ostringstream configuration;
  skinnyqr::print_configuration(configuration);
  if (configuration.str().find("optimized: yes") == std::string::npos) return 1;

  const Kokkos::View<double**, Kokkos::HostSpace> x("X", 2, 1), r("R", 1, 1);
  const auto factor = [&] { return skinnyqr::factor(Kokkos::DefaultHostExecutionSpace(), x, r); };
  x(0, 0) = 3e300;
  x(1, 0) = 4e300;
  if (factor().rank != 1 || std::abs(r(0, 0) - 5e300) > 1e286) return 2;
  std::memset(&x(1, 0), 0xff, sizeof(double));  // NaN
  return factor().status == skinnyqr::Status::non_finite ? 0 : 3;
}
