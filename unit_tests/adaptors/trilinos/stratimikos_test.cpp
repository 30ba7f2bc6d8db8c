// skinnyqr's entry in Stratimikos's solver builder, compared with the "Belos" (stock) entry.
#include <Teuchos_XMLParameterListHelpers.hpp>
#include <Thyra_DefaultBlockedLinearOp.hpp>
#include <skinnyqr/stratimikos.hpp>

#include "examples/trilinos/ifpack2_builder.hpp"
#include "support.hpp"

namespace {

using Solvable = Teuchos::RCP<Thyra::LinearOpWithSolveBase<double>>;
using Strategy = Teuchos::RCP<Thyra::LinearOpWithSolveFactoryBase<double>>;

/// The parameter is the "Solver Type". The lists start from the example's file.
struct StratimikosSolvers : testing::TestWithParam<std::string> {
  Teuchos::RCP<const Operator> a = laplacian(12, is_cg() ? 0 : 0.8);
  Vectors b = random_vectors(a->getRangeMap(), 4);
  Teuchos::ParameterList list = *Teuchos::getParametersFromXmlFile(SKINNYQR_EXAMPLE_XML);

  StratimikosSolvers() {
    ours().set("Solver Type", GetParam());
    solver().set("Convergence Tolerance", 1e-8);
    if (!is_cg()) solver().set("Num Blocks", 12).set("Maximum Restarts", 100);
  }

  static bool is_cg() { return GetParam().find("CG") != std::string::npos; }
  Teuchos::ParameterList& ours() { return list.sublist("Linear Solver Types").sublist("skinnyqr"); }
  Teuchos::ParameterList& solver() { return ours().sublist("Solver Types").sublist(GetParam()); }
  auto thyra_operator() const { return Thyra::createConstLinearOp(a); }

  /// Builds the strategy for the entry "skinnyqr" or "Belos". Both get the same parameters.
  Strategy strategy(const std::string& entry) {
    const auto own = Teuchos::parameterList(list);
    own->set("Linear Solver Type", entry);
    own->sublist("Linear Solver Types").sublist("Belos").setParameters(ours());
    Builder builder;
    skinnyqr::register_with_stratimikos(builder);
    builder.setParameterList(own);
    return Thyra::createLinearSolveStrategy(builder);
  }
  Solvable make(const std::string& entry) {
    return Thyra::linearOpWithSolve(*strategy(entry), thyra_operator());
  }

  /// Returns the iterations.
  int solve(const Solvable& op, const Thyra::SolveCriteria<double>* criteria = nullptr,
            double tolerance = 1e-8) const {
    Vectors x(a->getDomainMap(), b.getNumVectors());
    const auto status =
        op->solve(Thyra::NOTRANS, *Thyra::createConstMultiVector(rcpFromRef(b)),
                  Thyra::createMultiVector(rcpFromRef(x)).ptr(), Teuchos::ptr(criteria));
    EXPECT_EQ(status.solveStatus, Thyra::SOLVE_STATUS_CONVERGED);
    EXPECT_LE(true_residual(*a, x, b), 2 * tolerance);
    return status.extraParameters->get<int>("Iteration Count");
  }

