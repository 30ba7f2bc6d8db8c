// The benchmark that scripts/run prints: factors matrices of the paper's smallest size, and
// compares the times with the roofline and with LAPACK.
#include <cstdio>
#include <iostream>

#include "machine.hpp"
#include "paired.hpp"

using namespace skinnyqr::perf;

constexpr double accurate = 1e-13;

Contender fastest_accurate_peer(const Problem& problem) {
  const auto peers = lapack_factorizations();
  Contender fastest = peers.front();
  double least = std::numeric_limits<double>::infinity();
  for (const Contender& peer : peers) {
    const Run run = peer.run(problem);
    if (problem.error(run.r) >= 100 * accurate || run.seconds >= least) continue;
    fastest = peer;
    least = run.seconds;
    for (const auto& [name, value] : run.settings)
      fastest.name += ", " + name + " " + std::to_string(value);
  }
  return fastest;
}

/// Returns whether the factor was accurate.
bool print_row(const char* label, const Problem& problem, const Probes& probes) {
  const Contender automatic = library_calls()[0], peer = fastest_accurate_peer(problem);
  Paired paired(probes, problem, automatic, &peer);
  double error = 0;
  for (int turn = 0; turn < paired_turns; ++turn)
    error = std::max(problem.error(paired.take_turn().r), error);
  const Spread share = paired.share(), ratio = paired.ratio();
  std::printf(
      "%-14s %9lld %3d %6.1f %5.1f %7.0f %4.0f%% (%3.0f-%3.0f) %5.1fx (%4.1f-%4.1f) %8.1e %s\n",
      label, static_cast<long long>(problem.m()), problem.n(), 1e3 * paired.seconds().median,
      1e-9 * paired.roofline().bytes_per_second, 1e-9 * paired.roofline().flops_per_second,
      100 * share.median, 100 * share.low, 100 * share.high, 1 / ratio.median, 1 / ratio.high,
      1 / ratio.low, error, peer.name.c_str());
  std::cout.flush();
  return error < accurate;
}

int main(int argc, char** argv) {
  const Kokkos::ScopeGuard kokkos(argc, argv);
  skinnyqr::print_configuration(std::cout);
  std::cout
      << "\nfactor() in double on " << Space::name() << ", " << cpu_name()
      << ".\nSpeed-up over the fastest accurate route in " << lapack_name() << ".\n\n"
      << "matrix                 m   n     ms  GB/s Gflop/s  roofline share  speed-up          "
         "   error over"
      << std::endl;
  const Probes probes;
  bool all_accurate = true;
  for (const int n : {1, 4, 8, 16, 32, 64})
    all_accurate &= print_row("condition 1e6", Problem(paper_entries / n, n), probes);
  all_accurate &=
      print_row("Krylov basis", Problem(paper_entries / 16, 16, 1, Kind::krylov), probes);
  std::cout << "\nMedians of " << paired_turns
            << " turns, with their quartiles. A turn probes the machine's GB/s and Gflop/s,\n"
               "then times factor(), then LAPACK.\n"
               "Error: the largest entry of R'R - X'X over its columns' norms.\n";
  return all_accurate ? 0 : 1;
}
