// Fits a quadratic to a million noisy points of y = 2 - 3 t + t^2 / 2. The points arrive in
// batches, and an Accumulator keeps only their triangular factor.
#include <Kokkos_Random.hpp>
#include <iostream>
#include <skinnyqr/skinnyqr.hpp>

using Space = Kokkos::DefaultExecutionSpace;
using Matrix = Kokkos::View<double**, Kokkos::LayoutLeft>;

/// Fills each row with [1, t, t^2, y], for a random t. The last column is the right-hand side.
void draw_batch(const Matrix& rows, const Kokkos::Random_XorShift64_Pool<>& pool) {
  Kokkos::fill_random(rows, pool, -1.0, 1.0);
  Kokkos::parallel_for(
      "batch", rows.extent(0), KOKKOS_LAMBDA(int i) {
        const double t = rows(i, 1);
        rows(i, 0) = 1;
        rows(i, 2) = t * t;
        rows(i, 3) = 2 - 3 * t + t * t / 2 + rows(i, 3) / 100;
      });
}

int main(int argc, char** argv) {
  const Kokkos::ScopeGuard kokkos(argc, argv);
  const Kokkos::Random_XorShift64_Pool<> pool(1);
  const Matrix rows("[A b]", 10000, 4);
  skinnyqr::Accumulator<double> accumulator(Space(), 4);
  for (int batch = 0; batch < 100; ++batch) {
    draw_batch(rows, pool);
    if (accumulator.append(rows).status != skinnyqr::Status::ok) return 1;
  }
  const Kokkos::View<double**, Kokkos::HostSpace> x("x", 3, 1);
  const Kokkos::View<double*, Kokkos::HostSpace> residual("residual", 1);
  if (accumulator.least_squares(x, residual).status != skinnyqr::Status::ok) return 1;
  std::cout << "coefficients " << x(0, 0) << ' ' << x(1, 0) << ' ' << x(2, 0) << ", residual "
            << residual(0) << '\n';
  return std::abs(x(0, 0) - 2) + std::abs(x(1, 0) + 3) + std::abs(x(2, 0) - 0.5) < 1e-3 ? 0 : 1;
}
