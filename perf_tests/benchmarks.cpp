// The Google Benchmark suite. A name is group/n/m/contender. SKINNYQR_ENTRIES sets m n.
#include <benchmark/benchmark.h>

#include <cstdlib>
#include <map>

#include "contenders.hpp"
#include "machine.hpp"

namespace skinnyqr::perf {
namespace {

struct Shape {
  Index m;
  int n;
  double condition = 1e6;
  Kind kind = Kind::plain;
};

/// Times the tall kernels through the Kokkos Tools hooks, and counts the library's workspace.
struct Hooks {
  static inline Kokkos::Timer timer;
  static inline double tall_seconds = 0;

  static double seconds_outside_tall_kernels(const Contender& contender, const Problem& problem) {
    namespace tools = Kokkos::Tools::Experimental;
    tall_seconds = 0;
    tools::set_begin_parallel_for_callback([](const char* label, std::uint32_t,
                                              std::uint64_t* tall) {
      *tall =
          std::string(label) == "skinnyqr::tsqr" || std::string(label) == "skinnyqr::gram" ? 1 : 0;
      timer.reset();
    });
    tools::set_end_parallel_for_callback(
        [](std::uint64_t tall) { tall_seconds += tall != 0 ? timer.seconds() : 0; });
    const double seconds = contender.run(problem).seconds;
    tools::set_callbacks({});
    return seconds - tall_seconds;
  }

  static double workspace_bytes(const std::string& name, const Problem& problem) {
    static double bytes = 0;
    bytes = 0;
    Kokkos::Tools::Experimental::set_allocate_data_callback(
        [](Kokkos_Profiling_SpaceHandle, const char* label, const void*, std::uint64_t size) {
          if (std::string(label) == "skinnyqr::workspace") bytes += double(size);
        });
    for (const Contender& fresh : library_calls()) {
      if (fresh.name == name) fresh.run(problem);
    }
    Kokkos::Tools::Experimental::set_callbacks({});
    return bytes;
  }
};

class Suite {
 public:
  Suite() {
    for (const auto& family :
         {library_calls(), lapack_factorizations(), lapack_solvers(), gpu_peers(), baselines()}) {
      for (const Contender& contender : family) contenders_.emplace(contender.name, contender);
    }
  }

  void add(const std::string& group, const Shape& shape, const std::vector<std::string>& names) {
    for (const auto& name : names) {
      if (contenders_.count(name) > 0) add_one(group, shape, contenders_.at(name));
    }
  }

  void add_one(const std::string& group, const Shape& shape, const Contender& contender) {
    const std::string key = group + "/" + std::to_string(shape.n) + "/" + std::to_string(shape.m);
    const bool slow = contender.name[0] == 'd' || contender.name == "householder";
    const int iterations = shape.m * shape.n < 10000000 ? 30 : slow ? 2 : 4;
    benchmark::RegisterBenchmark((key + "/" + contender.name).c_str(),
                                 [this, key, shape, contender](benchmark::State& state) {
                                   try {
                                     measure(state, contender, problem(key, shape));
                                   } catch (const std::exception& error) {
                                     // Too little memory, or a tile shape that does not fit.
                                     state.SkipWithError(error.what());
                                   }
                                 })
        ->UseManualTime()
        ->Iterations(iterations)
        ->Unit(benchmark::kMillisecond);
  }

 private:
  const Problem& problem(const std::string& key, const Shape& shape) {
    if (key == key_) return *problem_;
    key_.clear();
    problem_.reset();
    if (roofline_.flops_a_second == 0 || since_roofline_.seconds() > 10) {
      roofline_.measure();
      since_roofline_.reset();
    }
    problem_.emplace(shape.m, shape.n, shape.condition, shape.kind);
    key_ = key;
    return *problem_;
  }

  void measure(benchmark::State& state, const Contender& contender, const Problem& problem) const {
    Run run;
    double best = std::numeric_limits<double>::infinity();
    for ([[maybe_unused]] auto iteration : state) {
      run = contender.run(problem);
      state.SetIterationTime(run.seconds);
      best = std::min(best, run.seconds);
    }
    state.counters["best_ms"] = 1e3 * best;
    if (run.r.rows > 0) state.counters["error"] = std::min(problem.error(run.r), 1.0);
    if (key_.rfind("condition", 0) == 0)
      state.counters["sigma_error"] = sigma_error(run.r, problem);
    if (!contender.passes) return;
    const double bound =
        roofline_.seconds(contender.passes(problem.n()), double(problem.m() * problem.n()));
    state.counters["roofline_ms"] = 1e3 * bound;
    state.counters["roofline_share"] = bound / best;
    state.counters["other_ms"] = 1e3 * Hooks::seconds_outside_tall_kernels(contender, problem);
    state.counters["workspace_MiB"] = Hooks::workspace_bytes(contender.name, problem) / (1 << 20);
    state.counters["peak_GB/s"] = 1e-9 * roofline_.bytes_a_second;
    state.counters["peak_Gflop/s"] = 1e-9 * roofline_.flops_a_second;
  }

