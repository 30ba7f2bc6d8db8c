// A user's Trilinos program, which makes one call.
#include <Tpetra_Core.hpp>
#include <Tpetra_Vector.hpp>
#include <skinnyqr/tpetra.hpp>

int main(int argc, char** argv) {
  const Tpetra::ScopeGuard tpetra(&argc, &argv);
  Tpetra::Vector<double> x(Teuchos::rcp(new Tpetra::Map<>(10000, 0, Tpetra::getDefaultComm())));
  x.putScalar(1);
  Teuchos::SerialDenseMatrix<int, double> r(1, 1);
  return skinnyqr::orthonormalize(x, r).rank == 1 && std::abs(r(0, 0) - 100) < 1e-12 ? 0 : 1;
}
