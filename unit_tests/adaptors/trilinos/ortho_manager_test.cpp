// skinnyqr's ortho managers for Belos and Anasazi, compared with those packages' own ("stock")
// managers.
#include <AnasaziICGSOrthoManager.hpp>
#include <AnasaziSVQBOrthoManager.hpp>
#include <BelosOrthoManagerTest.hpp>
#include <skinnyqr/anasazi.hpp>
#include <skinnyqr/belos.hpp>

#include "support.hpp"

namespace {

using BelosManager = skinnyqr::BelosOrthoManager<double, Vectors, Operator>;
using AnasaziManager = skinnyqr::AnasaziOrthoManager<double, Vectors, Operator>;
using Bases = Teuchos::Array<Teuchos::RCP<const Vectors>>;
using Coefficients = Teuchos::Array<Teuchos::RCP<Dense>>;

struct OrthoManager : testing::Test {
  Teuchos::RCP<const Operator> a = laplacian(7);
  Map map = a->getDomainMap();
  Teuchos::RCP<FunctionOperator> counted =
      rcp(new FunctionOperator(map, [&](const Vectors& x, Vectors& y) { a->apply(x, y); }));
  unsigned seed = 0;

  Vectors random(int n) { return random_vectors(map, n, ++seed); }
  Vectors basis(int k, const Teuchos::RCP<const Operator>& metric = Teuchos::null) {
    Vectors v = random(k);
    Anasazi::ICGSOrthoManager<double, Vectors, Operator>(metric).normalize(v);
    return v;
  }
  /// Returns n random columns, each with a part in the span of v that is about `lean` times as
  /// large as the rest.
  Vectors leaning_on(const Vectors& v, int n, double lean) {
    Vectors x = random(n);
    const double length = std::sqrt(products(x, image(*a, x))(0, 0));
    for (int j = 0; j < n; ++j)
      x.getVectorNonConst(j)->update(lean * length, *v.getVector(j % v.getNumVectors()), 1);
    return x;
  }
  /// Checks that x = v c + q b, that q is orthonormal and orthogonal to v in the inner product of
  /// a, and that mq = a q.
  void expect_factored(const Vectors& x, const Vectors& v, const Dense& c, const Vectors& q,
                       const Dense& b, const Vectors& mq, double tolerance) const {
    Vectors rest = copy_of(x);
    const double size = subtract(rest, v, Dense(c.numRows(), c.numCols()));
    subtract(rest, v, c);
    EXPECT_LE(subtract(rest, q, b), 1e-14 * size);
    EXPECT_LT(distance(products(q, image(*a, q)), identity(b.numCols())), tolerance);
    EXPECT_LT(products(v, image(*a, q)).normFrobenius(), tolerance);
    EXPECT_LT(distance(mq, image(*a, q)), 10 * tolerance);
  }
};

TEST_F(OrthoManager, PassesBelossOwnTester) {
  for (const auto& metric : {Teuchos::RCP<const Operator>(), a}) {
    for (const bool rank_deficient_too : {false, true}) {
      BelosManager manager("test", metric);
      std::ostringstream log;
      Belos::OutputManager<double> output(Belos::Errors | Belos::Warnings | Belos::Debug,
                                          rcpFromRef(log));
      Vectors x = random(5);
      EXPECT_EQ(
          (Belos::Test::OrthoManagerTester<double, Vectors>::runTests(
              rcpFromRef(manager), rank_deficient_too, rcpFromRef(x), 11, 13, rcpFromRef(output))),
          0)
          << log.str();
    }
  }
}

TEST_F(OrthoManager, LoneZeroVectorStaysZeroAndCountsAsOne) {
  Vectors x(map, 1);
  Dense b = identity(1);
  EXPECT_EQ(BelosManager().normalize(x, rcpFromRef(b)), 1);
  EXPECT_EQ(b(0, 0), 0);
  EXPECT_EQ(norms_of(x)[0], 0);
}

TEST_F(OrthoManager, BelossStepsPastAFullBasis) {
  map = spread_rows(12);
  for (const auto& [k, n] : {std::pair(12, 1), std::pair(10, 4), std::pair(12, 3)}) {
    const Vectors v = basis(k);
    Vectors x = random(n), q = copy_of(x);
    Dense c(k, n), b(n, n);
    EXPECT_EQ(BelosManager().projectAndNormalize(q, Teuchos::null, Coefficients(1, rcpFromRef(c)),
                                                 rcpFromRef(b), Bases(1, rcpFromRef(v))()),
              n);
    EXPECT_LT(std::abs(b(n - 1, n - 1)), 1e-14);
    EXPECT_LT(distance(products(q, q), identity(n)), 1e-14);
    subtract(x, v, c);
    EXPECT_LT(subtract(x, q, b), 1e-14);
  }
}

TEST_F(OrthoManager, ViewsStayAttachedToTheirMatrix) {
  const Vectors v = basis(4);
  for (const int spare : {0, 2}) {
    Vectors x = random(3), q = copy_of(x);
    Dense h(12, 6);
    h.putScalar(7);
    Dense c(Teuchos::View, h, 4 + spare, 3 + spare, 0, 1), b(Teuchos::View, h, 3 + spare, 3, 6, 1);
    BelosManager().projectAndNormalize(q, Teuchos::null, Coefficients(1, rcpFromRef(c)),
                                       rcpFromRef(b), Bases(1, rcpFromRef(v))());
    EXPECT_EQ(b.values(), &h(6, 1));
    subtract(x, v, Dense(Teuchos::View, h, 4, 3, 0, 1));
    EXPECT_LT(subtract(x, q, Dense(Teuchos::View, h, 3, 3, 6, 1)), 1e-13);
    EXPECT_EQ(std::count(h.values(), h.values() + 72, 7.0), 72 - 12 - 9);
  }
}

TEST_F(OrthoManager, ViewThatIsTooSmallThrowsBeforeXChanges) {
  Vectors x = random(3);
  const Vectors before = copy_of(x), v = basis(4);
  Dense h(5, 5), small(Teuchos::View, h, 2, 3);
  EXPECT_THROW(BelosManager().normalize(x, rcpFromRef(small)), std::invalid_argument);
  EXPECT_THROW(
      AnasaziManager().project(x, Bases(1, rcpFromRef(v)), Coefficients(1, rcpFromRef(small))),
      std::invalid_argument);
  EXPECT_EQ(distance(x, before), 0);
}

TEST_F(OrthoManager, MatrixThatOwnsItsEntriesIsReshaped) {
  for (const int size : {0, 2, 5}) {
    Vectors x = random(3), q = copy_of(x);
    Dense b(size, size);
    BelosManager().normalize(q, rcpFromRef(b));
    EXPECT_LT(subtract(x, q, b), 1e-13);
  }
}

TEST_F(OrthoManager, NanThrowsWhatThisBelosCatches) {
  Vectors x = vectors_from(map, 2, [](int i, int j) { return i == 300 ? std::nan("") : i + j; });
#if TRILINOS_MAJOR_VERSION >= 16
  EXPECT_THROW(BelosManager().normalize(x, Teuchos::null), Belos::StatusTestNaNError);
#else
  EXPECT_THROW(BelosManager().normalize(x, Teuchos::null), std::runtime_error);
#endif
  EXPECT_THROW(AnasaziManager().normalize(x), std::runtime_error);
}

TEST_F(OrthoManager, DependentBlockIsCompletedUnderAnInnerProduct) {
  const AnasaziManager manager(a);
  const Vectors v = basis(6, a);
  Vectors x = random(3);
  x.getVectorNonConst(1)->update(1, *v.getVector(2), 0);
  Vectors q = copy_of(x), mq = image(*a, x);
  Dense c(6, 3), b(3, 3);
  ASSERT_EQ(
      manager.projectAndNormalizeMat(q, Bases(1, rcpFromRef(v)), Coefficients(1, rcpFromRef(c)),
                                     rcpFromRef(b), rcpFromRef(mq)),
      3);
  expect_factored(x, v, c, q, b, mq, 1e-14);
  EXPECT_NEAR(manager.orthogErrorMat(q, q), std::sqrt(3.0), 1e-14);
  EXPECT_LT(manager.orthonormErrorMat(q), 1e-14);
}

TEST_F(OrthoManager, ImageStaysRightAtAnyConditionAndScale) {
  const Vectors v = basis(5, a), mv = image(*a, v);
  for (const double gap : {1.0, 1e-3, 1e-6, 1e-12, 0.0}) {
    for (const double unit : {1.0, 1e-170, 1e170}) {
      for (const Bases& m_bases : {Bases(), Bases(1, rcpFromRef(mv))}) {
        SCOPED_TRACE(testing::Message() << gap << " " << unit << " " << m_bases.size());
        Vectors x = leaning_on(v, 3, 2), all(map, 7);
        x.getVectorNonConst(2)->update(1, *x.getVector(0), gap);
        Vectors q = *all.subViewNonConst(Teuchos::tuple<std::size_t>(6, 0, 2));
        Vectors mq = *all.subViewNonConst(Teuchos::tuple<std::size_t>(1, 5, 3));
        q.update(unit, x, 0);
        mq.update(unit, image(*a, x), 0);
        Dense c(5, 3), b(3, 3);
        AnasaziManager(a).projectAndNormalizeMat(q, Bases(1, rcpFromRef(v)),
                                                 Coefficients(1, rcpFromRef(c)), rcpFromRef(b),
                                                 rcpFromRef(mq), m_bases);
        c *= 1 / unit;
        b *= 1 / unit;
        expect_factored(x, v, c, q, b, mq, gap == 1e-3 ? 4e-12 : 1e-14);
      }
    }
  }
}

/// Counts the columns to which each call applies the operator, with and without a given M X.
TEST_F(OrthoManager, AppliesTheOperatorNoMoreThanTheStockManagers) {
  const BelosManager belos("", counted);
  const Belos::ICGSOrthoManager<double, Vectors, Operator> belos_stock("", counted);
  const AnasaziManager anasazi(counted);
  const Anasazi::SVQBOrthoManager<double, Vectors, Operator> anasazi_stock(counted);
  for (const auto& [k, n] : {std::pair(8, 1), std::pair(8, 4), std::pair(2, 5)}) {
    const Vectors v = basis(k, a);
    Bases q(1, rcpFromRef(v));
    for (const double lean : {0.0, 0.5, 3.0, 100.0}) {
      const Vectors block = leaning_on(v, n, lean);
      for (const bool given : {true, false}) {
        SCOPED_TRACE(testing::Message() << k << " " << n << " " << lean << " " << given);
        const auto count = [&](const auto& manager, const auto& call) {
          Vectors x = copy_of(block), mx = image(*a, block);
          counted->columns = 0;
          call(manager, x, given ? rcpFromRef(mx) : Teuchos::null);
          EXPECT_TRUE(!given || distance(mx, image(*a, x)) < 1e-10 * norms_of(mx)[0]);
          return counted->columns;
        };
        const auto in_belos = [&](const auto& call) {
          EXPECT_LE(count(belos, call), count(belos_stock, call));
        };
        const auto in_anasazi = [&](const auto& call) {
          EXPECT_LE(count(anasazi, call), count(anasazi_stock, call));
        };
        in_belos([&](auto& m, auto& x, auto mx) { m.normalize(x, mx, Teuchos::null); });
        in_belos([&](auto& m, auto& x, auto mx) { m.project(x, mx, {}, q()); });
        in_belos([&](auto& m, auto& x, auto mx) {
          m.projectAndNormalize(x, mx, {}, Teuchos::null, q());
        });
        in_anasazi([&](auto& m, auto& x, auto mx) { m.normalizeMat(x, Teuchos::null, mx); });
        in_anasazi([&](auto& m, auto& x, auto mx) { m.projectMat(x, q, {}, mx); });
        in_anasazi([&](auto& m, auto& x, auto mx) {
          m.projectAndNormalizeMat(x, q, {}, Teuchos::null, mx);
        });
      }
    }
  }
}

/// skinnyqr may call the operator once more than a stock manager only where that one loses
/// orthogonality.
TEST_F(OrthoManager, CallsTheOperatorNoMoreOftenOnAnIllConditionedBlock) {
  const BelosManager belos("", counted);
  const Belos::ICGSOrthoManager<double, Vectors, Operator> belos_stock("", counted);
  const AnasaziManager anasazi(counted);
  const Anasazi::SVQBOrthoManager<double, Vectors, Operator> anasazi_stock(counted);
  for (const int k : {0, 2, 8}) {
    const Vectors v = basis(std::max(k, 1), a);
    Bases q(k > 0 ? 1 : 0, rcpFromRef(v));
    const auto in_belos = [&](auto& m, auto& x, auto mx) {
      if (k == 0) return m.normalize(x, mx, Teuchos::null);
      return m.projectAndNormalize(x, mx, {}, Teuchos::null, q());
    };
    const auto in_anasazi = [&](auto& m, auto& x, auto mx) {
      if (k == 0) return m.normalizeMat(x, Teuchos::null, mx);
      return m.projectAndNormalizeMat(x, q, {}, Teuchos::null, mx);
    };
    for (const double gap : {1e-2, 1e-3, 1e-4, 1e-5, 1e-6, 1e-7, 1e-8, 1e-10, 1e-13, 0.0}) {
      SCOPED_TRACE(testing::Message() << k << " " << gap);
      Vectors block = leaning_on(v, 4, 0.5);
      block.getVectorNonConst(2)->update(1, *block.getVector(0), gap);
      const auto calls_and_error = [&](const auto& manager, const auto& call) {
        Vectors x = copy_of(block), mx = image(*a, block);
        counted->calls = 0;
        call(manager, x, rcpFromRef(mx));
        return std::pair(counted->calls, distance(products(x, image(*a, x)), identity(4)));
      };
      const auto compare = [&](const auto& ours, const auto& stock, const auto& call) {
        const auto [calls, error] = calls_and_error(ours, call);
        const auto [stock_calls, stock_error] = calls_and_error(stock, call);
        EXPECT_LE(calls, stock_calls + (stock_error > 1e-6 ? 1 : 0));
        EXPECT_LT(error, std::max(stock_error, 1e-12));
      };
      compare(belos, belos_stock, in_belos);
      compare(anasazi, anasazi_stock, in_anasazi);
    }
  }
}

TEST_F(OrthoManager, NeedsNoOperatorGivenAllImages) {
  const Vectors v = basis(6, a), mv = image(*a, v), x = leaning_on(v, 3, 3);
  Vectors q = copy_of(x), mq = image(*a, x);
  Dense c(6, 3), b(3, 3);
  const AnasaziManager manager(counted);
  manager.projectAndNormalizeMat(q, Bases(1, rcpFromRef(v)), Coefficients(1, rcpFromRef(c)),
                                 rcpFromRef(b), rcpFromRef(mq), Bases(1, rcpFromRef(mv)));
  expect_factored(x, v, c, q, b, mq, 1e-14);
  EXPECT_LT(manager.orthonormErrorMat(q, rcpFromRef(mq)), 1e-14);
  EXPECT_LT(manager.orthogErrorMat(q, v, rcpFromRef(mq)), 1e-14);
  EXPECT_EQ(counted->columns, 0);
  manager.project(q, Bases(1, rcpFromRef(v)));
  EXPECT_EQ(manager.getOpCounter(), counted->columns);
  EXPECT_GT(counted->columns, 0);
}

/// Tpetra refuses a host view while a device view exists, which it detects by the Views' use
/// counts.
TEST_F(OrthoManager, HoldsNoViewWhileTheOperatorRuns) {
  const Vectors v = basis(6, a);
  Vectors x = leaning_on(v, 3, 3), mx = image(*a, x);
  const auto users = [](const Vectors& y) {
    return y.getLocalViewDevice(Tpetra::Access::ReadOnly).use_count();
  };
  // A multivector that shares the entries holds a host and a device View, which are one here.
  const int per_alias = [&] {
    const int before = users(x);
    const Vectors alias(x, Teuchos::View);
    return users(x) - before;
  }();
  const std::array alone{users(v), users(x), users(mx)};
  const auto watcher = rcp(new FunctionOperator(map, [&](const Vectors& in, Vectors& out) {
    EXPECT_EQ((std::array{users(v) - per_alias, users(x) - per_alias, users(mx) - per_alias}),
              alone);
    a->apply(in, out);
  }));
  AnasaziManager(watcher).projectAndNormalizeMat(x, Bases(1, rcpFromRef(v)), {}, Teuchos::null,
                                                 rcpFromRef(mx));
  EXPECT_GT(watcher->columns, 0);
}

}  // namespace
