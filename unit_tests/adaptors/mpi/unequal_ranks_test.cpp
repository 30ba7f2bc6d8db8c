// MPI ranks whose LAPACKs round differently, and ranks that fail alone. The program replaces some
// LAPACK and MPI routines, and allocation, so that it can disturb them on one rank.
#include <dlfcn.h>

#include <functional>
#include <new>

#include "src/portability/out_of_memory.hpp"
#include "testing/fits.hpp"
#include "world.hpp"

namespace {

struct Disturbance {
  double rounding = 0;  // relative error added to LAPACK's results
  /// Countdowns of this MPI rank's calls. The call that finds zero fails, and -1 means never.
  int lapack_calls = -1, allocations = -1, plain_allocations = -1, mpi_calls = -1;
} disturbance;

bool is_due(int& countdown) { return countdown >= 0 && countdown-- == 0; }

template <class Function>
Function* original(Function* /*ours*/, const char* name) {
  return reinterpret_cast<Function*>(dlsym(RTLD_NEXT, name));
}

void disturb(double* results, int count, int* info) {
  for (int i = 0; i < count; ++i) results[i] *= 1 + disturbance.rounding * (1 + i % 3);
  if (info != nullptr && is_due(disturbance.lapack_calls)) *info = -1;
}

}  // namespace

// NOLINTBEGIN(readability-identifier-naming): Fortran's and MPI's names.
using Char = const char*;
using Int = const int*;
using Length = std::size_t;
extern "C" {
void dpotrf_(Char part, Int n, double* a, Int ld, int* info, Length length) {
  original(dpotrf_, "dpotrf_")(part, n, a, ld, info, length);
  disturb(a, *n, info);
}
void dtrti2_(Char part, Char unit, Int n, double* a, Int ld, int* info, Length first,
             Length second) {
  original(dtrti2_, "dtrti2_")(part, unit, n, a, ld, info, first, second);
  disturb(a, *n, info);
}
void dgeqrf_(Int m, Int n, double* a, Int ld, double* tau, double* work, Int size, int* info) {
  original(dgeqrf_, "dgeqrf_")(m, n, a, ld, tau, work, size, info);
  disturb(a, *m, info);
}
void dtpqrt_(Int m, Int n, Int l, Int block, double* a, Int lda, double* b, Int ldb, double* t,
             Int ldt, double* work, int* info) {
  original(dtpqrt_, "dtpqrt_")(m, n, l, block, a, lda, b, ldb, t, ldt, work, info);
  disturb(a, 0, info);  // may fail, but is not perturbed: each rank merges its own batches
}
void dgemm_(Char left, Char right, Int m, Int n, Int k, const double* alpha, const double* a,
            Int lda, const double* b, Int ldb, const double* beta, double* c, Int ldc, Length first,
            Length second) {
  original(dgemm_, "dgemm_")(left, right, m, n, k, alpha, a, lda, b, ldb, beta, c, ldc, first,
                             second);
  disturb(c, *m, nullptr);
}
int MPI_Comm_test_inter(MPI_Comm communicator, int* flag) {
  return is_due(disturbance.mpi_calls) ? MPI_ERR_OTHER : PMPI_Comm_test_inter(communicator, flag);
}
}
// NOLINTEND(readability-identifier-naming)

// Newer versions of Kokkos allocate the tests' own Views with this form, so no failure is injected
// here.
void* operator new(std::size_t bytes, std::align_val_t alignment,
                   const std::nothrow_t& /*tag*/) noexcept {
  void* memory = nullptr;
  const std::size_t edge = std::max(std::size_t(alignment), sizeof(void*));
  return posix_memalign(&memory, edge, bytes) == 0 ? memory : nullptr;
}
void* operator new(std::size_t bytes, std::align_val_t alignment) {
  void* memory =
      is_due(disturbance.allocations) ? nullptr : operator new(bytes, alignment, std::nothrow);
  if (memory == nullptr) throw std::bad_alloc();
  return memory;
}
void operator delete(void* memory, std::align_val_t /*alignment*/) noexcept { std::free(memory); }
void* operator new(std::size_t bytes) {
  void* memory = is_due(disturbance.plain_allocations) ? nullptr : std::malloc(bytes + 1);
  if (memory == nullptr) throw std::bad_alloc();
  return memory;
}
void operator delete(void* memory) noexcept { std::free(memory); }
void operator delete(void* memory, std::size_t /*bytes*/) noexcept { std::free(memory); }

namespace skinnyqr::testing {

struct UnequalRanks : World {
  static constexpr Index n = 7;
  Matrix<double> whole =
      side_by_side(with_condition<double>(300, n - 1, 1e3), Matrix<double>(300, 1));
  Matrix<double> rows = share(whole), side = share(random_matrix<double>(300, 1, 2));

