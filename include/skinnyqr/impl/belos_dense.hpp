// Belos's small dense matrices, of whichever type, as Teuchos matrices on the host.
#pragma once

#include <skinnyqr/impl/belos_types.hpp>
#include <type_traits>
#include <vector>

namespace skinnyqr::impl {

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
/// For a type that may have a copy on the device, such as Kokkos::DualView.
template <class S, class DM>
class DenseOnHost {
  using Traits = Belos::DenseMatTraits<S, DM>;
  using Dense = Teuchos::SerialDenseMatrix<int, S>;

 public:
  static Teuchos::RCP<DM> create(int rows, int cols) { return Traits::Create(rows, cols); }

  /// A view of the leading rows x cols of the host's copy, or null for null. A matrix that is too
  /// small is reshaped.
  Teuchos::RCP<Dense> borrow(const Teuchos::RCP<DM>& a, int rows, int cols) {
    if (a.is_null()) return Teuchos::null;
    if (Traits::GetNumRows(*a) < rows || Traits::GetNumCols(*a) < cols)
      Traits::Reshape(*a, rows, cols, true);
    Traits::SyncDeviceToHost(*a);
    borrowed_.push_back(a);
    return Teuchos::rcp(
        new Dense(Teuchos::View, Traits::GetRawHostPtr(*a), Traits::GetStride(*a), rows, cols));
  }

  /// Brings what was written to the device.
  void give_back() {
    for (const auto& a : borrowed_) {
      // Views of one matrix share their flags, so the last transfer has cleared this one's.
      (void)Traits::GetRawHostPtr(*a);
      Traits::SyncHostToDevice(*a);
    }
  }

 private:
  std::vector<Teuchos::RCP<DM>> borrowed_;
};
#endif

}  // namespace skinnyqr::impl
