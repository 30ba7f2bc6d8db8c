// It includes nothing, so that each header must bring all that its templates need.
#pragma once

using MV = Tpetra::MultiVector<double>;
using Dense = Teuchos::SerialDenseMatrix<int, double>;
