#include "roofline.hpp"

#include "portability/pack.hpp"
#include "spread.hpp"

namespace skinnyqr::perf {
namespace {

constexpr bool on_host = impl::is_host_space<Space>;
using P = std::conditional_t<on_host, impl::HostPacks<double>, impl::GpuPacks<double>>;
constexpr int chains = 10;  // independent sums, to hide the latency of a multiply-add
constexpr int longest_lead = 256;
constexpr Index workers = on_host ? 64 : 1 << 17;
constexpr Index steps = paper_entries / P::width / chains / workers;

/// The workers are scheduled as the library's teams are, so that a delayed thread slows the probe
/// as much as it would slow the library.
using Workers = Kokkos::RangePolicy<
    Space, Kokkos::Schedule<std::conditional_t<on_host, Kokkos::Dynamic, Kokkos::Static>>,
    Kokkos::IndexType<Index>>;

/// Each worker reads `chains` packs (SIMD vectors on a CPU, numbers on a GPU) per step. On the host
/// they come from `Streams` places that are far apart. On a GPU neighbouring workers read
/// neighbouring entries.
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
        if (lead > 0) impl::prefetch(data + pack * P::width + lead);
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

}  // namespace

Probes::Probes()
    : data_("data", paper_entries + longest_lead), results_("results", workers * P::width) {
  Kokkos::deep_copy(data_, 1.0);
  std::vector<std::pair<Pattern, std::vector<double>>> trials;
  for (const int streams : {1, 2, 5, 10}) {
    for (const int lead : {0, longest_lead}) trials.push_back({{streams, lead}, {}});
  }
  for (int turn = 0; turn < 5; ++turn) {
    for (auto& [pattern, rates] : trials) rates.push_back(entries_per_second(pattern, 1, steps));
  }
  std::sort(trials.begin(), trials.end(), [](const auto& a, const auto& b) {
    return Spread::of(a.second).median > Spread::of(b.second).median;
  });
  patterns_ = {trials[0].first, trials[1].first};
}

Roofline Probes::measure() const {
  constexpr int many = 20000;
  Roofline best;
  for (int run = 0; run < 2; ++run) {
    best.flops_per_second = std::max(
        best.flops_per_second, 2.0 * many * entries_per_second({1, 0}, many, on_host ? 8 : 1));
  }
  for (const Pattern& pattern : patterns_) {
    best.bytes_per_second =
        std::max(best.bytes_per_second, sizeof(double) * entries_per_second(pattern, 1, steps));
  }
  return best;
}

double Probes::flops_at_intensity(int multiply_adds) const {
  return 2.0 * multiply_adds * entries_per_second(patterns_[0], multiply_adds, steps);
}

double Probes::entries_per_second(const Pattern& pattern, int multiply_adds,
                                  Index step_count) const {
  const auto run = [&](auto streams) {
    const Probe<decltype(streams)::value> probe{data_.data(), results_.data(), multiply_adds,
                                                step_count, pattern.lead};
    Kokkos::parallel_for("roofline", Workers(0, workers, Kokkos::ChunkSize(1)), probe);
  };
  return double(step_count * workers * chains * P::width) / seconds_for([&] {
           if (pattern.streams == 1) run(std::integral_constant<int, 1>{});
           if (pattern.streams == 2) run(std::integral_constant<int, 2>{});
           if (pattern.streams == 5) run(std::integral_constant<int, 5>{});
           if (pattern.streams == 10) run(std::integral_constant<int, 10>{});
         });
}

}  // namespace skinnyqr::perf