  /// A Job makes one call, and returns its small and tall results in one matrix.
  using Job = std::function<Matrix<double>()>;
  std::vector<Job> jobs() const {
    std::vector<Job> all;
    for (const Method method : all_methods) {
      const bool singular = method != Method::cholqr2 && method != Method::shifted_cholqr3;
      const auto x = rows.block(0, 0, rows.rows, singular ? n : n - 1);
      all.emplace_back([this, x, method] {
        const Staged<double> q(x), r(x.cols, x.cols);
        EXPECT_EQ(orthonormalize(world, q.view(), r.view(), {method}).rank, n - 1);
        return side_by_side(adjoint(q.read()), r.read());
      });
      all.emplace_back([this, x, method] {
        const Staged<double> solution(x.cols, 1), norm(1, 1);
        EXPECT_EQ(least_squares(world, Staged<double>(x).view(), Staged<double>(side).view(),
                                solution.view(), norm.vector(), {method})
                      .rank,
                  n - 1);
        return side_by_side(adjoint(solution.read()), norm.read());
      });
    }
    for (const Index vectors : {n, n - 2}) {
      all.emplace_back([this, vectors] {
        const Staged<double> u(rows.rows, vectors), sigma(n, 1), v(n, n);
        EXPECT_EQ(svd(world, Staged<double>(rows).view(), sigma.vector(), v.view(), u.view()).rank,
                  n - 1);
        return side_by_side(adjoint(u.read()), v.read().block(0, 0, vectors, n));
      });
    }
    all.emplace_back([this] {
      const Staged<double> b(n, n), z(n, n), sigma(n, 1);
      EXPECT_EQ(svqb(world, Staged<double>(rows).view(), b.view(), z.view(), sigma.vector()).rank,
                n - 1);
      return side_by_side(b.read(), z.read());
    });
    all.emplace_back([this] {
      const Staged<double> v(share(identity<double>(300, 3))), q(rows), c(3, n), r(n, n);
      EXPECT_EQ(orthonormalize_against(world, v.view(), q.view(), c.view(), r.view()).rank, n - 1);
      return side_by_side(adjoint(q.read()), adjoint(c.read()));
    });
    // Each rank decides for itself about one column, be it independent, in the basis, or zero.
    for (const double outside : {1.0, 0.0}) {
      for (const double inside : {30.0, 0.0}) {
        all.emplace_back([this, outside, inside] {
          Matrix<double> x(300, 1, outside);
          x(0, 0) = inside;
          const Staged<double> v(share(identity<double>(300, 3))), q(share(x)), c(3, 1), r(1, 1);
          EXPECT_EQ(orthonormalize_against(world, v.view(), q.view(), c.view(), r.view()).rank,
                    int(outside));
          return side_by_side(adjoint(q.read()), adjoint(c.read()));
        });
      }
    }
    return all;
  }

