// The sparse matrix that the Trilinos examples, tests and benchmarks share.
#pragma once

#include <Tpetra_Core.hpp>
#include <Tpetra_CrsMatrix.hpp>

using Vectors = Tpetra::MultiVector<double>;
using Operator = Tpetra::Operator<double>;
using SparseMatrix = Tpetra::CrsMatrix<double>;

/// Returns the 7-point Laplacian on a cube of side^3 points, plus central differences for a flow
/// along the cube's diagonal. `convection` is the cell Peclet number: above 1, the flow dominates.
inline Teuchos::RCP<SparseMatrix> laplacian(int side, double convection = 0) {
  using Row = Vectors::global_ordinal_type;
  const auto map =
      Teuchos::rcp(new Tpetra::Map<>(Row(side) * side * side, 0, Tpetra::getDefaultComm()));
  auto a = Teuchos::rcp(new SparseMatrix(map, 7));
  for (Row row = map->getMinGlobalIndex(); row <= map->getMaxGlobalIndex(); ++row) {
    const auto insert = [&](Row column, double value) {
      a->insertGlobalValues(row, 1, &value, &column);
    };
    insert(row, 6);
    for (const Row step : {1, side, side * side}) {
      if (row / step % side > 0) insert(row - step, -1 - convection);
      if (row / step % side < side - 1) insert(row + step, -1 + convection);
    }
  }
  a->fillComplete();
  return a;
}
