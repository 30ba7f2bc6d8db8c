#include "contenders.hpp"

#if defined(SKINNYQR_HAVE_CUSOLVER)
#include <cusolverDn.h>
#elif defined(SKINNYQR_HAVE_ROCSOLVER)
#include <rocsolver/rocsolver.h>
#endif

namespace skinnyqr::perf {

std::vector<Contender> gpu_peers() {
#if defined(SKINNYQR_HAVE_CUSOLVER) || defined(SKINNYQR_HAVE_ROCSOLVER)
  const auto geqrf = [](const Problem& problem) -> Run {
    using testing::check_info;
    const Dense a = problem.copy(), tau("tau", problem.n(), 1);
    const int m = int(problem.m()), n = problem.n(), ld = int(a.stride(1));
#ifdef SKINNYQR_HAVE_CUSOLVER
    cusolverDnHandle_t handle = nullptr;
    int size = 0, info = 0;
    check_info("cusolverDnCreate", cusolverDnCreate(&handle));
    check_info("geqrf_bufferSize", cusolverDnDgeqrf_bufferSize(handle, m, n, a.data(), ld, &size));
    const Dense work("work", size, 1);
    const Kokkos::View<int, Space::memory_space> device_info("info");
    const double seconds = seconds_for([&] {
      check_info("geqrf", cusolverDnDgeqrf(handle, m, n, a.data(), ld, tau.data(), work.data(),
                                           size, device_info.data()));
    });
    cusolverDnDestroy(handle);
    Kokkos::deep_copy(info, device_info);
    check_info("geqrf", info);
#else
    rocblas_handle handle = nullptr;
    check_info("rocblas_create_handle", rocblas_create_handle(&handle));
    const auto factor = [&] {
      check_info("geqrf", rocsolver_dgeqrf(handle, m, n, a.data(), ld, tau.data()));
    };
    // A handle gets its workspace and loads its kernels in its first call.
    factor();
    Kokkos::deep_copy(a, problem.x());
    const double seconds = seconds_for(factor);
    rocblas_destroy_handle(handle);
#endif
    return {seconds, upper_triangle(a)};
  };
  return {{"gpu_geqrf", geqrf}};
#else
  return {};
#endif
}

}  // namespace skinnyqr::perf
