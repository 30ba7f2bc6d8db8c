// The Tpetra calls, the TSQR adaptor, the two ortho managers and the Belos macro, on 100 ones.
#include <BelosBlockGmresSolMgr.hpp>
#include <Tpetra_Core.hpp>
#include <Tpetra_Operator.hpp>
#include <Tpetra_Vector.hpp>
#include <skinnyqr/anasazi.hpp>
#include <skinnyqr/belos.hpp>
#include <skinnyqr/tpetra.hpp>

#include "require.h"

using MV = Tpetra::MultiVector<double>;
using OP = Tpetra::Operator<double>;
using Dense = Teuchos::SerialDenseMatrix<int, double>;
using Map = Teuchos::RCP<const Tpetra::Map<>>;
using skinnyqr::Status;
using Teuchos::rcpFromRef;

SKINNYQR_REGISTER_WITH_BELOS(double, MV, OP)

MV ones(const Map& map) {
  MV x(map, 1);
  x.putScalar(1);
  return x;
}

void makes_each_call(const Map& map) {
  const MV x = ones(map);
  MV q = ones(map), u(map, 1);
  Dense r(1, 1), s(1, 1), g(1, 1);
  std::vector<double> values;
  const auto gives = [](const skinnyqr::Result& result, const Dense& found, double expected) {
    REQUIRE(result.status == Status::ok);
    REQUIRE_NEAR(std::abs(found(0, 0)), expected);
  };
  gives(skinnyqr::factor(x, r, {skinnyqr::Method::tsqr}), r, 10);
  gives(skinnyqr::gram(x, g), g, 100);
  gives(skinnyqr::gram_of_solve(x, r, g), g, 1);
  gives(skinnyqr::gram_of_product(x, r, g), g, 10000);
  gives(skinnyqr::svqb(x, s, g, values), s, 0.1);
  gives(skinnyqr::svd(x, values, g), g, 1);
  gives(skinnyqr::svd(x, values, s, u), s, 1);
  gives(skinnyqr::least_squares(u, x, s, values), s, 10);
  gives(skinnyqr::orthonormalize(q, g), g, 10);
  REQUIRE(skinnyqr::reconstruct_q(x, r, u).status == Status::ok);
  gives(skinnyqr::orthonormalize_against(u, q, s, g), s, 1);
}

void stands_in_for_tsqr(const Map& map) {
  MV x = ones(map), q(map, 1);
  skinnyqr::TsqrAdaptor<MV> tsqr;
  skinnyqr::TsqrAdaptor<MV>::dense_matrix_type r(1, 1);
  tsqr.setParameterList(Teuchos::parameterList(*tsqr.getValidParameters()));
  tsqr.factorExplicit(x, q, r, true);
  REQUIRE_NEAR(r(0, 0), 10);
  REQUIRE(tsqr.revealRank(q, r, 1e-10) == 1);
}

struct Times4 : OP {
  Map map;
  explicit Times4(const Map& rows) : map(rows) {}
  Map getDomainMap() const override { return map; }
  Map getRangeMap() const override { return map; }
  void apply(const MV& x, MV& y, Teuchos::ETransp /*mode*/, double alpha,
             double beta) const override {
    y.update(4 * alpha, x, beta);
  }
};

void normalizes(const Map& map) {
  MV x = ones(map), y = ones(map);
  const auto b = Teuchos::rcp(new Dense(1, 1));
  const skinnyqr::BelosOrthoManager<double, MV, OP> belos("label");
  REQUIRE(belos.normalize(x, b) == 1);
  REQUIRE_NEAR((*b)(0, 0), 10);
  const skinnyqr::AnasaziOrthoManager<double, MV, OP> anasazi(Teuchos::rcp(new Times4(map)));
  REQUIRE(anasazi.normalizeMat(y, b) == 1);
  REQUIRE_NEAR((*b)(0, 0), 20);
}

void solves(const Map& map) {
  MV x(map, 1);
  const MV b = ones(map);
  Belos::LinearProblem<double, MV, OP> problem(Teuchos::rcp(new Times4(map)), rcpFromRef(x),
                                               rcpFromRef(b));
  problem.setProblem();
  const auto list = Teuchos::parameterList();
  list->set("Num Blocks", 5).set("Orthogonalization", "skinnyqr");
  Belos::BlockGmresSolMgr<double, MV, OP> solver(rcpFromRef(problem), list);
  REQUIRE(solver.solve() == Belos::Converged);
  REQUIRE_NEAR(x.getVector(0)->norm2(), 2.5);
}

int main(int argc, char** argv) {
  const Tpetra::ScopeGuard tpetra(&argc, &argv);
  const Map map = Teuchos::rcp(new Tpetra::Map<>(100, 0, Tpetra::getDefaultComm()));
  makes_each_call(map);
  stands_in_for_tsqr(map);
  normalizes(map);
  solves(map);
}
