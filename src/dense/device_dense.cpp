#include "dense/device_dense.hpp"

#include <limits>
#include <utility>

#include "portability/floating_point.hpp"
#include "portability/kokkos.hpp"
#include "portability/scalars.hpp"
#include "tuning/tile_shape.hpp"

#ifdef SKINNYQR_HAVE_KOKKOS_KERNELS
#include <KokkosBatched_Gemm_Decl.hpp>
#include <KokkosBatched_Gemm_Serial_Impl.hpp>
#include <KokkosBatched_Gemm_Team_Impl.hpp>
#include <KokkosBatched_LU_Decl.hpp>
#include <KokkosBatched_LU_Serial_Impl.hpp>
#include <KokkosBatched_LU_Team_Impl.hpp>
#endif

namespace skinnyqr::impl {

#ifdef SKINNYQR_HAVE_KOKKOS_KERNELS

template <class Scalar, class Space>
struct SmallViews {
  using Value = std::conditional_t<is_complex<Scalar>, Kokkos::complex<Real<Scalar>>, Scalar>;
  using View = Kokkos::View<Value**, Kokkos::LayoutRight, typename Space::memory_space,
                            Kokkos::MemoryTraits<Kokkos::Unmanaged>>;
  using Team = typename Kokkos::TeamPolicy<Space>::member_type;

  /// The functors hold no View, since SYCL would pass them through buffers that Kokkos allocates.
  KOKKOS_INLINE_FUNCTION static View of(const MatrixRef<Scalar>& a) {
    return View(reinterpret_cast<Value*>(a.data), a.rows, a.cols);
  }
  KOKKOS_INLINE_FUNCTION static Real<Scalar> real(const Value& x) {
    if constexpr (is_complex<Scalar>) {
      return x.real();
    } else {
      return x;
    }
  }
};

/// Kokkos-Kernels has no Cholesky factorization, but LU without pivoting gives G = L U, and then
/// R = diag(U)^(-1/2) U.
template <class Scalar, class Space>
struct SmallCholesky {
  using Views = SmallViews<Scalar, Space>;
  using Value = typename Views::Value;
  using Algorithm = KokkosBatched::Algo::LU::Unblocked;
  static constexpr Real<Scalar> not_a_number = std::numeric_limits<Real<Scalar>>::quiet_NaN();
  MatrixRef<Scalar> gram, factor;
  int rows;
  Real<Scalar> shift;

  KOKKOS_INLINE_FUNCTION void copy_and_shift(int i) const {
    const auto g = Views::of(gram), r = Views::of(factor);
    for (int j = 0; j < int(gram.rows); ++j) r(i, j) = g(i, j);
    r(i, i) += shift * Views::real(g(i, i));
  }
  KOKKOS_INLINE_FUNCTION void divide_by_root(int i) const {
    const auto r = Views::of(factor);
    const Real<Scalar> pivot = i < rows ? Views::real(r(i, i)) : 1;
    const Real<Scalar> root = pivot > 0 ? square_root(pivot) : Real<Scalar>(not_a_number);
    for (int j = 0; j < int(gram.rows); ++j)
      r(i, j) = j < i || i >= rows ? Value(0) : Value(r(i, j) * (1 / root));
    r(i, i) = root;
  }

  KOKKOS_INLINE_FUNCTION void operator()(const typename Views::Team& team) const {
    const int n = int(gram.rows);
    Kokkos::parallel_for(Kokkos::TeamThreadRange(team, n), [&](int i) { copy_and_shift(i); });
    team.team_barrier();
    KokkosBatched::TeamLU<typename Views::Team, Algorithm>::invoke(team, Views::of(factor));
    team.team_barrier();
    Kokkos::parallel_for(Kokkos::TeamThreadRange(team, n), [&](int i) { divide_by_root(i); });
  }
  void without_a_team() const {
    for (int i = 0; i < int(gram.rows); ++i) copy_and_shift(i);
    KokkosBatched::SerialLU<Algorithm>::invoke(Views::of(factor));
    for (int i = 0; i < int(gram.rows); ++i) divide_by_root(i);
  }
};

template <class Scalar, class Space>
struct SmallProduct {
  using Views = SmallViews<Scalar, Space>;
  using Value = typename Views::Value;
  using Plain = KokkosBatched::Trans::NoTranspose;
  using Algorithm = KokkosBatched::Algo::Gemm::Unblocked;
  MatrixRef<Scalar> a, b, c;

  KOKKOS_INLINE_FUNCTION void operator()(const typename Views::Team& team) const {
    KokkosBatched::TeamGemm<typename Views::Team, Plain, Plain, Algorithm>::invoke(
        team, Value(1), Views::of(a), Views::of(b), Value(0), Views::of(c));
  }
  void without_a_team() const {
    KokkosBatched::SerialGemm<Plain, Plain, Algorithm>::invoke(Value(1), Views::of(a), Views::of(b),
                                                               Value(0), Views::of(c));
  }
};

template <class Scalar, class Space>
class KokkosKernelsDense final : public DeviceDense<Scalar> {
 public:
  explicit KokkosKernelsDense(Space space) : space_(std::move(space)) {}

  void cholesky(MatrixRef<Scalar> g, int rows, Real<Scalar> shift, MatrixRef<Scalar> r) override {
    run("skinnyqr::chol", SmallCholesky<Scalar, Space>{g, r, rows, shift});
  }
  void multiply(MatrixRef<Scalar> a, MatrixRef<Scalar> b, MatrixRef<Scalar> c) override {
    run("skinnyqr::gemm", SmallProduct<Scalar, Space>{a, b, c});
  }

 private:
  template <class Kernel>
  void run(const char* label, const Kernel& kernel) const {
    using Policy = Kokkos::TeamPolicy<Space, Kokkos::LaunchBounds<max_gpu_team, 1>>;
    if constexpr (!is_host_space<Space>) {
      Kokkos::parallel_for(label, Policy(space_, 1, max_gpu_team, 1), kernel);
    } else if (kokkos_serves_this_thread<Space>()) {
      Kokkos::parallel_for(label, Policy(space_, 1, 1, 1),
                           WithDefaultFloatingPoint<Kernel>{kernel});
    } else {
      kernel.without_a_team();
    }
  }

  Space space_;
};
#endif

template <class Scalar, class Space>
std::unique_ptr<DeviceDense<Scalar>> make_device_dense([[maybe_unused]] const Space& space) {
#ifdef SKINNYQR_HAVE_KOKKOS_KERNELS
  return std::make_unique<KokkosKernelsDense<Scalar, Space>>(space);
#else
  return nullptr;
#endif
}

// NOLINTBEGIN(bugprone-macro-parentheses): the arguments are types.
#define SKINNYQR_DENSE(Space, Scalar) \
  template std::unique_ptr<DeviceDense<Scalar>> make_device_dense<Scalar, Space>(const Space&);
#define SKINNYQR_DENSE_IN_EACH_SPACE(Scalar) SKINNYQR_FOR_EACH_SPACE(SKINNYQR_DENSE, Scalar)
SKINNYQR_FOR_EACH_SCALAR(SKINNYQR_DENSE_IN_EACH_SPACE)
// NOLINTEND(bugprone-macro-parentheses)

}  // namespace skinnyqr::impl