  /// Checks that `op` is skinnyqr's, and takes within 5% of the iterations of `stock`. Returns the
  /// iterations of `op`.
  int expect_as_stock(const Solvable& op, const Solvable& stock) const {
    EXPECT_NE(op->description().find("'skinnyqr "), std::string::npos) << op->description();
    const int iterations = solve(op), expected = solve(stock);
    EXPECT_NEAR(iterations, expected, 0.05 * expected);
    return iterations;
  }
  int expect_as_stock() { return expect_as_stock(make("skinnyqr"), make("Belos")); }
};

using StratimikosGmres = StratimikosSolvers;
INSTANTIATE_TEST_SUITE_P(, StratimikosGmres, testing::Values("Block GMRES", "Pseudo Block GMRES"));
struct StratimikosOthers : StratimikosSolvers {};
INSTANTIATE_TEST_SUITE_P(, StratimikosOthers, testing::Values("Block CG", "GCRODR"));
struct StratimikosWithoutManager : StratimikosSolvers {};
INSTANTIATE_TEST_SUITE_P(, StratimikosWithoutManager, testing::Values("Pseudo Block CG"));

TEST_P(StratimikosGmres, UsesThePreconditionerThatTheFileNames) {
  const int with_ilu = expect_as_stock();
  list.set("Preconditioner Type", "None");
  EXPECT_GT(expect_as_stock(), 2 * with_ilu);
}

TEST_P(StratimikosGmres, SolvesForOneThyraVector) {
  b = random_vectors(a->getRangeMap(), 1);
  Tpetra::Vector<double> x(a->getDomainMap());
  const auto status = Thyra::solve<double>(*make("skinnyqr"), Thyra::NOTRANS,
                                           *Thyra::createConstVector(b.getVector(0)),
                                           Thyra::createVector(rcpFromRef(x)).ptr());
  EXPECT_EQ(status.solveStatus, Thyra::SOLVE_STATUS_CONVERGED);
  EXPECT_LE(true_residual(*a, x, b), 2e-8);
}

/// The matrix changes between solves, as in Newton's method.
TEST_P(StratimikosGmres, TakesNewMatricesWithANewOrAKeptPreconditioner) {
  const Strategy our_strategy = strategy("skinnyqr"), stock_strategy = strategy("Belos");
  const Solvable op = our_strategy->createOp(), stock = stock_strategy->createOp();
  for (const double convection : {0.8, 0.1, 0.6, 0.4}) {
    a = laplacian(12, convection);
    for (const auto& [factory, target] : {std::pair(our_strategy, op), {stock_strategy, stock}}) {
      if (convection == 0.6) {
        Thyra::initializeAndReuseOp(*factory, thyra_operator(), target.ptr());
      } else {
        Thyra::initializeOp(*factory, thyra_operator(), target.ptr());
      }
    }
    expect_as_stock(op, stock);
  }
}

TEST_P(StratimikosGmres, TakesAPreconditionerOrAnApproximationFromTheProgram) {
  const auto jacobi = Thyra::unspecifiedPrec(Thyra::createConstLinearOp(preconditioner_for(a)));
  const auto approximation =
      Thyra::createConstLinearOp(Teuchos::RCP<const Operator>(laplacian(12)));
  for (const bool approximates : {false, true}) {
    const auto make_by = [&](const Strategy& factory) {
      Solvable op = factory->createOp();
      if (approximates) {
        Thyra::initializeApproxPreconditionedOp(*factory, thyra_operator(), approximation,
                                                op.ptr());
      } else {
        Thyra::initializePreconditionedOp<double>(*factory, thyra_operator(), jacobi, op.ptr());
      }
      return op;
    };
    expect_as_stock(make_by(strategy("skinnyqr")), make_by(strategy("Belos")));
  }
}

TEST_P(StratimikosGmres, FollowsTheCriteriaOfEachSolve) {
  const Solvable op = make("skinnyqr");
  const Thyra::SolveCriteria<double> loose(
      {Thyra::SOLVE_MEASURE_NORM_RESIDUAL, Thyra::SOLVE_MEASURE_NORM_RHS}, 1e-3);
  EXPECT_LT(solve(op, &loose, 1e-3), solve(op));
}

/// Belos's own block GMRES cannot solve for these right-hand sides.
TEST_P(StratimikosGmres, SolvesZeroAndEqualRightHandSides) {
  b.getVectorNonConst(1)->putScalar(0);
  b.getVectorNonConst(2)->assign(*b.getVector(0));
  solve(make("skinnyqr"));
}

TEST_P(StratimikosGmres, RefusesAnOperatorThatIsNotOverTpetra) {
  const auto blocked = Thyra::block1x1(thyra_operator());
  list.set("Preconditioner Type", "None");
  EXPECT_TRUE(strategy("skinnyqr")->isCompatible(*Thyra::defaultLinearOpSource(thyra_operator())));
  EXPECT_FALSE(strategy("skinnyqr")->isCompatible(*Thyra::defaultLinearOpSource(blocked)));
  EXPECT_THROW(Thyra::linearOpWithSolve(*strategy("skinnyqr"), blocked), std::invalid_argument);
}

TEST_P(StratimikosOthers, TakeAsManyIterationsAsTheStockEntry) {
  if (is_cg()) solver().set("Block Size", 4);
  expect_as_stock();
}

TEST_P(StratimikosWithoutManager, IsTheStockSolver) {
  EXPECT_EQ(solve(make("skinnyqr")), solve(make("Belos")));
}

TEST(StratimikosManual, BuildsTheSolverOfAList) {
  const auto list = Teuchos::getParametersFromXmlFile(SKINNYQR_EXAMPLE_XML);
  Builder builder;
  skinnyqr::register_with_stratimikos(builder);  // a second call does no harm
#include "stratimikos.inc"
  EXPECT_EQ(strategy->description().rfind("skinnyqr", 0), 0U);
}

TEST(StratimikosVectors, TheManagerTakesAnInnerProductOnThyrasVectors) {
  const Teuchos::RCP<const Operator> metric = laplacian(4);
  Vectors x = random_vectors(metric->getDomainMap(), 3);
  const skinnyqr::BelosOrthoManager<double, Thyra::MultiVectorBase<double>,
                                    Thyra::LinearOpBase<double>>
      manager("Thyra", Thyra::createConstLinearOp(metric));
  manager.normalize(*Thyra::createMultiVector(rcpFromRef(x)), Teuchos::null);
  EXPECT_LT(distance(products(x, image(*metric, x)), identity(3)), 1e-13);
}

}  // namespace
