// Times the adaptors against Trilinos's own, with 10^6 rows per MPI rank. Run it under mpirun. Each
// turn runs every contender once. A speed-up is the median over the turns of the fastest stock time
// divided by ours.
#include <benchmark/benchmark.h>

#include <Tpetra_Core.hpp>
#include <Tpetra_TsqrAdaptor.hpp>
#include <Tpetra_Vector.hpp>
#include <functional>
#include <skinnyqr/belos.hpp>
#include <skinnyqr/tpetra.hpp>

#include "perf_tests/turns.hpp"

using Vectors = Tpetra::MultiVector<double>;
using Operator = Tpetra::Operator<double>;
using Dense = Teuchos::SerialDenseMatrix<int, double>;
using Contender = std::function<void(Vectors& x, Dense& r)>;

Vectors random_vectors(int n) {
  const auto world = Tpetra::getDefaultComm();
  Vectors x(Teuchos::rcp(new Tpetra::Map<>(std::size_t(1000000) * world->getSize(), 0, world)), n);
  x.randomize();
  return x;
}

double seconds_on_a_copy(const Contender& call, const Vectors& block) {
  Vectors x(block, Teuchos::Copy);
  Dense r(int(x.getNumVectors()), int(x.getNumVectors()));
  return seconds_on_all_ranks([&] { call(x, r); });
}

void compare(benchmark::State& state, const Vectors& block, const Contender& ours,
             const std::vector<Contender>& stock) {
  Turns turns;
  for ([[maybe_unused]] auto iteration : state) {
    const double own = seconds_on_a_copy(ours, block);
    double fastest = std::numeric_limits<double>::infinity();
    for (const Contender& call : stock) fastest = std::min(fastest, seconds_on_a_copy(call, block));
    turns.add(state, own, fastest);
  }
  turns.report(state);
}

void adaptor(benchmark::State& state) {
  skinnyqr::TsqrAdaptor<Vectors> ours;
  Tpetra::TsqrAdaptor<Vectors> stock;
  Vectors q = random_vectors(int(state.range(0)));
  const auto by = [&](auto& adaptor) -> Contender {
    return [&](Vectors& x, Dense& r) { adaptor.factorExplicit(x, q, r, true); };
  };
  compare(state, random_vectors(int(state.range(0))), by(ours), {by(stock)});
}

/// Each column of the block has about `lean` times as much inside the basis as outside it. A random
/// block has next to nothing inside, and takes one round of Gram-Schmidt; a Krylov block takes two.
void manager(benchmark::State& state, int basis_columns, double lean) {
  const int n = int(state.range(0));
  const auto make =
      [](const std::string& name) -> Teuchos::RCP<Belos::OrthoManager<double, Vectors>> {
    return skinnyqr::impl::BelosManagers<double, Vectors, Operator>::make_manager(
        name, Teuchos::null, name, Teuchos::null);
  };
  Vectors basis = random_vectors(std::max(basis_columns, n)), block = random_vectors(n);
  make("skinnyqr")->normalize(basis, Teuchos::null);
  block.update(lean * block.getVector(0)->norm2(), *basis.subView(Teuchos::Range1D(0, n - 1)), 1);
  Teuchos::Array<Teuchos::RCP<const Vectors>> bases(1, Teuchos::rcpFromRef(basis));
  Dense c(basis_columns, n);
  const auto by = [&](const std::string& name) -> Contender {
    return [&, ortho = make(name)](Vectors& x, Dense& r) {
      if (basis_columns == 0) return ortho->normalize(x, Teuchos::rcpFromRef(r));
      return ortho->projectAndNormalize(x, Teuchos::tuple(Teuchos::rcpFromRef(c)),
                                        Teuchos::rcpFromRef(r), bases());
    };
  };
  compare(state, block, by("skinnyqr"), {by("DGKS"), by("ICGS"), by("IMGS")});
}

int main(int argc, char** argv) {
  const Tpetra::ScopeGuard tpetra(&argc, &argv);
  if (Tpetra::getDefaultComm()->getRank() > 0) std::cout.setstate(std::ios::failbit);
  benchmark::Initialize(&argc, argv);
  const auto add = [](const char* name, auto... call) {
    benchmark::RegisterBenchmark(name, call...)
        ->ArgsProduct({{1, 4, 8, 16, 32}})
        ->Iterations(5)
        ->UseManualTime()
        ->Unit(benchmark::kMillisecond);
  };
  add("adaptor", adaptor);
  add("normalize", manager, 0, 0.0);
  add("project64/random", manager, 64, 0.0);
  add("project64/krylov", manager, 64, 3.0);
  benchmark::RunSpecifiedBenchmarks();
}
