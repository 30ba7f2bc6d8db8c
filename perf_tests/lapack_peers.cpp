// The LAPACK routines that the library's calls are compared with.
#include "contenders.hpp"

#include <numeric>

#ifdef _OPENMP
#include <omp.h>
#endif

namespace skinnyqr::perf {
namespace {

using testing::check_info;

/// A host copy of X, with LAPACK's workspace in place before the clock starts.
struct Job {
  int m, n;
  Kokkos::View<double*, Kokkos::HostSpace> memory;
  double* a = memory.data();
  int work_size = 256 * n + 4096;
  std::vector<double> tau = std::vector<double>(n), work = std::vector<double>(work_size);
  int info = 0;

  explicit Job(const Problem& problem)
      : m(int(problem.m())),
        n(problem.n()),
        memory(Kokkos::view_alloc(Kokkos::WithoutInitializing, "A"), problem.m() * n) {
    problem.copy_to_host(a);
  }
  Matrix<double> triangle() const {
    Matrix<double> r(n, n);
    r.for_each([&](Index i, Index j) { r(i, j) = i <= j ? a[i + j * m] : 0; });
    return r;
  }
  Run geqrf() {
    const double seconds =
        seconds_for([&] { dgeqrf_(&m, &n, a, &m, tau.data(), work.data(), &work_size, &info); });
    check_info("dgeqrf", info);
    return {seconds, triangle()};
  }
  Run geqp3() {
    std::vector<int> pivots(n);
    const double seconds = seconds_for(
        [&] { dgeqp3_(&m, &n, a, &m, pivots.data(), tau.data(), work.data(), &work_size, &info); });
    check_info("dgeqp3", info);
    return {seconds};
  }
};

Run geqr(const Problem& problem) {
  Job job(problem);
  std::vector<double> t(5);
  const auto call = [&](int t_size, int work_size) {
    dgeqr_(&job.m, &job.n, job.a, &job.m, t.data(), &t_size, job.work.data(), &work_size,
           &job.info);
    check_info("dgeqr", job.info);
  };
  call(-1, -1);
  t.resize(std::size_t(t[0]));
  job.work.resize(std::size_t(job.work[0]));
  const double seconds = seconds_for([&] { call(int(t.size()), int(job.work.size())); });
  return {seconds, job.triangle()};
}

Run cholqr2_from_blas(const Problem& problem) {
  Job job(problem);
  const double one = 1, zero = 0;
  Matrix<double> first(job.n, job.n), second(job.n, job.n);
  const auto cholesky_of_gram = [&](Matrix<double>& r) {
    dsyrk_("U", "T", &job.n, &job.m, &one, job.a, &job.m, &zero, r.entries.data(), &job.n, 1, 1);
    dpotrf_("U", &job.n, r.entries.data(), &job.n, &job.info, 1);
    return job.info == 0;
  };
  const double seconds = seconds_for([&] {
    if (!cholesky_of_gram(first)) return;
    dtrsm_("R", "U", "N", "N", &job.m, &job.n, &one, first.entries.data(), &job.n, job.a, &job.m, 1,
           1, 1, 1);
    cholesky_of_gram(second);
  });
  return {seconds, job.info == 0 ? testing::product(second, first) : failed(job.n)};
}

Run gels(const Problem& problem) {
  Job job(problem);
  const int n = job.n - 1, one = 1;
  const double seconds = seconds_for([&] {
    dgels_("N", &job.m, &n, &one, job.a, &job.m, job.a + Index(job.m) * n, &job.m, job.work.data(),
           &job.work_size, &job.info, 1);
  });
  check_info("dgels", job.info);
  return {seconds};
}

/// The last column is b, and the first two are made equal.
Run gelsy(const Problem& problem) {
  Job job(problem);
  std::copy_n(job.a, job.m, job.a + job.m);
  const int n = job.n - 1, one = 1;
  const double tolerance = 1e-12;
  std::vector<int> pivots(n);
  int rank = 0;
  const double seconds = seconds_for([&] {
    dgelsy_(&job.m, &n, &one, job.a, &job.m, job.a + Index(job.m) * n, &job.m, pivots.data(),
            &tolerance, &rank, job.work.data(), &job.work_size, &job.info);
  });
  check_info("dgelsy", job.info);
  return {seconds};
}

/// The reflectors of X's left half, applied to its right half.
Run ormqr(const Problem& problem) {
  Job job(problem);
  const int k = job.n / 2, p = job.n - k;
  job.n = k;
  job.geqrf();
  const double seconds = seconds_for([&] {
    dormqr_("L", "T", &job.m, &p, &k, job.a, &job.m, job.tau.data(), job.a + Index(job.m) * k,
            &job.m, job.work.data(), &job.work_size, &job.info, 1, 1);
  });
  check_info("dormqr", job.info);
  return {seconds};
}

/// Centres the copy before the clock starts.
Run gesvd(const Problem& problem) {
  Job job(problem);
  for (double* column = job.a; column < job.a + Index(job.m) * job.n; column += job.m) {
    const double mean = std::accumulate(column, column + job.m, 0.0) / job.m;
    for (int i = 0; i < job.m; ++i) column[i] -= mean;
  }
  Matrix<double> vt(job.n, job.n);
  job.work.resize(job.work_size += job.n * job.n);
  const double seconds = seconds_for([&] {
    dgesvd_("N", "S", &job.m, &job.n, job.a, &job.m, job.tau.data(), nullptr, &job.m,
            vt.entries.data(), &job.n, job.work.data(), &job.work_size, &job.info, 1, 1);
  });
  check_info("dgesvd", job.info);
  return {seconds};
}

Run explicit_q(const Problem& problem, bool pivoted) {
  Job job(problem);
  Run run = pivoted ? job.geqp3() : job.geqrf();
  run.seconds += seconds_for([&] {
    dorgqr_(&job.m, &job.n, &job.n, job.a, &job.m, job.tau.data(), job.work.data(), &job.work_size,
            &job.info);
  });
  check_info("dorgqr", job.info);
  return run;
}

/// Adds the rows to R one at a time by dtpqrt. Uses one thread, since waking others would cost more
/// than a row does.
Run row_by_row(const Problem& problem, bool forgets) {
  Job job(problem);
  const int one = 1, zero = 0, block = std::min(job.n, 8);
  Matrix<double> r(job.n, job.n), t(block, job.n), row(1, job.n);
#ifdef _OPENMP
  const int threads = omp_get_max_threads();
  omp_set_num_threads(1);
#endif
  const double seconds = seconds_for([&] {
    for (Index i = 0; i < job.m && job.info == 0; ++i) {
      for (Index j = 0; j < job.n; ++j) row(0, j) = job.a[i + j * job.m];
      for (Index j = 0; forgets && j < job.n; ++j) {
        for (Index k = 0; k <= j; ++k) r(k, j) *= std::sqrt(forgetting);
      }
      dtpqrt_(&one, &job.n, &zero, &block, r.entries.data(), &job.n, row.entries.data(), &one,
              t.entries.data(), &block, job.work.data(), &job.info);
    }
  });
#ifdef _OPENMP
  omp_set_num_threads(threads);
#endif
  check_info("dtpqrt", job.info);
  return forgets ? Run{seconds} : Run{seconds, r};
}

}  // namespace

std::vector<Contender> lapack_factorizations() {
  return {{"dgeqrf", [](const Problem& p) { return Job(p).geqrf(); }},
          {"dgeqr", geqr},
          {"dsyrk_dtrsm", cholqr2_from_blas},
          tpqrt_loop()};
}

std::vector<Contender> lapack_solvers() {
  return {{"dgels", gels},
          {"dgelsy", gelsy},
          {"dormqr", ormqr},
          {"dgesvd", gesvd},
          {"dgeqp3", [](const Problem& p) { return Job(p).geqp3(); }},
          {"dgeqrf_dorgqr", [](const Problem& p) { return explicit_q(p, false); }},
          {"dgeqp3_dorgqr", [](const Problem& p) { return explicit_q(p, true); }},
          {"dtpqrt", [](const Problem& p) { return row_by_row(p, false); }},
          {"dtpqrt_forgetting", [](const Problem& p) { return row_by_row(p, true); }}};
}

}  // namespace skinnyqr::perf
