// Turns Tpetra and Teuchos objects into Views.
#pragma once

#include <Teuchos_DefaultMpiComm.hpp>
#include <Teuchos_SerialDenseMatrix.hpp>
#include <Tpetra_MultiVector.hpp>
#include <skinnyqr/mpi.hpp>
#include <vector>

namespace skinnyqr::impl {

template <class MV>
MPI_Comm communicator_of(const MV& x) {
  const auto* mpi = dynamic_cast<const Teuchos::MpiComm<int>*>(x.getMap()->getComm().get());
  return mpi != nullptr && x.isDistributed() ? MPI_Comm(*mpi->getRawMpiComm()) : MPI_COMM_SELF;
}

template <class MV>
auto place_of(const MV& x) {
  return Distributed(typename MV::execution_space(), communicator_of(x));
}

/// x itself, or a copy if its columns are unevenly spaced.
template <class MV>
MV with_constant_stride(const MV& x) {
  return MV(x, x.isConstantStride() ? Teuchos::View : Teuchos::Copy);
}

/// The View keeps any copy alive.
template <class MV>
auto rows_to_read(const MV& x) {
  return with_constant_stride(x).getLocalViewDevice(Tpetra::Access::ReadOnly);
}

/// Returns body(x), on a copy that is written back if x's columns are unevenly spaced.
template <class MV, class Body>
Result update(MV& x, const Body& body) {
  MV even = with_constant_stride(x);
  const Result result = body(even);
  if (!x.isConstantStride()) Tpetra::deep_copy(x, even);
  return result;
}

template <class MV>
auto rows_to_write(MV& x) {
  return x.getLocalViewDevice(Tpetra::Access::ReadWrite);
}

template <class Ordinal, class Scalar>
auto view_of(const Teuchos::SerialDenseMatrix<Ordinal, Scalar>& a) {
  return Kokkos::View<Scalar**, Kokkos::LayoutStride, Kokkos::HostSpace>(
      a.values(), Kokkos::LayoutStride(a.numRows(), 1, a.numCols(), a.stride()));
}

template <class T>
auto view_of(std::vector<T>& values, std::size_t size) {
  values.resize(size);
  return Kokkos::View<T*, Kokkos::HostSpace>(values.data(), size);
}

/// A context that is kept from call to call, for as long as the communicator is the same.
template <class MV>
class KeptContext {
 public:
  using Scalar = typename Canonical<typename MV::impl_scalar_type>::type;
  using Space = typename MV::execution_space;

  Context<Scalar>& of(const MV& x) {
    if (x.getMap()->getComm().get() != teuchos_comm_.get() || communicator_of(x) != communicator_) {
      context_ = Place<Distributed<Space>>::template context<Scalar>(place_of(x));
      teuchos_comm_ = x.getMap()->getComm();
      communicator_ = communicator_of(x);
    }
    return *context_;
  }

 private:
  Teuchos::RCP<const Teuchos::Comm<int>> teuchos_comm_;  // keeps the communicator alive
  MPI_Comm communicator_ = MPI_COMM_NULL;
  std::shared_ptr<Context<Scalar>> context_;
};

/// Trilinos's interfaces have no status to return.
inline void require_ok(const char* routine, const Result& result) {
  if (result.status == Status::ok) return;
  throw std::runtime_error(std::string("skinnyqr::") + routine + " ended with status " +
                           to_string(result.status));
}

}  // namespace skinnyqr::impl
