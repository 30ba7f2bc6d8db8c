// Times whole eigensolves, with skinnyqr and with Anasazi's stock ortho managers. Run it under
// mpirun. Each turn runs every solver once. A speed-up is the median over the turns of the fastest
// stock time divided by ours.
#include <benchmark/benchmark.h>

#include <random>
#include <skinnyqr/block_davidson.hpp>
#include <skinnyqr/block_krylov_schur.hpp>
#include <skinnyqr/lobpcg.hpp>

#include "examples/trilinos/laplacian.hpp"
#include "perf_tests/turns.hpp"

using Problem = Anasazi::BasicEigenproblem<double, Vectors, Operator>;
using Result = skinnyqr::EigensolverResult;
using Solve = Result (*)(Anasazi::Eigenproblem<double, Vectors, Operator>&, Teuchos::ParameterList);

template <template <class...> class Manager>
Result by_stock(Anasazi::Eigenproblem<double, Vectors, Operator>& problem,
                Teuchos::ParameterList list) {
  Manager<double, Vectors, Operator> solver(Teuchos::rcpFromRef(problem), list);
  const Anasazi::ReturnType status = solver.solve();
  return {status, solver.getNumIters()};
}

/// Finds the smallest eigenvalues of a Laplacian on a cube. The benchmark's first argument is the
/// cube's side. The second is the number of eigenvalues, which is also the block size.
void beside_stock(benchmark::State& state, Solve ours, Solve stock) {
  const auto a = laplacian(int(state.range(0)));
  const int wanted = int(state.range(1));
  Vectors start(a->getDomainMap(), wanted);
  {
    std::mt19937_64 engine(1 + a->getComm()->getRank());
    const auto entries = start.getLocalViewHost(Tpetra::Access::OverwriteAll);
    for (int j = 0; j < wanted; ++j) {
      for (std::size_t i = 0; i < entries.extent(0); ++i)
        entries(i, j) = std::normal_distribution<>()(engine);
    }
  }

  const auto seconds_by = [&](Solve solve, const std::string& manager) {
    Problem problem(a, Teuchos::rcp(new Vectors(start, Teuchos::Copy)));
    problem.setHermitian(true);
    problem.setNEV(wanted);
    problem.setProblem();
    Teuchos::ParameterList list;
    list.set("Which", "SR").set("Convergence Tolerance", 1e-6).set("Block Size", wanted);
    list.set("Num Blocks", 12).set("Maximum Restarts", 1000).set("Maximum Iterations", 5000);
    list.set("Orthogonalization", manager);
    Result result;
    const double seconds = seconds_on_all_ranks([&] { result = solve(problem, list); });
    const bool converged = result.status == Anasazi::Converged;
    if (!converged && solve == ours) state.SkipWithError("skinnyqr's solve did not converge");
    state.counters[manager + "_iterations"] = converged ? result.iterations : -1;
    return converged ? seconds : std::numeric_limits<double>::infinity();
  };
  Turns turns;
  for ([[maybe_unused]] auto iteration : state) {
    const double fastest = std::min(seconds_by(stock, "SVQB"), seconds_by(stock, "DGKS"));
    turns.add(state, seconds_by(ours, "skinnyqr"), fastest);
  }
  turns.report(state);
}

int main(int argc, char** argv) {
  const Tpetra::ScopeGuard tpetra(&argc, &argv);
  if (Tpetra::getDefaultComm()->getRank() > 0) std::cout.setstate(std::ios::failbit);
  benchmark::Initialize(&argc, argv);
  const auto add = [](const char* name, Solve ours, Solve stock) {
    for (const auto& [side, wanted] : {std::pair(20, 4), {20, 10}, {40, 4}}) {
      // Without locking, LOBPCG fails at that size with every ortho manager.
      if (side == 40 && name == std::string("lobpcg")) continue;
      benchmark::RegisterBenchmark(name, beside_stock, ours, stock)
          ->Args({side, wanted})
          ->Iterations(side < 40 ? 5 : 3)
          ->UseManualTime()
          ->Unit(benchmark::kMillisecond);
    }
  };
  add("krylov_schur", skinnyqr::solve_block_krylov_schur,
      by_stock<Anasazi::BlockKrylovSchurSolMgr>);
  add("davidson", skinnyqr::solve_block_davidson, by_stock<Anasazi::BlockDavidsonSolMgr>);
  add("lobpcg", skinnyqr::solve_lobpcg, by_stock<Anasazi::LOBPCGSolMgr>);
  benchmark::RunSpecifiedBenchmarks();
}
