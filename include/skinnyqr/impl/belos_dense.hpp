// Presents Belos's small dense matrices, whatever their type DM, as Teuchos matrices on the host.
#pragma once

#include <skinnyqr/impl/belos_types.hpp>
#include <type_traits>
#include <vector>

namespace skinnyqr::impl {

/// borrow() returns a host view of a matrix, and give_back() makes what was written through such
/// views visible to Belos. For Teuchos's own matrices neither has anything to do.
template <class S, class DM>
class DenseOnHost;

template <class S>
class DenseOnHost<S, Teuchos::SerialDenseMatrix<int, S>> {
  using Pointer = Teuchos::RCP<Teuchos::SerialDenseMatrix<int, S>>;

 public:
  static Pointer create(int rows, int cols) {
    return Teuchos::rcp(new Teuchos::SerialDenseMatrix<int, S>(rows, cols));
  }
  Pointer borrow(const Pointer& a, int /*rows*/, int /*cols*/) { return a; }
  void give_back() {}
};

#ifdef SKINNYQR_IMPL_BELOS_HAS_DM
/// The general case: a matrix type that may also have a copy on the device, such as
/// Kokkos::DualView.
template <class S, class DM>
class DenseOnHost {
  using Traits = Belos::DenseMatTraits<S, DM>;
  using Dense = Teuchos::SerialDenseMatrix<int, S>;

 public:
  static Teuchos::RCP<DM> create(int rows, int cols) { return Traits::Create(rows, cols); }

  /// Returns a view of the leading rows x cols block of the host copy, or null if `a` is null. A
  /// matrix that is too small is reshaped first.
  Teuchos::RCP<Dense> borrow(const Teuchos::RCP<DM>& a, int rows, int cols) {
    if (a.is_null()) return Teuchos::null;
    if (Traits::GetNumRows(*a) < rows || Traits::GetNumCols(*a) < cols)
      Traits::Reshape(*a, rows, cols, true);
    Traits::SyncDeviceToHost(*a);
    borrowed_.push_back(a);
    return Teuchos::rcp(
        new Dense(Teuchos::View, Traits::GetRawHostPtr(*a), Traits::GetStride(*a), rows, cols));
  }

  /// Copies every borrowed matrix from the host to the device.
  void give_back() {
    for (const auto& a : borrowed_) {
      // Views of one matrix share its "modified" flags, which the previous copy may have cleared.
      // Asking for the host pointer marks the host copy as modified again.
      (void)Traits::GetRawHostPtr(*a);
      Traits::SyncHostToDevice(*a);
    }
  }

 private:
  std::vector<Teuchos::RCP<DM>> borrowed_;
};
#endif

}  // namespace skinnyqr::impl
