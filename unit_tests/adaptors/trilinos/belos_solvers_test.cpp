// The solvers that register_with_belos adds, compared with Belos's own ("stock") solvers.
#include <Teuchos_XMLParameterListHelpers.hpp>
#include <skinnyqr/belos_solvers.hpp>

#include "support.hpp"
#include "testing/collectives.hpp"

namespace {

using Factory = Belos::SolverFactory<double, Vectors, Operator>;
using Problem = Belos::LinearProblem<double, Vectors, Operator>;
using Solver = Teuchos::RCP<Belos::SolverManager<double, Vectors, Operator>>;

constexpr double tolerance = 1e-8;

/// A system, and how it is to be solved.
struct BelosSolvers : testing::Test {
  Teuchos::RCP<const Operator> a = laplacian(6), left, right;
  Vectors b = random_vectors(a->getRangeMap(), 4), guess;
  Teuchos::ParameterList list;
  std::ostringstream log;

  BelosSolvers() {
    skinnyqr::register_with_belos<double, Vectors, Operator>();
    list.set("Convergence Tolerance", tolerance).set("Maximum Restarts", 200);
    list.set("Num Blocks", 40).set("Num Recycled Blocks", 1);
    list.set("Output Stream", Teuchos::RCP<std::ostream>(rcpFromRef(log)));
  }

  Solver create(const std::string& name) const {
    auto own = Teuchos::parameterList(list);
    own->get("Block Size", int(b.getNumVectors()));
    const auto valid = Factory().create(name, Teuchos::null)->getValidParameters();
    for (const char* key :
         {"Maximum Restarts", "Num Blocks", "Num Recycled Blocks", "Explicit Residual Test"}) {
      if (!valid->isParameter(key)) own->remove(key, false);
    }
    return Factory().create(name, own);
  }

  Teuchos::RCP<Problem> pose() const {
    auto x = rcp(new Vectors(b.getMap(), b.getNumVectors()));
    if (guess.getNumVectors() > 0) x->assign(guess);
    auto problem = rcp(new Problem(a, x, rcpFromRef(b)));
    problem->setLeftPrec(left);
    problem->setRightPrec(right);
    problem->setProblem();
    return problem;
  }

