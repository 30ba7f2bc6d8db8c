/// @file
/// The calls on Tpetra multivectors that build an orthonormal basis, or that multiply by one.
///
/// Each call has one overload that takes a skinnyqr::TpetraPlan and one that does not. tpetra.hpp
/// gives the rules for the arguments.
#pragma once

#include <cstring>
#include <skinnyqr/impl/multivector.hpp>
#include <skinnyqr/tpetra/plan.hpp>

namespace skinnyqr {
namespace impl {

/// Implements orthonormalize, orthonormalize_against and project for multivectors. Each of v, c, r
/// and permutation is a pointer, or nullptr if the call has no such argument.
template <class Plan, class Basis, class MV, class Coefficients, class Triangle, class Order,
          class M>
Result orthonormalize_multivector(const char* name, const Plan& plan, [[maybe_unused]] Basis v,
                                  MV& x, [[maybe_unused]] Coefficients c,
                                  [[maybe_unused]] Triangle r, [[maybe_unused]] Order permutation,
                                  const Options& options, [[maybe_unused]] const M& m) {
  using Scalar = typename Canonical<typename MV::scalar_type>::type;
  const Region region(name);
  const char* const routine = name + std::strlen("skinnyqr::");
  BlockProblem<Scalar> problem;
  std::optional<MV> basis, image;
  if constexpr (std::is_pointer_v<Basis>) {
    basis.emplace(evenly_spaced(*v));
    problem.c = convert<Scalar, 2>(view_of(*c));
  }
  if constexpr (std::is_pointer_v<Triangle>) problem.r = convert<Scalar, 2>(view_of(*r));
  if constexpr (std::is_pointer_v<Order>)
    problem.permutation = convert<int, 1>(view_of(*permutation, x.getNumVectors()));

  const auto solve = [&](MV& block) {
    MatrixRef<const Scalar> rows_of_basis;
    // Only raw pointers are kept. While a View is alive, Tpetra would refuse some of the Views that
    // the user's operator asks for.
    const auto take_views = [&] {
      if (basis) rows_of_basis = convert<const Scalar, 2>(rows_to_read(*basis));
      problem.x = convert<Scalar, 2>(rows_to_write(block));
      if (image) problem.metric->mx = convert<Scalar, 2>(rows_to_write(*image));
    };
    if constexpr (!std::is_same_v<M, None>) {
      problem.metric = {{}, true, Image::exact, nullptr, [&] {
                          m.apply(std::as_const(block), *image);
                          take_views();
                        }};
    }
    take_views();
    problem.bases = &rows_of_basis;
    problem.basis_count = basis ? 1 : 0;
    return tasks::orthonormalize<Scalar>(kept(plan).context_of(x), routine, problem, options);
  };
  if constexpr (std::is_same_v<M, None>) {
    return update(x, solve);
  } else {
    MV given(m.image, Teuchos::View);
    return update(given, [&](MV& even) {
      image.emplace(even);
      return update(x, solve);
    });
  }
}

}  // namespace impl

/// Replaces the multivector X by the Q of X = Q R, and computes R.
///
/// Collective. Passes over X: two if X is well conditioned, and otherwise more.
///
/// @param plan Holds the workspace.
/// @param[in,out] x The m x n multivector X, with m >= n. It receives Q.
/// @param[out] r Receives the n x n upper triangular R.
/// @param options A `method` other than `automatic` computes the first triangular factor.
/// @param m An InnerProduct on multivectors, or None for the Euclidean one.
/// @return The status and matrix rank, as from the overload for Views in orthonormalize.hpp.
template <class S, class L, class G, class N, class I, class M = None>
Result orthonormalize(const TpetraPlan<S, N>& plan, Tpetra::MultiVector<S, L, G, N>& x,
                      Teuchos::SerialDenseMatrix<I, S>& r, const Options& options = {},
                      const M& m = {}) {
  return impl::orthonormalize_multivector("skinnyqr::orthonormalize", plan, nullptr, x, nullptr, &r,
                                          nullptr, options, m);
}
/// Replaces the m x n multivector X by the Q of X = Q R, and computes the n x n R.
///
/// Collective, with temporary workspace. The overload that takes a TpetraPlan describes the
/// arguments, the result and the passes.
template <class S, class L, class G, class N, class I, class M = None>
Result orthonormalize(Tpetra::MultiVector<S, L, G, N>& x, Teuchos::SerialDenseMatrix<I, S>& r,
                      const Options& options = {}, const M& m = {}) {
  return orthonormalize(TpetraPlan<S, N>(), x, r, options, m);
}

/// Replaces the multivector X by the Q of X P = Q R, and computes R and the column permutation P.
///
/// Collective. Passes over X: two if X is well conditioned, and otherwise more.
///
/// @param plan Holds the workspace.
/// @param[in,out] x The m x n multivector X, with m >= n. It receives Q.
/// @param[out] r Receives the n x n upper triangular R.
/// @param[out] permutation Receives n indices, counted from 0: column j of X P is column
///   `permutation[j]` of X.
/// @param options A `method` other than `automatic` computes the first triangular factor.
/// @param m An InnerProduct on multivectors, or None for the Euclidean one.
/// @return The status and matrix rank, as from the overload for Views in orthonormalize.hpp.
template <class S, class L, class G, class N, class I, class M = None>
Result orthonormalize(const TpetraPlan<S, N>& plan, Tpetra::MultiVector<S, L, G, N>& x,
                      Teuchos::SerialDenseMatrix<I, S>& r, std::vector<int>& permutation,
                      const Options& options = {}, const M& m = {}) {
  return impl::orthonormalize_multivector("skinnyqr::orthonormalize", plan, nullptr, x, nullptr, &r,
                                          &permutation, options, m);
}
/// Replaces the m x n multivector X by the Q of X P = Q R, and computes the n x n R and the column
/// permutation P.
///
/// Collective, with temporary workspace. The overload that takes a TpetraPlan describes the
/// arguments, the result and the passes.
template <class S, class L, class G, class N, class I, class M = None>
Result orthonormalize(Tpetra::MultiVector<S, L, G, N>& x, Teuchos::SerialDenseMatrix<I, S>& r,
                      std::vector<int>& permutation, const Options& options = {}, const M& m = {}) {
  return orthonormalize(TpetraPlan<S, N>(), x, r, permutation, options, m);
}

/// Orthonormalizes the multivector X against a basis V, so that X = V C + Q R and V^H Q = 0.
///
/// Collective. Passes over V and X: two or more, and three for a typical Krylov block.
///
/// @param plan Holds the workspace.
/// @param[in] v The m x k basis V. Its columns must be orthonormal, which is not checked.
/// @param[in,out] x The m x n block X, with m >= k + n. It receives Q.
/// @param[out] c Receives the k x n coefficients C.
/// @param[out] r Receives the n x n upper triangular R.
/// @param options `rank_tolerance` decides the matrix rank.
/// @param m An InnerProduct on multivectors, or None for the Euclidean one.
/// @return The status and matrix rank, as from the overload for Views in orthonormalize.hpp.
template <class S, class L, class G, class N, class I, class M = None>
Result orthonormalize_against(const TpetraPlan<S, N>& plan,
                              const Tpetra::MultiVector<S, L, G, N>& v,
                              Tpetra::MultiVector<S, L, G, N>& x,
                              Teuchos::SerialDenseMatrix<I, S>& c,
                              Teuchos::SerialDenseMatrix<I, S>& r, const Options& options = {},
                              const M& m = {}) {
  return impl::orthonormalize_multivector("skinnyqr::orthonormalize_against", plan, &v, x, &c, &r,
                                          nullptr, options, m);
}
/// Replaces the m x n multivector X by the Q of X = V C + Q R, for an orthonormal m x k basis V.
///
/// Collective, with temporary workspace. The overload that takes a TpetraPlan describes the
/// arguments, the result and the passes.
template <class S, class L, class G, class N, class I, class M = None>
Result orthonormalize_against(const Tpetra::MultiVector<S, L, G, N>& v,
                              Tpetra::MultiVector<S, L, G, N>& x,
                              Teuchos::SerialDenseMatrix<I, S>& c,
                              Teuchos::SerialDenseMatrix<I, S>& r, const Options& options = {},
                              const M& m = {}) {
  return orthonormalize_against(TpetraPlan<S, N>(), v, x, c, r, options, m);
}

/// Orthonormalizes the multivector X against a basis V with column pivoting, so that X P =
/// V C + Q R and V^H Q = 0.
///
/// Collective. Passes over V and X: at most one more than without a permutation.
///
/// @param plan Holds the workspace.
/// @param[in] v The m x k basis V. Its columns must be orthonormal, which is not checked.
/// @param[in,out] x The m x n block X, with m >= k + n. It receives Q.
/// @param[out] c Receives the k x n coefficients C.
/// @param[out] r Receives the n x n upper triangular R.
/// @param[out] permutation Receives n indices, counted from 0: column j of X P is column
///   `permutation[j]` of X.
/// @param options `rank_tolerance` decides the matrix rank.
/// @param m An InnerProduct on multivectors, or None for the Euclidean one.
/// @return The status and matrix rank, as from the overload for Views in orthonormalize.hpp.
template <class S, class L, class G, class N, class I, class M = None>
Result orthonormalize_against(const TpetraPlan<S, N>& plan,
                              const Tpetra::MultiVector<S, L, G, N>& v,
                              Tpetra::MultiVector<S, L, G, N>& x,
                              Teuchos::SerialDenseMatrix<I, S>& c,
                              Teuchos::SerialDenseMatrix<I, S>& r, std::vector<int>& permutation,
                              const Options& options = {}, const M& m = {}) {
  return impl::orthonormalize_multivector("skinnyqr::orthonormalize_against", plan, &v, x, &c, &r,
                                          &permutation, options, m);
}
/// Replaces the m x n multivector X by the Q of X P = V C + Q R, for an orthonormal m x k basis V
/// and a column permutation P.
///
/// Collective, with temporary workspace. The overload that takes a TpetraPlan describes the
/// arguments, the result and the passes.
template <class S, class L, class G, class N, class I, class M = None>
Result orthonormalize_against(const Tpetra::MultiVector<S, L, G, N>& v,
                              Tpetra::MultiVector<S, L, G, N>& x,
                              Teuchos::SerialDenseMatrix<I, S>& c,
                              Teuchos::SerialDenseMatrix<I, S>& r, std::vector<int>& permutation,
                              const Options& options = {}, const M& m = {}) {
  return orthonormalize_against(TpetraPlan<S, N>(), v, x, c, r, permutation, options, m);
}

/// Replaces the multivector X by X - V C, which is orthogonal to the basis V.
///
/// Collective. Passes over V and X: three.
///
/// @param plan Holds the workspace.
/// @param[in] v The m x k basis V. Its columns must be orthonormal, which is not checked.
/// @param[in,out] x The m x n multivector X. It receives X - V C.
/// @param[out] c Receives the k x n coefficients C.
/// @param options Only `tuning` is used.
/// @param m An InnerProduct on multivectors, or None for the Euclidean one.
/// @return The status, as from the overload for Views in orthonormalize.hpp.
template <class S, class L, class G, class N, class I, class M = None>
Result project(const TpetraPlan<S, N>& plan, const Tpetra::MultiVector<S, L, G, N>& v,
               Tpetra::MultiVector<S, L, G, N>& x, Teuchos::SerialDenseMatrix<I, S>& c,
               const Options& options = {}, const M& m = {}) {
  return impl::orthonormalize_multivector("skinnyqr::project", plan, &v, x, &c, nullptr, nullptr,
                                          options, m);
}
/// Replaces the m x n multivector X by X - V C, which is orthogonal to the orthonormal m x k basis
/// V.
///
/// Collective, with temporary workspace. The overload that takes a TpetraPlan describes the
/// arguments, the result and the passes.
template <class S, class L, class G, class N, class I, class M = None>
Result project(const Tpetra::MultiVector<S, L, G, N>& v, Tpetra::MultiVector<S, L, G, N>& x,
               Teuchos::SerialDenseMatrix<I, S>& c, const Options& options = {}, const M& m = {}) {
  return project(TpetraPlan<S, N>(), v, x, c, options, m);
}

/// Computes Y = X B for multivectors X and Y.
///
/// Collective. Passes over X: one.
///
/// @param plan Holds the workspace.
/// @param[in] x The m x k multivector X.
/// @param[in] b The k x n matrix B.
/// @param[out] y Receives the m x n Y. It may view the leading columns of `x`.
/// @param options Only `tuning` is used.
/// @return The status, as from the overload for Views in products.hpp.
template <class S, class L, class G, class N, class I>
Result multiply(const TpetraPlan<S, N>& plan, const Tpetra::MultiVector<S, L, G, N>& x,
                const Teuchos::SerialDenseMatrix<I, S>& b, Tpetra::MultiVector<S, L, G, N>& y,
                const Options& options = {}) {
  const auto input = impl::evenly_spaced(x);
  return impl::update(y, [&](auto& even) {
    return multiply(impl::kept(plan).of(x), impl::rows_to_read(input), impl::view_of(b),
                    impl::rows_to_write(even), options);
  });
}
/// Computes the m x n multivector Y = X B, for an m x k multivector X.
///
/// Collective, with temporary workspace. The overload that takes a TpetraPlan describes the
/// arguments, the result and the passes.
template <class S, class L, class G, class N, class I>
Result multiply(const Tpetra::MultiVector<S, L, G, N>& x, const Teuchos::SerialDenseMatrix<I, S>& b,
                Tpetra::MultiVector<S, L, G, N>& y, const Options& options = {}) {
  return multiply(TpetraPlan<S, N>(), x, b, y, options);
}

/// Computes Y += X B for multivectors X and Y.
///
/// Collective. Passes over X: one.
///
/// @param plan Holds the workspace.
/// @param[in] x The m x k multivector X.
/// @param[in] b The k x n matrix B.
/// @param[in,out] y The m x n multivector Y. It may view the leading columns of `x`.
/// @param options Only `tuning` is used.
/// @return The status, as from the overload for Views in products.hpp.
template <class S, class L, class G, class N, class I>
Result multiply_add(const TpetraPlan<S, N>& plan, const Tpetra::MultiVector<S, L, G, N>& x,
                    const Teuchos::SerialDenseMatrix<I, S>& b, Tpetra::MultiVector<S, L, G, N>& y,
                    const Options& options = {}) {
  const auto input = impl::evenly_spaced(x);
  return impl::update(y, [&](auto& even) {
    return multiply_add(impl::kept(plan).of(x), impl::rows_to_read(input), impl::view_of(b),
                        impl::rows_to_write(even), options);
  });
}
/// Computes Y += X B, for an m x k multivector X and an m x n multivector Y.
///
/// Collective, with temporary workspace. The overload that takes a TpetraPlan describes the
/// arguments, the result and the passes.
template <class S, class L, class G, class N, class I>
Result multiply_add(const Tpetra::MultiVector<S, L, G, N>& x,
                    const Teuchos::SerialDenseMatrix<I, S>& b, Tpetra::MultiVector<S, L, G, N>& y,
                    const Options& options = {}) {
  return multiply_add(TpetraPlan<S, N>(), x, b, y, options);
}

/// Computes C = X^H Y for multivectors X and Y.
///
/// Collective. Passes over X: one.
///
/// @param plan Holds the workspace.
/// @param[in] x The m x k multivector X.
/// @param[in] y The m x n multivector Y.
/// @param[out] c Receives the k x n C.
/// @param options Only `tuning` is used.
/// @return The status, as from the overload for Views in products.hpp.
template <class S, class L, class G, class N, class I>
Result inner_products(const TpetraPlan<S, N>& plan, const Tpetra::MultiVector<S, L, G, N>& x,
                      const Tpetra::MultiVector<S, L, G, N>& y, Teuchos::SerialDenseMatrix<I, S>& c,
                      const Options& options = {}) {
  const auto left = impl::evenly_spaced(x), right = impl::evenly_spaced(y);
  return inner_products(impl::kept(plan).of(x), impl::rows_to_read(left), impl::rows_to_read(right),
                        impl::view_of(c), options);
}
/// Computes the k x n C = X^H Y, for an m x k multivector X and an m x n multivector Y.
///
/// Collective, with temporary workspace. The overload that takes a TpetraPlan describes the
/// arguments, the result and the passes.
template <class S, class L, class G, class N, class I>
Result inner_products(const Tpetra::MultiVector<S, L, G, N>& x,
                      const Tpetra::MultiVector<S, L, G, N>& y, Teuchos::SerialDenseMatrix<I, S>& c,
                      const Options& options = {}) {
  return inner_products(TpetraPlan<S, N>(), x, y, c, options);
}

}  // namespace skinnyqr
