// Calls from the application's own threads. They run on the host, whatever the default space is.
#include <future>

#include "testing/host_calls.hpp"

namespace skinnyqr::testing {

/// Each caller has a problem of its own, and must get the bits that the main thread got for it.
template <class Where>
struct Callers {
  using S = double;
  std::array<Matrix<S>, 2> inputs{random_matrix<S>(100000, 6, 1), random_matrix<S>(30000, 13, 2)};
  std::array<std::vector<S>, 2> expected{results_of_every_call(Where(), inputs[0]),
                                         results_of_every_call(Where(), inputs[1])};

  bool is_right(int caller) const {
    return results_of_every_call(Where(), inputs[caller]) == expected[caller];
  }
};

template <class Where>
class Threads : public ::testing::Test {
 protected:
  Callers<Where> callers;
};
#if defined(KOKKOS_ENABLE_SERIAL) && defined(KOKKOS_ENABLE_OPENMP)
using HostSpaces = ::testing::Types<Kokkos::OpenMP, Kokkos::Serial>;
#else
using HostSpaces = ::testing::Types<Host>;
#endif
TYPED_TEST_SUITE(Threads, HostSpaces, );

TYPED_TEST(Threads, AWorkerThreadGetsTheRightFactor) {
  auto x = this->callers.inputs[0];
  Matrix<double> r(6, 6);
  auto worker =
      std::async(std::launch::async, [&] { return factor(TypeParam(), on_host(x), on_host(r)); });
  EXPECT_EQ(worker.get().rank, 6);
  EXPECT_LT(factor_error(x, r), few);
}

TYPED_TEST(Threads, WorkersAndTheMainThreadMayCallAtOnce) {
  const auto call = [&](int caller) { return this->callers.is_right(caller); };
  for (int repeat = 0; repeat < 3; ++repeat) {
    auto first = std::async(std::launch::async, call, 0);
    auto second = std::async(std::launch::async, call, 1);
    EXPECT_TRUE(call(repeat % 2));
    EXPECT_TRUE(first.get());
    EXPECT_TRUE(second.get());
  }
}

TYPED_TEST(Threads, APlanMayMoveBetweenThreads) {
  const Plan<double, TypeParam> plan{TypeParam()};
  const auto call = [&] { return results_of_every_call(plan, this->callers.inputs[1]); };
  EXPECT_EQ(call(), this->callers.expected[1]);
  EXPECT_EQ(std::async(std::launch::async, call).get(), this->callers.expected[1]);
}

#ifdef KOKKOS_ENABLE_OPENMP
TYPED_TEST(Threads, CallsWorkInsideAnOpenMpRegion) {
#pragma omp parallel num_threads(2)
  {
#pragma omp master
    EXPECT_TRUE(this->callers.is_right(0));
#pragma omp barrier
    EXPECT_TRUE(this->callers.is_right(omp_get_thread_num()));
  }
}

TYPED_TEST(Threads, CallsWorkInsideAnOpenMpKernel) {
  Kokkos::parallel_for("callers", Kokkos::RangePolicy<Kokkos::OpenMP>(0, 2),
                       [&](int caller) { EXPECT_TRUE(this->callers.is_right(caller)); });
}
#endif

}  // namespace skinnyqr::testing
