// The strongest route to R that LAPACK offers. Each thread copies a few rows at a time, and folds
// them into its own R by dtpqrt: it replaces R by the triangular factor of [R; rows].
#include <map>

#include "contenders.hpp"

namespace skinnyqr::perf {
namespace {

using Host = Kokkos::DefaultHostExecutionSpace;

struct Setting {
  int rows;   // in one call
  int block;  // dtpqrt's block size
};

/// One thread's triangle and workspace.
class Folder {
 public:
  Folder(int n, const Setting& setting)
      : r(n, n),
        n_(n),
        block_(std::min(setting.block, n)),
        // The leading dimension avoids a power of two, so that columns do not share cache sets.
        rows_(setting.rows + 8, n),
        t_(block_, n),
        work_(block_, n) {}

  void fold(const double* x, Index stride, int count) {
    for (int j = 0; j < n_; ++j) std::copy_n(x + j * stride, count, &rows_(0, j));
    fold(rows_, count, 0);
  }
  void merge(Folder& other) {
    if (other.info != 0) info = other.info;
    fold(other.r, n_, n_);
  }

  Matrix<double> r;
  int info = 0;

 private:
  void fold(Matrix<double>& rows, int count, int triangle_rows) {
    const int stride = int(rows.rows);
    if (info != 0) return;
    dtpqrt_(&count, &n_, &triangle_rows, &block_, r.entries.data(), &n_, rows.entries.data(),
            &stride, t_.entries.data(), &block_, work_.entries.data(), &info);
  }

  int n_, block_;
  Matrix<double> rows_, t_, work_;
};

/// Factors the first m rows of x. Inside a parallel region, LAPACK uses only the calling thread.
Run run_loop(const Matrix<double>& x, Index m, const Setting& setting) {
  const int threads = Host().concurrency();
  std::vector<Folder> folders(threads, Folder(int(x.cols), setting));
  const double seconds = seconds_for([&] {
    Kokkos::parallel_for(Kokkos::RangePolicy<Host>(0, threads), [&](int thread) {
      const Index end = m * (thread + 1) / threads;
      for (Index row = m * thread / threads; row < end; row += setting.rows) {
        folders[thread].fold(x.entries.data() + row, x.rows,
                             int(std::min<Index>(setting.rows, end - row)));
      }
    });
    for (int step = 1; step < threads; step *= 2) {
      Kokkos::parallel_for(Kokkos::RangePolicy<Host>(0, threads), [&](int thread) {
        if (thread % (2 * step) == 0 && thread + step < threads)
          folders[thread].merge(folders[thread + step]);
      });
    }
  });
  testing::check_info("dtpqrt", folders[0].info);
  return {seconds, folders[0].r, {{"rows", setting.rows}, {"block", setting.block}}};
}

/// Tries each setting twice, on an eighth of the rows or on enough to keep all threads busy.
Setting quickest_setting(const Matrix<double>& x) {
  constexpr int most_rows = 4096;
  const Index m = std::min(x.rows, std::max(x.rows / 8, Index(most_rows) * Host().concurrency()));
  std::pair<double, Setting> best{std::numeric_limits<double>::infinity(), {}};
  for (int round = 0; round < 2; ++round) {
    for (int rows = 256; rows <= most_rows; rows *= 2) {
      for (int block = 4; block <= std::clamp<Index>(x.cols, 4, 32); block *= 2) {
        const double seconds = run_loop(x, m, {rows, block}).seconds;
        if (seconds < best.first) best = {seconds, {rows, block}};
      }
    }
  }
  return best.second;
}

}  // namespace

Contender tpqrt_loop() {
  const auto settings = std::make_shared<std::map<std::pair<Index, int>, Setting>>();
  return {"dtpqrt_loop", [settings](const Problem& problem) {
            Matrix<double> x(problem.m(), problem.n());
            problem.copy_to_host(x.entries.data());
            const auto [known, is_new] = settings->try_emplace({problem.m(), problem.n()});
            if (is_new) known->second = quickest_setting(x);
            return run_loop(x, x.rows, known->second);
          }};
}

}  // namespace skinnyqr::perf
