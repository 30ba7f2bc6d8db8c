// Must fail to compile, with the library's own messages.
#include <skinnyqr/skinnyqr.hpp>

void misuse(const Kokkos::View<double**>& x, const Kokkos::View<float**>& other_scalar,
            const Kokkos::View<const double**>& constant) {
  (void)skinnyqr::factor(Kokkos::DefaultExecutionSpace(), x, other_scalar);
  (void)skinnyqr::svd(Kokkos::DefaultExecutionSpace(), x, Kokkos::View<double*>(), constant);
}

/// Stands for a back end such as SYCL or HPX.
struct OtherSpace : Kokkos::DefaultExecutionSpace {
  using execution_space = OtherSpace;
};

void misuse(const Kokkos::View<double**>& x) {
  (void)skinnyqr::factor(OtherSpace(), x, x);
  (void)skinnyqr::orthonormalize(Kokkos::DefaultExecutionSpace(), x, x, skinnyqr::Options{}, x);
}
