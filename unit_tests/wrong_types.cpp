// Must fail to compile, with the library's own messages.
#include <skinnyqr/skinnyqr.hpp>

void misuse(const Kokkos::View<double**>& x, const Kokkos::View<float**>& other_scalar,
            const Kokkos::View<const double**>& constant) {
  (void)skinnyqr::factor(Kokkos::DefaultExecutionSpace(), x, other_scalar);
  (void)skinnyqr::svd(Kokkos::DefaultExecutionSpace(), x, Kokkos::View<double*>(), constant);
}
