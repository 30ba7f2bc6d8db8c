#include "roofline.hpp"

#include "portability/pack.hpp"

namespace skinnyqr::perf {
namespace {

constexpr bool on_host = impl::is_host_space<Space>;
using P = std::conditional_t<on_host, impl::HostPacks<double>, impl::GpuPacks<double>>;
constexpr int chains = 10;  // independent sums, to hide the latency of a multiply-add
constexpr Index workers = on_host ? 64 : 1 << 17;
constexpr Index steps = paper_entries / P::width / chains / workers;

/// Each worker reads `chains` packs a step. On the host they come from Streams places far apart;
/// on a GPU neighbouring workers read neighbouring entries.
template <int Streams>
struct Probe {
  const double* data;
  double* results;
  int multiply_adds;
  Index step_count;
  int lead;  // entries to prefetch ahead

  KOKKOS_INLINE_FUNCTION void operator()(Index worker) const {
    constexpr int run = chains / Streams;
    P::Pack sums[chains] = {};
    const P::Pack half = P::fill(0.5);
    for (Index step = 0; step < step_count; ++step) {
      SKINNYQR_UNROLL
      for (int c = 0; c < chains; ++c) {
        const Index pack = on_host ? ((c / run * workers + worker) * steps + step) * run + c % run
                                   : (step * chains + c) * workers + worker;
        if (lead > 0)
          impl::prefetch(reinterpret_cast<std::uintptr_t>(data + pack * P::width) +
                         lead * sizeof(double));
        sums[c] = sums[c] + P::load(data + pack * P::width, 1) * half;
      }
      for (int k = 1; k < multiply_adds; ++k) {
        SKINNYQR_UNROLL
        for (int c = 0; c < chains; ++c) sums[c] = sums[c] * half + half;
      }
    }
    SKINNYQR_UNROLL
    for (int c = 1; c < chains; ++c) sums[0] = sums[0] + sums[c];
    P::store(results + worker * P::width, 1, sums[0]);
  }
};

struct Bench {
  Kokkos::View<double*, Space::memory_space> data{"data", paper_entries},
      results{"results", workers*P::width};

  Bench() { Kokkos::deep_copy(data, 1.0); }

  template <int Streams>
  double entries_a_second(int multiply_adds, Index step_count = steps) const {
    double best = 0;
    for (const int lead : {0, 256, 0, 256}) {
      const Probe<Streams> probe{data.data(), results.data(), multiply_adds, step_count, lead};
      const double seconds =
          seconds_for([&] { Kokkos::parallel_for("roofline", Rows(0, workers), probe); });
      best = std::max(best, double(step_count * workers * chains * P::width) / seconds);
    }
    return best;
  }
};

}  // namespace

void Roofline::measure() {
  const Bench bench;
  for (const double rate : {bench.entries_a_second<1>(1), bench.entries_a_second<2>(1),
                            bench.entries_a_second<5>(1), bench.entries_a_second<10>(1)}) {
    bytes_a_second = std::max(bytes_a_second, rate * sizeof(double));
  }
  constexpr int many = 40000;
  flops_a_second =
      std::max(flops_a_second, 2.0 * many * bench.entries_a_second<1>(many, on_host ? 8 : 1));
}

double flops_at_intensity(int multiply_adds) {
  return 2.0 * multiply_adds * Bench().entries_a_second<5>(multiply_adds);
}

}  // namespace skinnyqr::perf
