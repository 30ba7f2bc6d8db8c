// Trilinos type names for this folder. This file has no includes, so that the header under test
// must include all that its templates need.
#pragma once

using MV = Tpetra::MultiVector<double>;
using Dense = Teuchos::SerialDenseMatrix<int, double>;
