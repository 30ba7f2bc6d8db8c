// Block Arnoldi for a periodic 1D convection-diffusion operator A. It builds an orthonormal basis V
// and a block Hessenberg matrix H with A V' = V H, where V' is V without its last block.
#include <Kokkos_Random.hpp>
#include <iostream>
#include <skinnyqr/skinnyqr.hpp>

using Matrix = Kokkos::View<double**, Kokkos::LayoutLeft>;
constexpr int m = 50000;
constexpr int block = 4;
constexpr int steps = 10;

/// Entry (i, j) of A V.
KOKKOS_INLINE_FUNCTION double stencil(const Matrix& v, int i, int j) {
  return 2 * v(i, j) - 1.3 * v((i + m - 1) % m, j) - 0.7 * v((i + 1) % m, j);
}

/// Multiplies the block of V that ends before column k by A, and stores it as the next block.
void multiply_last_block(const Matrix& v, int k) {
  Kokkos::parallel_for(
      "A V", m, KOKKOS_LAMBDA(int i) {
        for (int j = k; j < k + block; ++j) v(i, j) = stencil(v, i, j - block);
      });
}

/// The Frobenius norm of A V' - V H.
double arnoldi_error(const Matrix& v, const Matrix& h) {
  double sum = 0;
  Kokkos::parallel_reduce(
      "A V - V H", m,
      KOKKOS_LAMBDA(int i, double& squares) {
        for (int j = 0; j < steps * block; ++j) {
          double entry = stencil(v, i, j);
          for (int k = 0; k < (steps + 1) * block; ++k) entry -= v(i, k) * h(k, j);
          squares += entry * entry;
        }
      },
      sum);
  return std::sqrt(sum);
}

int main(int argc, char** argv) {
  const Kokkos::ScopeGuard kokkos(argc, argv);
  const skinnyqr::Plan<double> plan{Kokkos::DefaultExecutionSpace()};
  const Matrix v("V", m, (steps + 1) * block), h("H", (steps + 1) * block, steps * block),
      r("R", block, block);
  Kokkos::fill_random(v, Kokkos::Random_XorShift64_Pool<>(1), -1.0, 1.0);
  if (skinnyqr::orthonormalize(plan, Kokkos::subview(v, Kokkos::ALL, std::pair(0, block)), r)
          .rank != block)
    return 1;
  for (int k = block; k <= steps * block; k += block) {
    const std::pair basis(0, k), last(k - block, k), next(k, k + block);
    multiply_last_block(v, k);
    // Orthonormalize the new block in place. C and R go straight into one block column of H.
    const auto result = skinnyqr::orthonormalize_against(
        plan, Kokkos::subview(v, Kokkos::ALL, basis), Kokkos::subview(v, Kokkos::ALL, next),
        Kokkos::subview(h, basis, last), Kokkos::subview(h, next, last));
    if (result.rank != block) return 1;
  }
  const double error = arnoldi_error(v, h);
  std::cout << "|A V - V H| = " << error << '\n';
  return error < 1e-13 ? 0 : 1;
}
