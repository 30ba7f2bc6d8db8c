// Checks at compile time that a View has a type that the calls accept, and converts it to a
// MatrixRef.
#pragma once

#include <Kokkos_Core.hpp>
#include <skinnyqr/impl/tasks.hpp>

#include <type_traits>

namespace skinnyqr::impl {

/// The scalar type that the compiled library uses for T: std::complex in place of Kokkos::complex.
template <class T>
struct Canonical {
  using type = T;
};
template <class T>
struct Canonical<Kokkos::complex<T>> {
  using type = std::complex<T>;
};

template <class T>
inline constexpr bool is_scalar = std::is_same_v<Real<T>, float> || std::is_same_v<Real<T>, double>;

template <class View>
struct ScalarOfView {
  static_assert(Kokkos::is_view<View>::value,
                "skinnyqr: matrices and vectors must be Kokkos Views");
  using type = typename Canonical<typename View::non_const_value_type>::type;
  static_assert(is_scalar<type>,
                "skinnyqr: the scalar type must be float, double, or a complex of either");
};
template <class View>
using ScalarOf = typename ScalarOfView<View>::type;

/// Converts a View of the given rank. T is const for an argument that is only read.
template <class T, int Rank, class View>
MatrixRef<T> convert(const View& view) {
  using Layout = typename View::array_layout;
  if constexpr (std::is_same_v<T, int>) {
    static_assert(std::is_same_v<typename View::non_const_value_type, int>,
                  "skinnyqr: permutation must be a View of int");
  } else {
    static_assert(std::is_same_v<ScalarOf<View>, std::remove_const_t<T>>,
                  "skinnyqr: all matrices of a call must have one scalar type, and sigma, weights, "
                  "residual_norms and standard_errors its real type");
  }
  static_assert(std::is_const_v<T> || !std::is_const_v<typename View::value_type>,
                "skinnyqr: a View that is written must not be const");
  static_assert(int(View::rank) == Rank,
                "skinnyqr: matrices and standard_errors must be rank-2 Views, and sigma, weights, "
                "residual_norms, means, tau and permutation rank-1");
  static_assert(std::is_same_v<Layout, Kokkos::LayoutLeft> ||
                    std::is_same_v<Layout, Kokkos::LayoutRight> ||
                    std::is_same_v<Layout, Kokkos::LayoutStride>,
                "skinnyqr: the layout must be LayoutLeft, LayoutRight or LayoutStride");
  constexpr bool on_host =
      Kokkos::SpaceAccessibility<Kokkos::HostSpace, typename View::memory_space>::accessible;
  MatrixRef<T> ref{reinterpret_cast<T*>(view.data()),
                   Index(view.extent(0)),
                   1,
                   Index(view.stride(0)),
                   0,
                   on_host};
  ref.col_stride = ref.rows * ref.row_stride;
  if constexpr (Rank == 2) {
    ref.cols = Index(view.extent(1));
    ref.col_stride = Index(view.stride(1));
  }
  return ref;
}

template <class Space, class View>
inline constexpr bool reaches =
    Kokkos::SpaceAccessibility<Space, typename View::memory_space>::accessible;

/// Converts an argument with m rows, which the kernels access in place.
template <class T, class Space, int Rank = 2, class View>
MatrixRef<T> tall(const View& view) {
  static_assert(reaches<Space, View>,
                "skinnyqr: a tall View must be in memory that the execution space can access");
  return convert<T, Rank>(view);
}

/// Converts an argument whose size does not depend on m, and which may therefore be on the host.
template <class T, class Space, int Rank = 2, class View>
MatrixRef<T> small(const View& view) {
  static_assert(reaches<Space, View> || reaches<Kokkos::HostSpace, View>,
                "skinnyqr: a small View must be in the execution space's memory or on the host");
  return convert<T, Rank>(view);
}

template <class Scalar, class Space, class Weights>
std::optional<MatrixRef<const Real<Scalar>>> optional_weights(
    [[maybe_unused]] const Weights& weights) {
  if constexpr (std::is_same_v<Weights, None>) {
    return std::nullopt;
  } else {
    return tall<const Real<Scalar>, Space, 1>(weights);
  }
}

template <class T, class Space, int Rank = 2, class View>
std::optional<MatrixRef<T>> optional_small([[maybe_unused]] const View& view) {
  if constexpr (std::is_same_v<View, None>) {
    return std::nullopt;
  } else {
    return small<T, Space, Rank>(view);
  }
}

template <class Scalar, class Space, class Solution, class Norms, class Factor, class Errors>
LeastSquaresOutputs<Scalar> least_squares_outputs(const Solution& solution, const Norms& norms,
                                                  const Factor& r, const Errors& errors) {
  return {small<Scalar, Space>(solution), small<Real<Scalar>, Space, 1>(norms),
          optional_small<Scalar, Space>(r), optional_small<Real<Scalar>, Space>(errors)};
}

/// The return type of least squares: Result if the argument for standard errors is None, and
/// otherwise Fit.
template <class Errors>
using FitOrResult = std::conditional_t<std::is_same_v<std::decay_t<Errors>, None>, Result, Fit>;

}  // namespace skinnyqr::impl
