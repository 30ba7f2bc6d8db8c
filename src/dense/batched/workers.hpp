// One interface to Kokkos-Kernels' batched GEMM, TRSM and LU, for a team or for a single thread, so
// that the functors of DeviceDense are written once. In a team every operation ends with a barrier,
// so the next may read what any thread wrote.
#pragma once

#include <KokkosBatched_Gemm_Decl.hpp>
#include <KokkosBatched_Gemm_Serial_Impl.hpp>
#include <KokkosBatched_Gemm_Team_Impl.hpp>
#include <KokkosBatched_LU_Decl.hpp>
#include <KokkosBatched_LU_Serial_Impl.hpp>
#include <KokkosBatched_LU_Team_Impl.hpp>
#include <KokkosBatched_Trsm_Decl.hpp>
#include <KokkosBatched_Trsm_Serial_Impl.hpp>
#include <KokkosBatched_Trsm_Team_Impl.hpp>

#include "dense/batched/packed.hpp"

namespace skinnyqr::impl::batched {

/// Replaces the team member type when one thread does all the work.
struct OneThread {};

template <class Scalar, class Memory, class Member>
class Workers {
 public:
  using Matrix = Packed<Scalar>;
  using Value = typename Matrix::Value;

  SKINNYQR_INLINE explicit Workers(const Member& member) : member_(member) {}

  /// A team barrier, so that every thread finishes reading what the next operation will overwrite.
  SKINNYQR_INLINE void wait() const {
    if constexpr (!alone) member_.team_barrier();
  }

  template <class Body>
  SKINNYQR_INLINE void for_each(int count, const Body& body) const {
    if constexpr (alone) {
      for (int i = 0; i < count; ++i) body(i);
    } else {
      Kokkos::parallel_for(Kokkos::TeamThreadRange(member_, count), body);
    }
    wait();
  }
  template <class Body>
  SKINNYQR_INLINE void for_entries(const Matrix& a, const Body& body) const {
    if constexpr (alone) {
      for (int i = 0; i < a.rows; ++i) for_each(a.cols, [&](int j) { body(i, j); });
    } else {
      for_each(a.rows * a.cols, [&](int at) { body(at / a.cols, at % a.cols); });
    }
  }
  SKINNYQR_INLINE void copy(const Matrix& to, const Matrix& from) const {
    for_each(to.rows * to.cols, [&](int at) { to.data[at] = from.data[at]; });
  }

  /// c <- alpha a b + beta c, with a transposed if Form says so.
  template <class Form = KokkosBatched::Trans::NoTranspose>
  SKINNYQR_INLINE void multiply(const Matrix& a, const Matrix& b, const Matrix& c, int alpha = 1,
                                int beta = 0) const {
    using Plain = KokkosBatched::Trans::NoTranspose;
    using Algorithm = KokkosBatched::Algo::Gemm::Unblocked;
    const auto left = Value(Real<Scalar>(alpha)), right = Value(Real<Scalar>(beta));
    if constexpr (alone) {
      KokkosBatched::SerialGemm<Form, Plain, Algorithm>::invoke(left, view(a), view(b), right,
                                                                view(c));
    } else {
      KokkosBatched::TeamGemm<Member, Form, Plain, Algorithm>::invoke(member_, left, view(a),
                                                                      view(b), right, view(c));
    }
    wait();
  }

  /// b <- b r^-1, for an upper triangular r.
  SKINNYQR_INLINE void divide(const Matrix& b, const Matrix& r) const {
    using Right = KokkosBatched::Side::Right;
    using Upper = KokkosBatched::Uplo::Upper;
    using Plain = KokkosBatched::Trans::NoTranspose;
    using General = KokkosBatched::Diag::NonUnit;
    using Algorithm = KokkosBatched::Algo::Trsm::Unblocked;
    if constexpr (alone) {
      KokkosBatched::SerialTrsm<Right, Upper, Plain, General, Algorithm>::invoke(Value(1), view(r),
                                                                                 view(b));
    } else {
      KokkosBatched::TeamTrsm<Member, Right, Upper, Plain, General, Algorithm>::invoke(
          member_, Value(1), view(r), view(b));
    }
    wait();
  }

  /// lu <- the LU factors, without pivoting, of g + shift diag(squares). Returns whether that
  /// matrix is positive definite. With a negative shift, this tests a lower bound on eigenvalues.
  SKINNYQR_INLINE bool eliminate(const Matrix& g, Real<Scalar> shift, const Matrix& squares,
                                 const Matrix& lu) const {
    using Algorithm = KokkosBatched::Algo::LU::Unblocked;
    for_entries(lu, [&](int i, int j) {
      lu(i, j) = i == j ? Value(g(i, i) + shift * squares.real(i, i)) : g(i, j);
    });
    if constexpr (alone) {
      KokkosBatched::SerialLU<Algorithm>::invoke(view(lu));
    } else {
      KokkosBatched::TeamLU<Member, Algorithm>::invoke(member_, view(lu));
    }
    wait();
    bool definite = true;
    for (int i = 0; i < lu.rows; ++i) definite &= lu.real(i, i) > 0;
    wait();
    return definite;
  }

  /// Implements DeviceDense::cholesky. Kokkos-Kernels has no Cholesky factorization, but G = L U
  /// gives R = diag(U)^(-1/2) U. A pivot that is not positive gives a row of NaN.
  SKINNYQR_INLINE void cholesky(const Matrix& g, Real<Scalar> shift, const Matrix& r,
                                int rows) const {
    (void)eliminate(g, shift, g, r);
    for_each(r.rows, [&](int i) {
      const Real<Scalar> pivot = i < rows ? r.real(i, i) : 1;
      const Real<Scalar> root = pivot > 0 ? square_root(pivot) : Real<Scalar>(Matrix::not_a_number);
      for (int j = 0; j < r.cols; ++j)
        r(i, j) = j < i || i >= rows ? Value(0) : Value(r(i, j) * (1 / root));
      r(i, i) = root;
    });
  }

 private:
  static constexpr bool alone = std::is_same_v<Member, OneThread>;

  /// Wraps `a` in a View at the point of use. The functors hold no View, since SYCL would then pass
  /// them through buffers that Kokkos allocates.
  SKINNYQR_INLINE static auto view(const Matrix& a) {
    using Unmanaged = Kokkos::MemoryTraits<Kokkos::Unmanaged>;
    return Kokkos::View<Value**, Kokkos::LayoutRight, Memory, Unmanaged>(a.data, a.rows, a.cols);
  }

  const Member& member_;
};

}  // namespace skinnyqr::impl::batched
