// The main job: factors matrices of the paper's smallest size, beside the roofline and LAPACK.
#include <cstdio>
#include <iostream>

#include "contenders.hpp"
#include "machine.hpp"

using namespace skinnyqr::perf;

/// Returns whether the factor was accurate.
bool print_row(const char* label, const Problem& problem, Roofline& roofline) {
  constexpr double accurate = 1e-13;
  const auto calls = library_calls();
  const Contender& automatic = calls[0];
  roofline.measure();
  const Run ours = best_of(7, automatic, problem);
  std::pair<double, std::string> fastest{std::numeric_limits<double>::infinity(), "none"};
  for (const Contender& peer : lapack_factorizations()) {
    const Run run = best_of(2, peer, problem);
    if (problem.error(run.r) < 100 * accurate)
      fastest = std::min(fastest, {run.seconds, peer.name});
  }
  const auto entries = double(problem.m() * problem.n());
  const double error = problem.error(ours.r);
  std::printf("%-14s %9lld %3d %8.1f %6.1f %7.0f%% %7.1fx %-12s %8.1e\n", label,
              static_cast<long long>(problem.m()), problem.n(), 1e3 * ours.seconds,
              8e-9 * entries / ours.seconds,
              100 * roofline.seconds(automatic.passes(problem.n()), entries) / ours.seconds,
              fastest.first / ours.seconds, fastest.second.c_str(), error);
  std::cout.flush();
  return error < accurate;
}

int main(int argc, char** argv) {
  const Kokkos::ScopeGuard kokkos(argc, argv);
  skinnyqr::print_configuration(std::cout);
  std::cout
      << "\nfactor() in double on " << Space::name() << ", " << cpu_name()
      << ".\nSpeed-up over the fastest accurate route in " << lapack_name() << ".\n\n"
      << "matrix                 m   n       ms   GB/s roofline speed-up over            error\n";
  Roofline roofline;
  bool accurate = true;
  for (const int n : {1, 4, 8, 16, 32, 64})
    accurate &= print_row("condition 1e6", Problem(paper_entries / n, n), roofline);
  accurate &= print_row("Krylov basis", Problem(paper_entries / 16, 16, 1, Kind::krylov), roofline);
  std::printf(
      "\nRoofline: %.1f GB/s and %.0f Gflop/s at best; a row uses the best measured until then.\n"
      "Error: the largest entry of R'R - X'X over its columns' norms.\n",
      1e-9 * roofline.bytes_a_second, 1e-9 * roofline.flops_a_second);
  return accurate ? 0 : 1;
}