  /// Returns the number of iterations, if the solver reports convergence and the true residual
  /// agrees.
  std::optional<int> solve(const Solver& solver) const {
    const auto problem = pose();
    solver->setProblem(problem);
    if (solver->solve() != Belos::Converged) return std::nullopt;
    // Some solvers stop on a residual that is updated, or preconditioned.
    if (!(true_residual(*a, *problem->getLHS(), b) <= 2 * tolerance)) return std::nullopt;
    return solver->getNumIters();
  }
};

TEST_F(BelosSolvers, GmresMakesAboutTwoCollectivesAnIteration) {
  if (b.getMap()->getComm()->getSize() == 1) return;
  a = laplacian(14, 20);
  for (const auto& [block_size, blocks] : {std::pair(1, 200), {1, 30}, {4, 50}}) {
    b = random_vectors(a->getRangeMap(), block_size);
    list.set("Num Blocks", blocks);
    const Solver solver = create("skinnyqr Block GMRES");
    using skinnyqr::testing::broadcasts, skinnyqr::testing::reductions;
    reductions = broadcasts = 0;
    const int iterations = solve(solver).value_or(0);
    EXPECT_GE(reductions, iterations);
    EXPECT_LE(reductions + broadcasts, 2.3 * iterations) << block_size << ", " << blocks;
    // Each cycle starts by factoring a block's residuals, to see whether they are dependent.
    EXPECT_LE(broadcasts, block_size == 1 ? 0 : iterations / blocks + 1);
  }
}

using Change = std::function<void(BelosSolvers&)>;

struct Case {
  const char* name;
  Change change;
  bool suits_cg = true;
  /// Whether a block becomes dependent, and is completed by rounding errors or random vectors. The
  /// number of iterations then varies by 10% or more with any ortho manager.
  bool erratic = false;
};

/// Poses a positive definite system that is so far from a multiple of I that the Krylov space of
/// GMRES must fill all `rows` dimensions.
Change fill_space(int rows, int columns, int blocks, double condition = 1e3) {
  return [=](BelosSolvers& s) {
    const Map map = spread_rows(rows);
    const Tpetra::Vector<double> diagonal(
        vectors_from(map, 1, [&](int i, int) { return std::pow(condition, double(i) / rows); }), 0);
    s.a = rcp(new FunctionOperator(map, [diagonal](const Vectors& x, Vectors& y) {
      y.elementWiseMultiply(1, diagonal, x, 0);
    }));
    s.b = random_vectors(map, columns);
    s.list.set("Num Blocks", blocks);
  };
}

Change convection(double peclet, int blocks) {
  return [=](BelosSolvers& s) {
    s.a = laplacian(8, peclet);
    s.b = random_vectors(s.a->getRangeMap(), 4);
    s.list.set("Num Blocks", blocks);
  };
}

/// Makes the first `exact` columns of the guess solve the system.
Change exact_guess(int columns, int exact) {
  return [=](BelosSolvers& s) {
    s.guess =
        vectors_from(s.b.getMap(), columns, [](int i, int j) { return (i * i + j) % (7 + j); });
    s.b = image(*s.a, s.guess);
    for (int j = exact; j < columns; ++j) s.guess.getVectorNonConst(j)->putScalar(0);
  };
}

void equal_columns(BelosSolvers& s) { s.b.getVectorNonConst(2)->assign(*s.b.getVector(0)); }

/// Restarts so often that all residuals are left with the same few slowly converging modes.
void stagnate(BelosSolvers& s) {
  s.a = laplacian(12);
  s.b = random_vectors(s.a->getRangeMap(), 8);
  s.list.set("Num Blocks", 2);
}

std::vector<Case> cases() {
  using S = BelosSolvers;
  return {
      {"Laplacian", [](S&) {}},
      {"OneColumn", [](S& s) { s.b = random_vectors(s.b.getMap(), 1); }},
      {"EightColumns", [](S& s) { s.b = random_vectors(s.b.getMap(), 8); }},
      {"MoreColumnsThanABlock", [](S& s) { s.list.set("Block Size", 3); }},
      {"Restarts", [](S& s) { s.list.set("Num Blocks", 6); }},
      {"NonSymmetric", convection(0.5, 40), false},
      {"ConvectionDominated", convection(3, 80), false},
      {"ConvectionDominatedWithRestarts", convection(3, 10), false},
      {"LeftPreconditioner", [](S& s) { s.left = preconditioner_for(s.a); }},
      {"RightPreconditioner", [](S& s) { s.right = preconditioner_for(s.a); }},
      {"PreconditionedConvectionWithRestarts",
       [](S& s) {
         convection(1.5, 6)(s);
         s.right = preconditioner_for(s.a);
       },
       false},
      {"MixedUnits", [](S& s) { s.b.scale(Teuchos::tuple(1e-100, 1.0, 1e100, 1e-8)); }},
      {"ZeroAmongOthers", [](S& s) { s.b.getVectorNonConst(1)->putScalar(0); }},
      {"ZeroAlone", [](S& s) { s.b = Vectors(s.b.getMap(), 1); }},
      {"ExactGuess", exact_guess(1, 1)},
      {"ExactGuessForAll", exact_guess(4, 4)},
      {"ExactGuessForSome", exact_guess(4, 2)},
      {"EqualColumns", equal_columns, true, true},
      {"AllColumnsEqual", [](S& s) { s.b.putScalar(1); }, true, true},
      {"EqualColumnsWithRestarts",
       [](S& s) {
         equal_columns(s);
         s.left = preconditioner_for(s.a);
         s.list.set("Num Blocks", 4);
       },
       false, true},
      {"ResidualsBecomeDependent",
       [](S& s) {
         stagnate(s);
         s.list.set("Explicit Residual Test", true);
       },
       false},
      {"MultipleOfIdentity",
       [](S& s) {
         s.a = rcp(new FunctionOperator(s.b.getMap(),
                                        [](const Vectors& x, Vectors& y) { y.update(2, x, 0); }));
       }},
      {"OneColumnFillsTheSpace", fill_space(12, 1, 40)},
      {"BlocksFillTheSpace", fill_space(24, 4, 6), true, true},
      {"BlocksOverfillTheSpace", fill_space(26, 4, 6), true, true},
      {"BasisWouldExceedTheSpace", fill_space(24, 2, 40, 30), true, true},
      {"FewerRowsThanRanks", fill_space(2, 1, 40)},
  };
}

struct BesideIcgs : BelosSolvers, testing::WithParamInterface<std::tuple<std::string, Case>> {};

TEST_P(BesideIcgs, SolvesInAtMostFivePercentMoreIterations) {
  const auto& [name, system] = GetParam();
  system.change(*this);
  const int draws = system.erratic && name.rfind("Block", 0) == 0 ? 32 : 1;
  int all_ours = 0, all_stock = 0;
  for (int draw = 0; draw < draws; ++draw, b.scale(1.1)) {
    const std::optional<int> ours = solve(create("skinnyqr " + name));
    ASSERT_TRUE(ours.has_value()) << log.str();
    all_ours += *ours;
    try {
      all_stock += solve(create(name)).value_or(*ours);
    } catch (const std::logic_error&) {  // Belos's own errors: ICGS does not solve it
      all_stock += *ours;
    }
  }
  EXPECT_LE(all_ours, 1.05 * all_stock);
}

std::vector<BesideIcgs::ParamType> solvers_and_cases() {
  std::vector<BesideIcgs::ParamType> all;
  for (const std::string name : {"Block GMRES", "Pseudo Block GMRES", "Block CG", "GCRODR"}) {
    for (const Case& system : cases()) {
      if (system.suits_cg || name != "Block CG") all.emplace_back(name, system);
    }
  }
  return all;
}

INSTANTIATE_TEST_SUITE_P(All, BesideIcgs, testing::ValuesIn(solvers_and_cases()),
                         [](const auto& test) {
                           std::string name =
                               std::get<0>(test.param) + "_" + std::get<1>(test.param).name;
                           name.erase(std::remove(name.begin(), name.end(), ' '), name.end());
                           return name;
                         });

/// ICGS reaches the tolerance too, but reports a loss of accuracy.
TEST_F(BelosSolvers, DependentResidualsSpeedUpRestartsAsWithIcgs) {
  stagnate(*this);
  const Solver stock = create("Block GMRES"), solver = create("skinnyqr Block GMRES");
  (void)solve(stock);
  const auto ours = solve(solver);
  ASSERT_TRUE(ours.has_value());
  EXPECT_LE(*ours, 1.05 * stock->getNumIters());
  EXPECT_FALSE(solver->isLOADetected());

  // Flexible GMRES restarts from the residual without the preconditioner.
  right = rcp(new FunctionOperator(b.getMap(), [](const Vectors& x, Vectors& y) { y.assign(x); }));
  EXPECT_LE(solve(create("skinnyqr Flexible GMRES")).value_or(1 << 30),
            1.05 * stock->getNumIters());
}

int orthogonalizations = 0;

/// Whether the solver solves the system with skinnyqr's kernels.
bool uses_skinnyqr(const BelosSolvers& system, const Solver& solver) {
  orthogonalizations = 0;
  Kokkos::Tools::Experimental::set_begin_parallel_for_callback(
      [](const char* label, std::uint32_t, std::uint64_t*) {
        orthogonalizations += std::string(label).rfind("skinnyqr::", 0) == 0 ? 1 : 0;
      });
  EXPECT_TRUE(system.solve(solver).has_value());
  Kokkos::Tools::Experimental::set_begin_parallel_for_callback(nullptr);
  return orthogonalizations > 0;
}

TEST_F(BelosSolvers, NameFromXmlChoosesTheManager) {
  const auto xml = Teuchos::getParametersFromXmlString(R"(
    <ParameterList>
      <Parameter name="Solver" type="string" value="skinnyqr gmres"/>
      <ParameterList name="Named"> <Parameter name="Orthogonalization" type="string" value="skinnyqr"/> </ParameterList>
      <ParameterList name="Stock"> <Parameter name="Orthogonalization" type="string" value="DGKS"/> </ParameterList>
    </ParameterList>)");
  const auto named = Teuchos::sublist(xml, "Named"), stock = Teuchos::sublist(xml, "Stock");
  named->set("Block Size", 2);
  EXPECT_TRUE(uses_skinnyqr(*this, Factory().create(xml->get<std::string>("Solver"), stock)));
  for (const char* name : {"Block GMRES", "GMRES", "Block CG", "GCRODR"}) {
    EXPECT_TRUE(uses_skinnyqr(*this, Factory().create(name, named))) << name;
    EXPECT_FALSE(uses_skinnyqr(*this, Factory().create(name, Teuchos::null))) << name;
  }
}

TEST_F(BelosSolvers, FactoryListsEachNameOnce) {
  skinnyqr::register_with_belos<double, Vectors, Operator>();
  const auto names = Factory().supportedSolverNames();
  EXPECT_EQ(std::count(names.begin(), names.end(), "SKINNYQR BLOCK CG"), 1);
  EXPECT_TRUE(Factory().isSupported("skinnyqr Recycling GMRES"));
  EXPECT_FALSE(Factory().isSupported("skinnyqr MINRES"));
  EXPECT_THROW(Factory().create("skinnyqr MINRES", Teuchos::null), std::invalid_argument);
}

TEST_F(BelosSolvers, AliasSetsItsParameters) {
  right = preconditioner_for(a);
  const Solver solver = create("skinnyqr Flexible GMRES");
  EXPECT_TRUE(uses_skinnyqr(*this, solver));
  EXPECT_TRUE(solver->getCurrentParameters()->get<bool>("Flexible Gmres"));
  EXPECT_EQ(solver->getCurrentParameters()->get<std::string>("Orthogonalization"), "skinnyqr");
  EXPECT_LE(solver->achievedTol(), tolerance);
  EXPECT_TRUE(uses_skinnyqr(*this, solver->clone()));
}

TEST_F(BelosSolvers, FollowsItsProblemThroughASequence) {
  for (const std::string name : {"Block GMRES", "GMRES", "Block CG", "GCRODR"}) {
    list.set("Num Blocks", 10);
    const auto total = [&](const Solver& solver) {
      const auto problem = pose();
      solver->setProblem(problem);
      EXPECT_EQ(&solver->getProblem(), problem.get());
      int iterations = 0;
      for (unsigned step = 0; step < 4; ++step) {
        const auto next = rcp(new Vectors(random_vectors(b.getMap(), 4, step)));
        problem->setLHS(rcp(new Vectors(b.getMap(), 4)));
        problem->setRHS(next);
        if (step % 2 == 0) {
          problem->setProblem();
        } else {
          solver->reset(Belos::Problem);
        }
        EXPECT_EQ(solver->solve(), Belos::Converged);
        EXPECT_LE(true_residual(*a, *problem->getLHS(), *next), 2 * tolerance);
        iterations += solver->getNumIters();
      }
      return iterations;
    };
    EXPECT_LE(total(create("skinnyqr " + name)), 1.05 * total(create(name))) << name;
  }
}

TEST_F(BelosSolvers, UsesTheOverridesOfAUsersProblem) {
  struct Doubled : Problem {
    using Problem::Problem;
    void applyOp(const Vectors& x, Vectors& y) const override {
      Problem::applyOp(x, y);
      y.scale(2);
    }
  };
  Vectors x(b.getMap(), 4);
  Doubled problem(a, rcpFromRef(x), rcpFromRef(b));
  problem.setProblem();
  const Solver solver = create("skinnyqr Block GMRES");
  solver->setProblem(rcpFromRef(problem));
  ASSERT_EQ(solver->solve(), Belos::Converged);
  x.scale(2);
  EXPECT_LE(true_residual(*a, x, b), tolerance);
}

TEST_F(BelosSolvers, RunsAndPrintsAUsersStatusTests) {
  using Norm = Belos::StatusTestGenResNorm<double, Vectors, Operator>;
  using Combo = Belos::StatusTestCombo<double, Vectors, Operator>;
  list.set("Block Size", 1).set("Output Style", int(Belos::Brief)).set("Output Frequency", 1);
  list.set("Verbosity", int(Belos::StatusTestDetails));
  const auto transcript = [&](const char* name, bool in_combo) {
    log.str("");
    const auto tighter = rcp(new Norm(1e-11));
    const Solver solver = create(name);
    Teuchos::RCP<Belos::StatusTest<double, Vectors, Operator>> test = tighter;
    if (in_combo) test = rcp(new Combo(Combo::SEQ, tighter));
    solver->setUserConvStatusTest(test);
    const auto iterations = solve(solver);
    EXPECT_LE(tighter->getTestValue()->back(), 1e-11);
    const std::string text = log.str();
    return std::pair(iterations, std::count(text.begin(), text.end(), '\n'));
  };
  for (const bool in_combo : {false, true})
    EXPECT_EQ(transcript("skinnyqr GMRES", in_combo), transcript("GMRES", in_combo));
}

TEST_F(BelosSolvers, ShowsADebugTestEachIteration) {
  const auto counter = rcp(new Belos::StatusTestMaxIters<double, Vectors, Operator>(1000));
  const Solver solver = create("skinnyqr Block GMRES");
  solver->setDebugStatusTest(counter);
  const auto iterations = solve(solver);
  EXPECT_GT(iterations, 0);
  EXPECT_EQ(iterations, counter->getNumIters());
}

TEST_F(BelosSolvers, ZeroColumnNeedNotBeDeflated) {
  b.getVectorNonConst(1)->putScalar(0);
  list.set("Deflation Quorum", 4);
  EXPECT_TRUE(solve(create("skinnyqr GMRES")).has_value());
}

/// From Trilinos 16 on, NaN ends a solve as Unconverged. Earlier versions throw an exception.
TEST_F(BelosSolvers, NanEndsASolveAsWithIcgs) {
  const auto matrix = a;
  for (const int healthy_products : {0, 3}) {
    for (const std::string name : {"Block GMRES", "GMRES", "GCRODR"}) {
      const auto ending = [&](const std::string& solver) -> std::string {
        int products = 0;
        a = rcp(new FunctionOperator(b.getMap(), [&](const Vectors& x, Vectors& y) {
          matrix->apply(x, y);
          if (products++ >= healthy_products) y.putScalar(std::nan(""));
        }));
        try {
          return solve(create(solver)) ? "solved" : "unconverged";
        } catch (const std::exception& error) {
          return typeid(error).name();
        }
      };
      EXPECT_EQ(ending("skinnyqr " + name), ending(name)) << name;
    }
  }
}

TEST_F(BelosSolvers, SolveWithoutAProblemSaysSo) {
  EXPECT_THROW(create("skinnyqr GMRES")->solve(), std::invalid_argument);
}

}  // namespace
