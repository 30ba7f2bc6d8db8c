// The Google Benchmark suite. A benchmark's name is group/n/m/contender. contenders.hpp defines
// contenders and rivals, and paired.hpp turns. SKINNYQR_ENTRIES sets the product m n. With
// SKINNYQR_ONCE each case runs one turn and measures no roofline, which shows only that it works.
#include <benchmark/benchmark.h>

#include <cstdlib>
#include <map>
#include <sstream>

#include "machine.hpp"
#include "paired.hpp"

namespace skinnyqr::perf {
namespace {

struct Shape {
  Index m;
  int n;
  double condition = 1e6;
  Kind kind = Kind::plain;
};

/// Uses the Kokkos Tools hooks to time the kernels that read the tall matrix, and to count the
/// bytes of the library's workspace.
struct Hooks {
  static inline Kokkos::Timer timer;
  static inline double tall_seconds = 0;

  static double seconds_outside_tall_kernels(const Contender& contender, const Problem& problem) {
    namespace tools = Kokkos::Tools::Experimental;
    tall_seconds = 0;
    tools::set_begin_parallel_for_callback([](const char* label, std::uint32_t,
                                              std::uint64_t* tall) {
      const std::string name = label;
      *tall =
          name == "skinnyqr::tsqr" || name == "skinnyqr::gram" || name == "skinnyqr::rect" ? 1 : 0;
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
    for (const auto& family : {library_calls(), basis_calls()}) {
      for (const Contender& fresh : family) {
        if (fresh.name == name) fresh.run(problem);
      }
    }
    Kokkos::Tools::Experimental::set_callbacks({});
    return bytes;
  }
};

class Suite {
 public:
  explicit Suite(bool once) : once_(once) {
    for (const auto& family :
         {library_calls(), library_tasks(), basis_calls(), lapack_factorizations(),
          lapack_solvers(), gpu_peers(), baselines()}) {
      for (const Contender& contender : family) contenders_.emplace(contender.name, contender);
    }
  }

  /// Registers a benchmark for each named contender, paired with the rival if one is named.
  /// Contenders that this build lacks are skipped.
  void add(const std::string& group, const Shape& shape, const std::vector<std::string>& names,
           const std::string& rival = "") {
    if (!rival.empty() && contenders_.count(rival) == 0) return;
    for (const auto& name : names) {
      if (contenders_.count(name) > 0) add_one(group, shape, contenders_.at(name), rival);
    }
  }

  void add_one(const std::string& group, const Shape& shape, const Contender& contender,
               const std::string& rival_name) {
    const std::string key = group + "/" + std::to_string(shape.n) + "/" + std::to_string(shape.m);
    const Contender* rival = rival_name.empty() ? nullptr : &contenders_.at(rival_name);
    benchmark::RegisterBenchmark((key + "/" + contender.name).c_str(),
                                 [this, key, shape, contender, rival](benchmark::State& state) {
                                   try {
                                     measure(state, contender, rival, problem(key, shape));
                                   } catch (const std::exception& error) {
                                     // Too little memory, or a size that a peer refuses.
                                     state.SkipWithError(error.what());
                                   }
                                 })
        ->UseManualTime()
        ->Iterations(turns(group.rfind("small", 0) == 0 ? 11 * paired_turns : paired_turns))
        ->Unit(benchmark::kMillisecond);
  }

  void add_intensity(int multiply_adds) const {
    const auto probe = [this, multiply_adds](benchmark::State& state) {
      std::vector<double> rates;
      for ([[maybe_unused]] auto turn : state)
        rates.push_back(probes_.flops_at_intensity(multiply_adds));
      count(state, "Gflop/s", Spread::of(rates), 1e-9);
    };
    const std::string name = "intensity/" + std::to_string(multiply_adds) + "/0/probe";
    benchmark::RegisterBenchmark(name.c_str(), probe)
        ->Iterations(turns(paired_turns))
        ->Unit(benchmark::kMillisecond);
  }

 private:
  int turns(int usual) const { return once_ ? 1 : usual; }

  static void count(benchmark::State& state, const std::string& name, const Spread& spread,
                    double unit = 1) {
    state.counters[name] = unit * spread.median;
    state.counters[name + "_low"] = unit * spread.low;
    state.counters[name + "_high"] = unit * spread.high;
  }

  const Problem& problem(const std::string& key, const Shape& shape) {
    if (key == key_) return *problem_;
    key_.clear();
    problem_.emplace(shape.m, shape.n, shape.condition, shape.kind);
    key_ = key;
    return *problem_;
  }

  void measure(benchmark::State& state, const Contender& contender, const Contender* rival,
               const Problem& problem) const {
    // The probes would take most of the time of an accuracy case, which has no use for them.
    const bool for_accuracy = key_.rfind("condition", 0) == 0;
    const bool probed = contender.passes && !for_accuracy && !once_;
    const Contender unprobed{contender.name, contender.run};
    Paired paired(probes_, problem, probed ? contender : unprobed, rival);
    Run run;
    for ([[maybe_unused]] auto turn : state) {
      run = paired.take_turn();
      state.SetIterationTime(run.seconds);
    }
    state.counters["ms"] = 1e3 * paired.seconds().median;
    if (rival != nullptr) {
      state.SetLabel(rival->name);
      state.counters["rival_ms"] = 1e3 * paired.rival_seconds().median;
      count(state, "ratio", paired.ratio());
    }
    for (const auto& [name, value] : run.settings) state.counters[name] = value;
    if (run.r.rows > 0) state.counters["error"] = std::min(problem.error(run.r), 1.0);
    if (for_accuracy) state.counters["sigma_error"] = sigma_error(run.r, problem);
    if (!probed) return;
    count(state, "share", paired.share());
    state.counters["other_ms"] = 1e3 * Hooks::seconds_outside_tall_kernels(contender, problem);
    state.counters["workspace_MiB"] = Hooks::workspace_bytes(contender.name, problem) / (1 << 20);
    state.counters["peak_GB/s"] = 1e-9 * paired.roofline().bytes_per_second;
    state.counters["peak_Gflop/s"] = 1e-9 * paired.roofline().flops_per_second;
  }

  /// The relative error of the smallest singular value, against LAPACK's. Returns 1 for a
  /// breakdown.
  static double sigma_error(const Matrix<double>& r, const Problem& problem) {
    if (std::isnan(r(0, 0))) return 1;
    Matrix<double> x(problem.m(), problem.n());
    problem.copy_to_host(x.entries.data());
    return std::abs(
        testing::lapack_singular_values(r).back() / testing::lapack_singular_values(x).back() - 1);
  }

  bool once_;
  std::map<std::string, Contender> contenders_;
  Probes probes_;
  std::string key_;
  std::optional<Problem> problem_;
};

/// The number of rows for the benchmarks that append each row by a call of its own.
Index rows_of_a_stream(Index entries) { return std::min<Index>(20000, entries / 1024); }

void add_tile_sweep(Suite& suite, Index entries) {
  for (const int n : {8, 16, 32, 64}) {
    for (const Variant& variant : tile_variants(n))
      suite.add_one("tiles", {entries / n, n}, variant.contender, variant.rival);
  }
}

void add_methods_and_calls(Suite& suite, Index entries) {
  for (const int n : {1, 4, 8, 16, 32, 64}) {
    const Shape shape{entries / n, n};
    suite.add(
        "methods", shape,
        {"automatic", "tsqr", "cholqr2", "svqb2", "gram", "gram_of_solve", "gram_of_product"});
    suite.add("methods", shape, {"svqb2_storing_q"}, "svqb2");
    suite.add("methods", shape,
              {"gpu_geqrf", "householder", "dgeqrf", "dgeqr", "dsyrk_dtrsm", "dtpqrt_loop"},
              "automatic");
  }
  for (const int n : {8, 16, 32, 64}) {
    const Shape shape{entries / n, n};
    suite.add("calls", shape, {"least_squares", "accumulator", "orthonormalize"}, "automatic");
    suite.add("calls", shape, {"dgels"}, "least_squares");
    suite.add("calls", shape, {"dgeqrf_dorgqr"}, "orthonormalize");
    suite.add("calls", shape, {"tsqr_float"}, "tsqr");
    suite.add("subnormal", shape, {"tsqr_float_tiny"}, "tsqr_float");
    suite.add("subnormal", shape, {"automatic_float_tiny"}, "automatic_float");
    suite.add("subnormal", shape, {"gram_float_tiny"}, "gram_float");
  }
  for (const int block : {1, 2, 4, 8}) {
    const int n = basis_columns + block;
    const Index m = entries / basis_columns;
    suite.add("beside_basis", {m, n, 1, Kind::beside_basis}, {"against_in_one_round"});
    suite.add("half_in_basis", {m, n, 1, Kind::half_in_basis}, {"against_in_two_rounds"});
    suite.add("mostly_in_basis", {m, n, 1, Kind::mostly_in_basis}, {"against_in_two_rounds"});
    suite.add("mostly_in_basis", {m, n, 1, Kind::mostly_in_basis},
              {"project", "against_pivoted", "against_in_inner_product"}, "against_in_two_rounds");
  }
  for (const int n : {1, 4, 8, 16, 32, 64})
    suite.add("stream", {rows_of_a_stream(entries), n}, {"single_rows"}, "dtpqrt");
}

void add_products(Suite& suite, Index entries) {
  for (const auto& [k, width] :
       std::vector<std::pair<int, int>>{{32, 1}, {32, 16}, {64, 8}, {200, 4}}) {
    const std::string by = "_by_" + std::to_string(width);
    const Shape shape{entries / k, k, 1};
    suite.add("products", shape, {"multiply" + by}, "dgemm_nn" + by);
    suite.add("products", shape, {"inner_products" + by}, "dgemm_tn" + by);
    suite.add("products", shape, {"multiply_add" + by});
  }
}

void add_tasks(Suite& suite, Index entries) {
  for (const int n : {8, 12, 16, 24, 32, 48, 64})
    suite.add("householder", {entries / n, n}, {"dgeqrf"}, "householder_form");
  for (const int n : {8, 16, 32, 64}) {
    const Shape shape{entries / n, n};
    suite.add("tasks", shape, {"factor_pivoted", "regression"}, "automatic");
    suite.add("tasks", shape, {"dgeqp3"}, "factor_pivoted");
    suite.add("tasks", shape, {"dgeqp3_dorgqr"}, "orthonormalize_pivoted");
    suite.add("tasks", shape, {"dormqr"}, "apply_q");
    suite.add("tasks", shape, {"dgels"}, "regression");
    suite.add("tasks", shape, {"dgelsy"}, "basic_solution");
    suite.add("tasks", shape, {"dgesvd"}, "pca");
    suite.add("forgetting", {rows_of_a_stream(entries), n}, {"dtpqrt_forgetting"},
              "forgetting_rows");
    suite.add("small_from_c", {1000, n}, {"c_without_plan", "dgeqrf"}, "c_with_plan");
  }
}

void add_shapes(Suite& suite, Index entries) {
  for (int n = 1; n <= 64; ++n) {
    suite.add("widths", {entries / n, n},
              {"automatic", "tsqr", "gram", "gram_of_solve", "gram_of_product"});
  }
  for (const int n : {4, 8, 16, 32, 64}) {
    suite.add("by_rows", {entries / n, n, 1e6, Kind::by_rows}, {"automatic", "tsqr"});
    suite.add("power_of_two", {entries / n, n, 1e6, Kind::power_of_two_stride},
              {"automatic", "tsqr"});
  }
  for (const int n : {128, 256, 512}) {
    // A small trial of the suite must still be tall.
    const Shape shape{std::max<Index>(entries / n, 2 * n), n};
    suite.add("wide", shape, {"automatic", "tsqr", "gram", "gram_of_solve"});
    suite.add("wide", shape, {"block_gram_schmidt", "dgeqrf", "dtpqrt_loop"}, "automatic");
  }
  suite.add("half_rank", {2048, 512, 1, Kind::half_rank}, {"factor_pivoted", "least_squares"},
            "automatic");
  suite.add("wide_svd", {2048, 400, 1}, {"svd"}, "quick_svd");
  for (const Index m : {1000, 10000, 100000}) {
    for (const int n : {4, 8, 16, 32}) suite.add("small", {m, n}, {"dgeqrf"}, "automatic");
  }
  for (const Index m : {entries / 16, 10 * entries / 16})
    suite.add("rows", {m, 16}, {"automatic", "tsqr"});
}

/// The tensor has 2^27 entries unless SKINNYQR_ENTRIES is set.
void add_tensor_trains(Suite& suite, Index entries) {
  const Index size = std::max(Index(4) << std::ilogb(double(entries)), Index(1) << 15);
  for (const auto& [rank, end_mode] :
       std::vector<std::pair<int, int>>{{1, 16}, {4, 16}, {16, 64}, {64, 128}})
    suite.add_one("tt_svd", {size, 1, 1}, tt_svd(rank, end_mode), "");
}

void add_all(Suite& suite, Index entries) {
  for (int multiply_adds = 1; multiply_adds <= 128; multiply_adds *= 2)
    suite.add_intensity(multiply_adds);
  add_methods_and_calls(suite, entries);
  add_products(suite, entries);
  add_tasks(suite, entries);
  add_shapes(suite, entries);
  add_tensor_trains(suite, entries);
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
  benchmark::AddCustomContext("device", device_description());
  std::ostringstream build;
  skinnyqr::print_configuration(build);
  benchmark::AddCustomContext("build", build.str());
  const char* entries = std::getenv("SKINNYQR_ENTRIES");
  Suite suite(std::getenv("SKINNYQR_ONCE") != nullptr);
  add_all(suite, entries != nullptr ? Index(std::stod(entries)) : paper_entries);
  benchmark::RunSpecifiedBenchmarks();
  benchmark::ClearRegisteredBenchmarks();  // they hold plans, which must go before Kokkos does
}
