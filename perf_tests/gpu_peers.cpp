// Each vendor's geqrf. A first call loads its kernels and makes its workspace, and is not timed.
#include <limits>

#include "contenders.hpp"

#if defined(SKINNYQR_HAVE_CUSOLVER)
#include <cusolverDn.h>
#elif defined(SKINNYQR_HAVE_ROCSOLVER)
#include <rocsolver/rocsolver.h>
#elif defined(SKINNYQR_HAVE_ONEMKL)
#include <oneapi/mkl/lapack.hpp>
#else
#define SKINNYQR_HAVE_NO_PEER
#endif

namespace skinnyqr::perf {

#ifdef SKINNYQR_HAVE_NO_PEER
std::vector<Contender> gpu_peers() { return {}; }
#else
namespace {

template <class Factor>
double seconds_of_second_call(const Problem& problem, const Dense& a, const Factor& factor) {
  factor();
  Kokkos::deep_copy(a, problem.x());
  return seconds_for(factor);
}

/// Factors a, which is a copy of the problem's matrix.
double seconds_of_geqrf(const Problem& problem, const Dense& a, const Dense& tau) {
  const int m = int(problem.m()), n = problem.n(), ld = int(a.stride(1));
#if defined(SKINNYQR_HAVE_CUSOLVER)
  using testing::check_info;
  // With more entries cuSOLVER would fault, and the benchmarks that follow would be lost too.
  if (problem.m() * n > std::numeric_limits<int>::max())
    throw std::length_error("cusolverDnDgeqrf has 32-bit indices");
  cusolverDnHandle_t handle = nullptr;
  check_info("cusolverDnCreate", cusolverDnCreate(&handle));
  const std::shared_ptr<cusolverDnContext> owner(handle, cusolverDnDestroy);
  int size = 0, info = 0;
  check_info("geqrf_bufferSize", cusolverDnDgeqrf_bufferSize(handle, m, n, a.data(), ld, &size));
  const Dense work("work", size, 1);
  const Kokkos::View<int, Space::memory_space> device_info("info");
  const double seconds = seconds_of_second_call(problem, a, [&] {
    check_info("geqrf", cusolverDnDgeqrf(handle, m, n, a.data(), ld, tau.data(), work.data(), size,
                                         device_info.data()));
  });
  Kokkos::deep_copy(info, device_info);
  check_info("geqrf", info);
  return seconds;
#elif defined(SKINNYQR_HAVE_ROCSOLVER)
  using testing::check_info;
  rocblas_handle handle = nullptr;
  check_info("rocblas_create_handle", rocblas_create_handle(&handle));
  const std::shared_ptr<_rocblas_handle> owner(handle, rocblas_destroy_handle);
  return seconds_of_second_call(problem, a, [&] {
    check_info("geqrf", rocsolver_dgeqrf(handle, m, n, a.data(), ld, tau.data()));
  });
#else
  namespace lapack = oneapi::mkl::lapack;
  sycl::queue queue = Space().sycl_queue();
  const std::int64_t size = lapack::geqrf_scratchpad_size<double>(queue, m, n, ld);
  const Dense work("work", size, 1);
  return seconds_of_second_call(problem, a, [&] {
    lapack::geqrf(queue, m, n, a.data(), ld, tau.data(), work.data(), size).wait_and_throw();
  });
#endif
}

Run geqrf(const Problem& problem) {
  const Dense a = problem.copy();
  const double seconds = seconds_of_geqrf(problem, a, Dense("tau", problem.n(), 1));
  return {seconds, upper_triangle(a)};
}

}  // namespace

std::vector<Contender> gpu_peers() { return {{"gpu_geqrf", geqrf}}; }
#endif

}  // namespace skinnyqr::perf
