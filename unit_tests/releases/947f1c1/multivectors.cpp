// Belos's solvers by name, LOBPCG, and Tpetra's plan, accumulator and new calls, on 100 rows.
#include <Tpetra_Core.hpp>
#include <Tpetra_Operator.hpp>
#include <Tpetra_Vector.hpp>
#include <skinnyqr/belos_solvers.hpp>
#include <skinnyqr/lobpcg.hpp>
#include <skinnyqr/tpetra.hpp>

#include "../70df889/require.h"

using MV = Tpetra::MultiVector<double>;
using OP = Tpetra::Operator<double>;
using Vector = Tpetra::Vector<double>;
using Dense = Teuchos::SerialDenseMatrix<int, double>;
using Map = Teuchos::RCP<const Tpetra::Map<>>;
using skinnyqr::Status;
using Teuchos::rcpFromRef;

Vector ones(const Map& map) {
  Vector x(map);
  x.putScalar(1);
  return x;
}

void makes_each_call(const Map& map) {
  const skinnyqr::TpetraPlan<double> plan;
  const Vector x = ones(map);
  Vector q = ones(map), c = ones(map);
  Dense r(1, 1), s(1, 1), errors(1, 1);
  std::vector<double> values;
  std::vector<int> order;
  REQUIRE(skinnyqr::factor_pivoted(plan, x, r, order).rank == 1 && order.at(0) == 0);
  skinnyqr::Options options;
  options.intercept = true;
  REQUIRE(skinnyqr::factor(x, r, options, values).rank == 0 && values.at(0) == 1);
  REQUIRE(skinnyqr::least_squares(plan, x, x, s, values, {}, x, r, errors).degrees_of_freedom ==
          99);
  REQUIRE(skinnyqr::orthonormalize(q, r, order).rank == 1);
  REQUIRE(skinnyqr::householder(q, values).rank == 1);
  REQUIRE(skinnyqr::apply_q(q, values, c, skinnyqr::Apply::adjoint).status == Status::ok);
  REQUIRE_NEAR(c.normInf(), 10);
}

void accumulates(const Map& map) {
  const Vector x = ones(map);
  skinnyqr::TpetraAccumulator<double> rows(map->getComm(), 2, {});
  REQUIRE(rows.append(x, x, {}, x).status == Status::ok);
  rows.merge(skinnyqr::TpetraAccumulator<double>(rows));
  rows.forget(0.5);
  Dense r(2, 2), solution(1, 1);
  std::vector<double> values;
  REQUIRE(rows.factor(r).rank == 1 && rows.columns() == 2);
  REQUIRE(rows.restore(r, rows.rows(), skinnyqr::None{}, rows.effective_rows()).status ==
          Status::ok);
  REQUIRE(rows.svd(values, r).rank == 1);
  REQUIRE_NEAR(values.at(0) * values.at(0), 200);
  REQUIRE(rows.least_squares(solution, values).rank == 1);
  REQUIRE_NEAR(solution(0, 0), 1);
}

/// diag(1, 2, 3, ...)
struct Diagonal : OP {
  Vector entries;
  explicit Diagonal(const Map& map) : entries(map) {
    for (auto row = map->getMinGlobalIndex(); row <= map->getMaxGlobalIndex(); ++row)
      entries.replaceGlobalValue(row, double(row + 1));
  }
  Map getDomainMap() const override { return entries.getMap(); }
  Map getRangeMap() const override { return entries.getMap(); }
  void apply(const MV& x, MV& y, Teuchos::ETransp /*mode*/, double alpha,
             double beta) const override {
    y.elementWiseMultiply(alpha, entries, x, beta);
  }
};

void solves(const Map& map) {
  skinnyqr::register_with_belos<double, MV, OP>();
  const Diagonal a(map);
  for (const std::string name : {"skinnyqr Block GMRES", "skinnyqr Pseudoblock GMRES",
                                 "skinnyqr Block CG", "skinnyqr GCRODR", "Block GMRES"}) {
    Vector x(map);
    Belos::LinearProblem<double, MV, OP> problem(rcpFromRef(a), rcpFromRef(x),
                                                 rcpFromRef(a.entries));
    problem.setProblem();
    const auto list = Teuchos::parameterList();
    list->set("Convergence Tolerance", 1e-10);
    if (name == "Block GMRES") list->set("Orthogonalization", "skinnyqr");
    if (name.find("GMRES") != std::string::npos) list->set("Num Blocks", 50);
    const auto solver = Belos::SolverFactory<double, MV, OP>().create(name, list);
    solver->setProblem(rcpFromRef(problem));
    REQUIRE(solver->solve() == Belos::Converged);
    REQUIRE_NEAR(x.norm2(), 10);
  }
}

void finds_an_eigenvalue(const Map& map) {
  Anasazi::BasicEigenproblem<double, MV, OP> problem(Teuchos::rcp(new Diagonal(map)),
                                                     Teuchos::rcp(new Vector(ones(map))));
  problem.setHermitian(true);
  problem.setNEV(1);
  problem.setProblem();
  Teuchos::ParameterList list;
  list.set("Which", "SM").set("Convergence Tolerance", 1e-6).set("Maximum Iterations", 1000);
  const skinnyqr::LobpcgResult result = skinnyqr::solve_lobpcg(problem, list);
  REQUIRE(result.status == Anasazi::Converged && result.iterations > 0);
  REQUIRE_NEAR(problem.getSolution().Evals.at(0).realpart, 1);
}

int main(int argc, char** argv) {
  const Tpetra::ScopeGuard tpetra(&argc, &argv);
  const Map map = Teuchos::rcp(new Tpetra::Map<>(100, 0, Tpetra::getDefaultComm()));
  makes_each_call(map);
  accumulates(map);
  solves(map);
  finds_an_eigenvalue(map);
}
