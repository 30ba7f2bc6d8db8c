// Times whole solves from Belos's factory, with skinnyqr and with ICGS or Tpetra's own GMRES. Run
// it under mpirun. Each turn runs both solvers once, and a speed-up is the median over the turns.
#include <benchmark/benchmark.h>

#include <BelosSolverFactory_Tpetra.hpp>
#include <skinnyqr/belos_solvers.hpp>

#include "examples/trilinos/laplacian.hpp"
#include "perf_tests/turns.hpp"
#include "testing/collectives.hpp"

struct Solve {
  double seconds;
  int iterations;
  bool converged;
  double residual;
  int collectives;
};

Solve solve(const std::string& name, const Teuchos::RCP<SparseMatrix>& a, const Vectors& b,
            int blocks) {
  Vectors x(a->getDomainMap(), b.getNumVectors());
  Belos::LinearProblem<double, Vectors, Operator> problem(a, Teuchos::rcpFromRef(x),
                                                          Teuchos::rcpFromRef(b));
  problem.setProblem();
  const auto list = Teuchos::parameterList();
  list->set("Convergence Tolerance", 1e-8);
  if (name.rfind("TPETRA", 0) != 0) list->set("Block Size", int(b.getNumVectors()));
  if (name == "TPETRA GMRES S-STEP") list->set("Step Size", 5);
  if (blocks > 0) list->set("Num Blocks", blocks).set("Maximum Restarts", 100);
  const auto solver = Belos::SolverFactory<double, Vectors, Operator>().create(name, list);
  solver->setProblem(Teuchos::rcpFromRef(problem));
  bool converged = false;
  skinnyqr::testing::reductions = skinnyqr::testing::broadcasts = 0;
  const double seconds =
      seconds_on_all_ranks([&] { converged = solver->solve() == Belos::Converged; });
  const int collectives = skinnyqr::testing::reductions + skinnyqr::testing::broadcasts;

  Vectors rest(b, Teuchos::Copy);
  a->apply(x, rest, Teuchos::NO_TRANS, -1, 1);
  double residual = 0;
  for (std::size_t j = 0; j < b.getNumVectors(); ++j)
    residual = std::max(residual, rest.getVector(j)->norm2() / b.getVector(j)->norm2());
  return {seconds, solver->getNumIters(), converged, residual, collectives};
}

/// The benchmark's arguments are the side of the Laplacian's cube, the block size, and the number
/// of blocks per restart cycle.
void beside_stock(benchmark::State& state, const std::string& name, const std::string& rival) {
  const auto a = laplacian(int(state.range(0)));
  Vectors b(a->getRangeMap(), state.range(1));
  Teuchos::ScalarTraits<double>::seedrandom(1);
  b.randomize();
  Turns turns;
  for ([[maybe_unused]] auto iteration : state) {
    const Solve stock = solve(rival, a, b, int(state.range(2)));
    const Solve ours = solve("skinnyqr " + name, a, b, int(state.range(2)));
    turns.add(state, ours.seconds, stock.seconds);
    if (!ours.converged) state.SkipWithError("skinnyqr's solve did not converge");
    state.counters["iterations"] = ours.iterations;
    state.counters["residual"] = ours.residual;
    state.counters["collectives"] = double(ours.collectives) / ours.iterations;
    state.counters["stock_collectives"] = double(stock.collectives) / stock.iterations;
    state.counters["stock_residual"] = stock.residual;
    state.counters["stock_iterations"] = stock.iterations;
    state.counters["stock_converged"] = stock.converged ? 1 : 0;
  }
  turns.report(state);
}

int main(int argc, char** argv) {
  const Tpetra::ScopeGuard tpetra(&argc, &argv);
  skinnyqr::register_with_belos<double, Vectors, Operator>();
  if (Tpetra::getDefaultComm()->getRank() > 0) std::cout.setstate(std::ios::failbit);
  benchmark::Initialize(&argc, argv);
  const auto add = [](const char* name, int side, int block_size, int blocks,
                      const char* other = nullptr) {
    const char* const rival = other != nullptr ? other : name;
    benchmark::RegisterBenchmark(rival, beside_stock, std::string(name), std::string(rival))
        ->Args({side, block_size, blocks})
        ->Iterations(side < 48 ? 15 : 3)
        ->UseManualTime()
        ->Unit(benchmark::kMillisecond);
  };
  for (const int side : {10, 20, 48}) {
    add("Block GMRES", side, 1, 30);
    add("Block GMRES", side, 1, 30, "TPETRA GMRES SINGLE REDUCE");
    add("Block GMRES", side, 1, 30, "TPETRA GMRES S-STEP");
    add("Block GMRES", side, 1, 200);
    add("Block GMRES", side, 4, 50);
    add("Block GMRES", side, 8, 15);
    add("Pseudo Block GMRES", side, 8, 30);
    add("Block CG", side, 8, 0);
  }
  benchmark::RunSpecifiedBenchmarks();
}