  /// Makes the job's first LAPACK call or allocation fail on the MPI rank `culprit`, then its
  /// second, and so on until the job succeeds. Returns the number of failures. Every rank must have
  /// the same outcome.
  template <class Error>
  int fail_in_turn(const Job& job, int& countdown, int culprit) const {
    for (int event = 0;; ++event) {
      countdown = rank == culprit ? event : -1;
      std::string message;
      try {
        job();
      } catch (const Error& error) {
        message = error.what();
      }
      countdown = -1;
      expect_same_bits(Matrix<double>(1, 1, double(std::hash<std::string>()(message))));
      if (message.empty()) return event;
      if (size > 1) {
        EXPECT_PRED_FORMAT2(::testing::IsSubstring, "on rank " + std::to_string(culprit), message);
      }
    }
  }
};

TEST_F(UnequalRanks, OnlyTheFirstRanksLapackDecides) {
  for (const Job& job : jobs()) {
    const auto expected = job();
    disturbance.rounding = 1e-3 * rank;
    const auto found = job();
    disturbance = {};
    EXPECT_EQ(found.entries, expected.entries);
  }
}

TEST_F(UnequalRanks, ALapackErrorReachesAll) {
  int failures = 0;
  for (const Job& job : jobs()) {
    for (const int culprit : {0, size - 1})
      failures += fail_in_turn<std::runtime_error>(job, disturbance.lapack_calls, culprit);
  }
  EXPECT_GE(failures, int(jobs().size()));

  Accumulator<double> accumulator(world, n);
  for (int batch = 0; batch < 5; ++batch)  // leaves two tree levels to merge
    EXPECT_EQ(accumulator.append(Staged<double>(rows).view()).status, Status::ok);
  const Job total = [&] {
    const Staged<double> r(n, n);
    EXPECT_EQ(accumulator.factor(r.view()).rank, n - 1);
    return r.read();
  };
  EXPECT_GT(fail_in_turn<std::runtime_error>(total, disturbance.lapack_calls, size - 1), 0);
}

TEST_F(UnequalRanks, ALackOfMemoryReachesAll) {
  for (const Job& job : jobs())
    EXPECT_GT(fail_in_turn<std::bad_alloc>(job, disturbance.allocations, size - 1), 0);
}

// The workspace grows several times here, and each time a failure must reach the other ranks.
TEST_F(UnequalRanks, ALackOfMemoryReachesAllAsTheWorkspaceGrows) {
  constexpr Index wide = 130;
  auto x = share(with_condition<double>(600, wide, 1e3));
  x.scale_column(0, 1e300);
  const auto b = share(random_matrix<double>(600, 1, 2));
  for (const Method method : {Method::tsqr, Method::svqb2, Method::shifted_cholqr3}) {
    const Job fit = [&] { return regress(x, b, centring(method), {}, world).x; };
    const Job vectors = [&] {
      const Staged<double> u(x.rows, wide), sigma(wide, 1), v(wide, wide);
      EXPECT_EQ(
          svd(world, Staged<double>(x).view(), sigma.vector(), v.view(), u.view(), centring(method))
              .rank,
          wide);
      return v.read();
    };
    for (const int culprit : {0, size - 1}) {
      for (const Job& job : {fit, vectors})
        EXPECT_GT(fail_in_turn<std::bad_alloc>(job, disturbance.allocations, culprit), 2);
    }
  }
}

TEST_F(UnequalRanks, AFailedLaunchReachesAll) {
  static int launches = -1;
  Kokkos::Tools::Experimental::set_begin_parallel_for_callback(
      [](const char* label, std::uint32_t, std::uint64_t*) {
        if (std::string(label).rfind("skinnyqr::", 0) == 0 && is_due(launches))
          throw std::runtime_error("the launch failed");
      });
  for (const Job& job : jobs())
    EXPECT_GT(fail_in_turn<std::runtime_error>(job, launches, size - 1), 0);
  Kokkos::Tools::Experimental::set_callbacks({});
}

TEST_F(UnequalRanks, APlanThatOneRankCannotMakeFailsItsFirstCallOnAll) {
  if (size == 1) GTEST_SKIP() << "a single rank throws at once";
  disturbance.plain_allocations = last() ? 0 : -1;
  const Plan<double> plan(world);
  const Staged<double> x(rows), r(n, n);
  EXPECT_THROW((void)factor(plan, x.view(), r.view()), std::bad_alloc);
}

TEST_F(UnequalRanks, AnyKindOfExceptionReachesAll) {
  if (size == 1) GTEST_SKIP() << "a single rank passes the exception on as it is";
  static std::exception_ptr thrown;
  Kokkos::Tools::Experimental::set_begin_parallel_for_callback(
      [](const char* /*label*/, std::uint32_t, std::uint64_t*) {
        if (thrown) std::rethrow_exception(std::exchange(thrown, nullptr));
      });
  const Staged<double> x(rows), r(n, n);
  const auto message_for = [&](auto exception) -> std::string {
    if (last()) thrown = std::make_exception_ptr(exception);
    try {
      return to_string(factor(world, x.view(), r.view()).status);
    } catch (const std::exception& error) {
      return error.what();
    }
  };
  EXPECT_PRED_FORMAT2(::testing::IsSubstring, "an exception of unknown type", message_for(7));
  EXPECT_PRED_FORMAT2(::testing::IsSubstring, "no room", message_for(impl::OutOfMemory("no room")));
  Kokkos::Tools::Experimental::set_callbacks({});
}

TEST_F(UnequalRanks, AnErrorFromMpiIsThrown) {
  disturbance.mpi_calls = 0;
  EXPECT_THROW(Distributed(Space(), MPI_COMM_WORLD), std::runtime_error);
}

TEST_F(UnequalRanks, ABadWeightReachesAll) {
  Matrix<double> weights(rows.rows, 1, 1);
  const Staged<double> a(rows), b(side), x(n, 1), norm(1, 1);
  for (const Method method : all_methods) {
    const auto fit_with = [&](double weight) {
      if (last()) weights(0, 0) = weight;
      return least_squares(world, a.view(), b.view(), x.view(), norm.vector(), {method},
                           Staged<double>(weights).vector());
    };
    expect_misuse([&] { return fit_with(-1); }, "a weight is negative");
    EXPECT_EQ(fit_with(not_a_number<double>).status, Status::non_finite);
  }
}

}  // namespace skinnyqr::testing
