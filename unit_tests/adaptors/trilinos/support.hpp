// Multivectors, operators and error measures for the Trilinos tests. They use only Trilinos's own
// arithmetic.
#pragma once

#include <gtest/gtest.h>

#include <BelosMultiVecTraits_Tpetra.hpp>
#include <functional>
#include <numeric>
#include <random>

#include "examples/trilinos/laplacian.hpp"

using Dense = Teuchos::SerialDenseMatrix<int, double>;
using Traits = Belos::MultiVecTraits<double, Vectors>;
using Map = Teuchos::RCP<const Tpetra::Map<>>;
using Teuchos::rcp;
using Teuchos::rcpFromRef;

inline Map spread_rows(int rows) {
  return rcp(new Tpetra::Map<>(rows, 0, Tpetra::getDefaultComm()));
}

/// Returns n columns whose entries are entry(global row, column).
inline Vectors vectors_from(const Map& map, int n, const std::function<double(int, int)>& entry) {
  Vectors x(map, n);
  const auto host = x.getLocalViewHost(Tpetra::Access::OverwriteAll);
  for (int j = 0; j < n; ++j) {
    for (int i = 0; i < int(host.extent(0)); ++i)
      host(i, j) = entry(int(map->getGlobalElement(i)), j);
  }
  return x;
}

/// Returns random columns, whose entries do not depend on the number of MPI ranks.
inline Vectors random_vectors(const Map& map, int n, unsigned seed = 1) {
  std::mt19937_64 generator(seed);
  std::vector<double> entries(map->getGlobalNumElements() * n);
  for (double& entry : entries) entry = std::uniform_real_distribution<>(-1, 1)(generator);
  return vectors_from(map, n, [&](int i, int j) { return entries[i * n + j]; });
}

inline Vectors copy_of(const Vectors& x) { return {x, Teuchos::Copy}; }

inline std::vector<double> norms_of(const Vectors& x) {
  std::vector<double> norms(x.getNumVectors());
  Traits::MvNorm(x, norms);
  return norms;
}

/// Overwrites x with x - q r, and returns the sum of its column norms.
inline double subtract(Vectors& x, const Vectors& q, const Dense& r) {
  Traits::MvTimesMatAddMv(-1, q, r, 1, x);
  const auto norms = norms_of(x);
  return std::accumulate(norms.begin(), norms.end(), 0.0);
}

inline Dense identity(int n) {
  Dense a(n, n);
  for (int j = 0; j < n; ++j) a(j, j) = 1;
  return a;
}

inline double distance(const Dense& x, const Dense& y) {
  Dense difference(Teuchos::Copy, x, x.numRows(), x.numCols());
  difference -= y;
  return difference.normFrobenius();
}

inline double distance(const Vectors& x, const Vectors& y) {
  Vectors difference = copy_of(x);
  return subtract(difference, y, identity(int(y.getNumVectors())));
}

inline Dense products(const Vectors& x, const Vectors& y) {
  Dense result(int(x.getNumVectors()), int(y.getNumVectors()));
  Traits::MvTransMv(1, x, y, result);
  return result;
}

inline Vectors image(const Operator& op, const Vectors& x) {
  Vectors y(op.getRangeMap(), x.getNumVectors());
  op.apply(x, y);
  return y;
}

/// An operator that runs body(x, y), and counts its calls and the columns that it is given.
class FunctionOperator : public Operator {
 public:
  using Body = std::function<void(const Vectors& x, Vectors& y)>;

  FunctionOperator(const Map& map, Body body) : map_(map), body_(std::move(body)) {}
  Map getDomainMap() const override { return map_; }
  Map getRangeMap() const override { return map_; }
  void apply(const Vectors& x, Vectors& y, Teuchos::ETransp /*mode*/, double alpha,
             double beta) const override {
    ASSERT_TRUE(alpha == 1 && beta == 0);
    ++calls;
    columns += int(x.getNumVectors());
    body_(x, y);
  }

  mutable int calls = 0, columns = 0;

 private:
  Map map_;
  Body body_;
};

/// Two steps of Jacobi's iteration, for a matrix from laplacian().
inline Teuchos::RCP<const Operator> preconditioner_for(const Teuchos::RCP<const Operator>& a) {
  return rcp(new FunctionOperator(a->getDomainMap(), [a](const Vectors& x, Vectors& y) {
    a->apply(x, y);
    y.update(2.0 / 6, x, -1.0 / 36);
  }));
}

/// The worst |b - A x| / |b| of any column; for a zero b, |A x|.
inline double true_residual(const Operator& a, const Vectors& x, const Vectors& b) {
  Vectors residual = image(a, x);
  residual.update(1, b, -1);
  const auto left = norms_of(residual), right = norms_of(b);
  double worst = 0;
  for (std::size_t j = 0; j < left.size(); ++j) {
    if (std::isnan(left[j])) return left[j];
    worst = std::max(worst, left[j] / (right[j] > 0 ? right[j] : 1));
  }
  return worst;
}
