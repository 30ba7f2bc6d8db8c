// Times calls on all MPI ranks, and collects the speed-ups. One turn times our call and Trilinos's.
#pragma once

#include <benchmark/benchmark.h>

#include <Teuchos_Time.hpp>
#include <Tpetra_Core.hpp>
#include <algorithm>
#include <vector>

#include "spread.hpp"

template <class Call>
double seconds_on_all_ranks(const Call& call) {
  Tpetra::getDefaultComm()->barrier();
  const double start = Teuchos::Time::wallTime();
  call();
  Tpetra::getDefaultComm()->barrier();
  return Teuchos::Time::wallTime() - start;
}

class Turns {
 public:
  void add(benchmark::State& state, double ours, double stock) {
    state.SetIterationTime(ours);
    stock_times_.push_back(stock);
    speed_ups_.push_back(stock / ours);
  }

  void report(benchmark::State& state) {
    using skinnyqr::perf::Spread;
    state.counters["stock_ms"] = 1e3 * Spread::of(stock_times_).median;
    state.counters["speed_up"] = Spread::of(speed_ups_).median;
    state.counters["least_speed_up"] = *std::min_element(speed_ups_.begin(), speed_ups_.end());
  }

 private:
  std::vector<double> stock_times_, speed_ups_;
};
