// Times the C++ calls on NumPy's arrays, so that python_benchmarks.py can compare the Python calls
// with them.
#include <chrono>
#include <skinnyqr/skinnyqr.hpp>
#include <string>

namespace {

using Space = Kokkos::DefaultHostExecutionSpace;
using Matrix = Kokkos::View<double**, Kokkos::LayoutLeft, Kokkos::HostSpace>;
using Vector = Kokkos::View<double*, Kokkos::HostSpace>;

/// Returns the seconds, or a negative number if the call failed.
template <class Layout>
double seconds_of(const std::string& call, double* entries, double* right, std::int64_t m, int n) {
  const Kokkos::View<double**, Layout, Kokkos::HostSpace> x(entries, m, n);
  const Matrix b(right, m, 1), r("R", n, n), solution("solution", n, 1);
  const Vector sigma("sigma", n), norm("norm", 1);
  const auto start = std::chrono::steady_clock::now();
  const skinnyqr::Result result = call == "factor" ? skinnyqr::factor(Space(), x, r)
                                  : call == "svd"  ? skinnyqr::svd(Space(), x, sigma, r)
                                  : call == "qr"
                                      ? skinnyqr::orthonormalize(Space(), x, r)
                                      : skinnyqr::least_squares(Space(), x, b, solution, norm);
  const std::chrono::duration<double> taken = std::chrono::steady_clock::now() - start;
  return result.status == skinnyqr::Status::ok ? taken.count() : -1;
}

}  // namespace

extern "C" void start_kokkos() { Kokkos::initialize(); }
extern "C" void stop_kokkos() { Kokkos::finalize(); }

extern "C" double seconds_from_cpp(const char* call, double* x, double* b, std::int64_t m, int n,
                                   bool by_rows) {
  return by_rows ? seconds_of<Kokkos::LayoutRight>(call, x, b, m, n)
                 : seconds_of<Kokkos::LayoutLeft>(call, x, b, m, n);
}