  /// Of the least singular value, relative to LAPACK's. 1 stands for a breakdown.
  static double sigma_error(const Matrix<double>& r, const Problem& problem) {
    if (std::isnan(r(0, 0))) return 1;
    Matrix<double> x(problem.m(), problem.n());
    problem.copy_to_host(x.entries.data());
    return std::abs(
        testing::lapack_singular_values(r).back() / testing::lapack_singular_values(x).back() - 1);
  }

  std::map<std::string, Contender> contenders_;
  Roofline roofline_;
  Kokkos::Timer since_roofline_;
  std::string key_;
  std::optional<Problem> problem_;
};

void add_tile_sweep(Suite& suite, Index entries) {
  const bool on_host = std::is_same_v<Space, Kokkos::DefaultHostExecutionSpace>;
  std::vector<Tuning> tunings{{}};
  for (const int depth : {12, 24, 48, 96, 192}) {
    if (on_host) tunings.push_back({0, 0, depth});
    for (int lanes = 1; !on_host && lanes <= 64; lanes *= 2) {
      for (const int team : {64, 128}) tunings.push_back({team / lanes, lanes, depth / 3});
    }
  }
  const auto plan = std::make_shared<Plan<double>>(Space());
  for (const int n : {8, 16, 32, 64}) {
    for (const Tuning& tuning : tunings) {
      const std::string name = "tsqr_" + std::to_string(tuning.threads) + "x" +
                               std::to_string(tuning.lanes) + "x" + std::to_string(tuning.depth);
      suite.add_one(
          "tiles", {entries / n, n},
          Contender{name, [=](const Problem& p) {
                      Run run{0, failed(n)};
                      run.seconds = seconds_for([&] {
                        (void)factor(*plan, p.x(), host_view(run.r), {Method::tsqr, -1, 0, tuning});
                      });
                      return run;
                    }});
    }
  }
}

void add_all(Suite& suite, Index entries) {
  for (int multiply_adds = 1; multiply_adds <= 128; multiply_adds *= 2) {
    benchmark::RegisterBenchmark(
        ("intensity/" + std::to_string(multiply_adds) + "/0/probe").c_str(),
        [=](benchmark::State& state) {
          for ([[maybe_unused]] auto iteration : state)
            state.counters["Gflop/s"] = 1e-9 * flops_at_intensity(multiply_adds);
        })
        ->Iterations(1)
        ->Unit(benchmark::kMillisecond);
  }
  for (const int n : {1, 4, 8, 16, 32, 64}) {
    const Shape shape{entries / n, n};
    suite.add("methods", shape,
              {"tsqr", "automatic", "cholqr2", "svqb2", "gram", "gram_of_solve", "gram_of_product",
               "svqb2_storing_q", "gpu_geqrf", "householder", "dgeqrf", "dgeqr", "dsyrk_dtrsm"});
  }
  for (const int n : {8, 16, 32, 64}) {
    suite.add("calls", {entries / n, n},
              {"automatic", "least_squares", "accumulator", "orthonormalize", "tsqr", "tsqr_float",
               "dgels", "dgeqrf_dorgqr"});
    suite.add("by_rows", {entries / n, n, 1e6, Kind::by_rows}, {"tsqr"});
    suite.add("power_of_two", {entries / n, n, 1e6, Kind::power_of_two_stride}, {"tsqr"});
  }
  for (const int n : {128, 256})
    suite.add("wide", {entries / n, n}, {"automatic", "block_gram_schmidt", "dgeqrf"});
  for (int n = 1; n <= 64; ++n) suite.add("widths", {entries / n, n}, {"tsqr", "gram"});
  for (const Index m : {1000, 10000, 100000}) {
    for (const int n : {4, 8, 16, 32}) suite.add("small", {m, n}, {"automatic", "dgeqrf"});
  }
  for (const Index m : {entries / 16, 10 * entries / 16}) suite.add("rows", {m, 16}, {"tsqr"});
  for (int digits = 0; digits <= 16; ++digits) {
    suite.add("condition" + std::to_string(digits), {20000, 16, std::pow(10.0, digits)},
              {"tsqr", "sampled_cholqr", "cholqr2", "svqb2", "shifted_cholqr3"});
  }
  add_tile_sweep(suite, entries);
}

}  // namespace
}  // namespace skinnyqr::perf

int main(int argc, char** argv) {
  using namespace skinnyqr::perf;
  const Kokkos::ScopeGuard kokkos(argc, argv);
  benchmark::Initialize(&argc, argv);
  benchmark::AddCustomContext("machine", cpu_name() + ", Kokkos " + Space::name());
  benchmark::AddCustomContext("lapack", lapack_name());
  const char* entries = std::getenv("SKINNYQR_ENTRIES");
  Suite suite;
  // A shared machine is slow for seconds at a time, so each case is timed in rounds minutes apart.
  for (int round = 0; round < 3; ++round) {
    add_all(suite, entries != nullptr ? Index(std::stod(entries)) : paper_entries);
  }
  benchmark::RunSpecifiedBenchmarks();
  benchmark::ClearRegisteredBenchmarks();  // they hold plans, which must go before Kokkos does
}
