// Part of the stand-in for Belos's next interface (see make_stand_in.py). It offers a small matrix
// with a host and a device copy, as a Kokkos::DualView has on a GPU, and the traits through which
// an adaptor must access it.
#pragma once

#include <Teuchos_RCP.hpp>
#include <Teuchos_SerialDenseMatrix.hpp>

namespace Belos {

/// The solvers work on the base class, which stands for the device's copy.
template <class S>
struct MirroredMatrix : Teuchos::SerialDenseMatrix<int, S> {
  using OnDevice = Teuchos::SerialDenseMatrix<int, S>;
  using OnDevice::OnDevice;
  MirroredMatrix() = default;
  MirroredMatrix(const OnDevice& other) : OnDevice(other) {}

  OnDevice on_host;
};

/// Belos 13.2 also gives vectors to its ortho managers.
template <class S>
struct MirroredVector : MirroredMatrix<S> {
  explicit MirroredVector(int rows = 0) : MirroredMatrix<S>(rows, 1) {}
  MirroredVector(Teuchos::DataAccess access, S* values, int rows)
      : MirroredMatrix<S>(access, values, rows, rows, 1) {}

  using MirroredMatrix<S>::operator();
  S& operator()(int i) { return (*this)(i, 0); }
  const S& operator()(int i) const { return (*this)(i, 0); }
  S& operator[](int i) { return (*this)(i, 0); }
  const S& operator[](int i) const { return (*this)(i, 0); }
  int length() const { return this->numRows(); }
  int size(int rows) { return this->shape(rows, 1); }
  int sizeUninitialized(int rows) { return size(rows); }
  int resize(int rows) { return this->reshape(rows, 1); }
};

template <class Ordinal, class S>
using DefaultDenseMatrix = MirroredMatrix<S>;

template <class S, class DM>
struct DenseMatTraits {
  static Teuchos::RCP<DM> Create(int rows, int cols) { return Teuchos::rcp(new DM(rows, cols)); }
  static int GetNumRows(const DM& a) { return a.numRows(); }
  static int GetNumCols(const DM& a) { return a.numCols(); }
  static int GetStride(const DM& a) { return a.on_host.stride(); }
  static S* GetRawHostPtr(DM& a) { return a.on_host.values(); }
  static void Reshape(DM& a, int rows, int cols, bool /*zeros*/) { a.shape(rows, cols); }
  static void SyncDeviceToHost(DM& a) {
    a.on_host.shape(a.numRows(), a.numCols());
    a.on_host.assign(a);
  }
  static void SyncHostToDevice(DM& a) { a.assign(a.on_host); }
};

}  // namespace Belos
