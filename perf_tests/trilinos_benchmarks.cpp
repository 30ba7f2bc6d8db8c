// The adaptors beside Trilinos's own, with 10^6 rows a rank. Run it under mpirun.
#include <benchmark/benchmark.h>

#include <Tpetra_Core.hpp>
#include <Tpetra_TsqrAdaptor.hpp>
#include <skinnyqr/belos.hpp>
#include <skinnyqr/tpetra.hpp>

using Vectors = Tpetra::MultiVector<double>;
using Operator = Tpetra::Operator<double>;
using Dense = Teuchos::SerialDenseMatrix<int, double>;

Vectors random_vectors(int n) {
  const auto world = Tpetra::getDefaultComm();
  Vectors x(Teuchos::rcp(new Tpetra::Map<>(std::size_t(1000000) * world->getSize(), 0, world)), n);
  x.randomize();
  return x;
}

template <class Call>
void time_on_fresh_blocks(benchmark::State& state, const Call& call) {
  for ([[maybe_unused]] auto iteration : state) {
    Vectors x = random_vectors(int(state.range(0)));
    Dense r(int(state.range(0)), int(state.range(0)));
    MPI_Barrier(MPI_COMM_WORLD);
    const double start = MPI_Wtime();
    call(x, r);
    MPI_Barrier(MPI_COMM_WORLD);
    state.SetIterationTime(MPI_Wtime() - start);
  }
}

template <class Adaptor>
void adaptor(benchmark::State& state) {
  Adaptor adaptor;
  Vectors q = random_vectors(int(state.range(0)));
  time_on_fresh_blocks(state, [&](Vectors& x, Dense& r) { adaptor.factorExplicit(x, q, r, true); });
}

void manager(benchmark::State& state, const std::string& name, int basis_columns) {
  const auto make = [](const std::string& which) {
    return skinnyqr::impl::BelosTypes<double, Vectors, Operator>::make_manager(
        which, Teuchos::null, which, Teuchos::null);
  };
  const Teuchos::RCP<Belos::OrthoManager<double, Vectors>> ortho = make(name);
  Vectors basis = random_vectors(std::max(basis_columns, 1));
  make("skinnyqr")->normalize(basis, Teuchos::null);
  Teuchos::Array<Teuchos::RCP<const Vectors>> bases(1, Teuchos::rcpFromRef(basis));
  Dense c(basis_columns, int(state.range(0)));
  time_on_fresh_blocks(state, [&](Vectors& x, Dense& r) {
    if (basis_columns == 0) return ortho->normalize(x, Teuchos::rcpFromRef(r));
    return ortho->projectAndNormalize(x, Teuchos::tuple(Teuchos::rcpFromRef(c)),
                                      Teuchos::rcpFromRef(r), bases());
  });
}

int main(int argc, char** argv) {
  const Tpetra::ScopeGuard tpetra(&argc, &argv);
  if (Tpetra::getDefaultComm()->getRank() > 0) std::cout.setstate(std::ios::failbit);
  benchmark::Initialize(&argc, argv);
  const auto add = [](const std::string& name, auto... call) {
    benchmark::RegisterBenchmark(name.c_str(), call...)
        ->Arg(8)
        ->Arg(16)
        ->Arg(32)
        ->Iterations(2)
        ->UseManualTime()
        ->Unit(benchmark::kMillisecond);
  };
  add("adaptor/stock", adaptor<Tpetra::TsqrAdaptor<Vectors>>);
  add("adaptor/skinnyqr", adaptor<skinnyqr::TsqrAdaptor<Vectors>>);
  for (const std::string name : {"skinnyqr", "DGKS", "ICGS", "IMGS"}) {
    add("normalize/" + name, manager, name, 0);
    add("project64/" + name, manager, name, 64);
  }
  benchmark::RunSpecifiedBenchmarks();
}
