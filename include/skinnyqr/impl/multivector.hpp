// Converts Tpetra multivectors, Teuchos matrices and std::vectors to Kokkos Views.
#pragma once

#include <Teuchos_SerialDenseMatrix.hpp>
#include <Tpetra_MultiVector.hpp>
#include <Tpetra_Vector.hpp>
#include <skinnyqr/skinnyqr.hpp>
#include <vector>

namespace skinnyqr::impl {

template <class S, class L, class G, class N>
std::true_type derives_from_multivector(const Tpetra::MultiVector<S, L, G, N>*);

template <class MV>
inline constexpr bool
    has_own_calls<MV, std::void_t<decltype(derives_from_multivector(std::declval<const MV*>()))>> =
        true;

/// Returns a view of x, or a copy if x does not have constant stride. Tpetra may make that copy on
/// the host, which it refuses to do while a device View is alive. Therefore call this function for
/// all arguments before taking a View of any.
template <class S, class L, class G, class N>
Tpetra::MultiVector<S, L, G, N> evenly_spaced(const Tpetra::MultiVector<S, L, G, N>& x) {
  return {x, x.isConstantStride() ? Teuchos::View : Teuchos::Copy};
}

/// Returns body(evenly_spaced(x)). If body worked on a copy, the copy is then written back to x.
template <class S, class L, class G, class N, class Body>
Result update(Tpetra::MultiVector<S, L, G, N>& x, const Body& body) {
  auto even = evenly_spaced(x);
  const Result result = body(even);
  if (!x.isConstantStride()) Tpetra::deep_copy(x, even);
  return result;
}

template <class MV>
auto rows_to_read(const MV& even) {
  return even.getLocalViewDevice(Tpetra::Access::ReadOnly);
}

template <class MV>
auto rows_to_write(MV& even) {
  return even.getLocalViewDevice(Tpetra::Access::ReadWrite);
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

inline None view_of(None /*left_out*/, std::size_t /*size*/ = 0) { return {}; }

inline None weights_of(const char* /*routine*/, None /*left_out*/) { return {}; }

/// Returns the single column of `weights` as a rank-1 View. If the column had to be copied, the
/// View keeps the copy alive.
template <class MV>
auto weights_of(const char* routine, const MV& weights) {
  if (weights.getNumVectors() != 1) {
    throw std::invalid_argument(std::string("skinnyqr::") + routine + ": weights has " +
                                std::to_string(weights.getNumVectors()) +
                                " columns, but must have 1");
  }
  return Kokkos::subview(rows_to_read(evenly_spaced(weights)), Kokkos::ALL, 0);
}

/// Throws Error unless the status is `ok`, for Trilinos interfaces that cannot return a status.
template <class Error = std::runtime_error>
void require_ok(const char* routine, const Result& result) {
  if (result.status == Status::ok) return;
  throw Error(std::string("skinnyqr::") + routine + " ended with status " +
              to_string(result.status));
}

}  // namespace skinnyqr::impl
