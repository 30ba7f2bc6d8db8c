// The calls that build a basis of multivectors, and that multiply by one. Each is collective, with
// the statuses and passes of the call on Views. Any m is an InnerProduct of multivectors.
#pragma once

#include <cstring>
#include <skinnyqr/impl/multivector.hpp>
#include <skinnyqr/tpetra/plan.hpp>

namespace skinnyqr {
namespace impl {

/// Each argument that is left out is a nullptr.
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
    // No View is kept, since Tpetra would then refuse the operator some of its own.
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

/// X = Q R. Replaces the m x n x by Q, and writes the n x n r.
template <class S, class L, class G, class N, class I, class M = None>
Result orthonormalize(const TpetraPlan<S, N>& plan, Tpetra::MultiVector<S, L, G, N>& x,
                      Teuchos::SerialDenseMatrix<I, S>& r, const Options& options = {},
                      const M& m = {}) {
  return impl::orthonormalize_multivector("skinnyqr::orthonormalize", plan, nullptr, x, nullptr, &r,
                                          nullptr, options, m);
}
/// The same, without a plan.
template <class S, class L, class G, class N, class I, class M = None>
Result orthonormalize(Tpetra::MultiVector<S, L, G, N>& x, Teuchos::SerialDenseMatrix<I, S>& r,
                      const Options& options = {}, const M& m = {}) {
  return orthonormalize(TpetraPlan<S, N>(), x, r, options, m);
}

/// X P = Q R. Replaces the m x n x by Q, and writes the n x n r and n indices from 0.
template <class S, class L, class G, class N, class I, class M = None>
Result orthonormalize(const TpetraPlan<S, N>& plan, Tpetra::MultiVector<S, L, G, N>& x,
                      Teuchos::SerialDenseMatrix<I, S>& r, std::vector<int>& permutation,
                      const Options& options = {}, const M& m = {}) {
  return impl::orthonormalize_multivector("skinnyqr::orthonormalize", plan, nullptr, x, nullptr, &r,
                                          &permutation, options, m);
}
/// The same, without a plan.
template <class S, class L, class G, class N, class I, class M = None>
Result orthonormalize(Tpetra::MultiVector<S, L, G, N>& x, Teuchos::SerialDenseMatrix<I, S>& r,
                      std::vector<int>& permutation, const Options& options = {}, const M& m = {}) {
  return orthonormalize(TpetraPlan<S, N>(), x, r, permutation, options, m);
}

/// X = V C + Q R. Reads the orthonormal m x k v. Replaces the m x n x by Q, and writes the k x n c
/// and the n x n r.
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
/// The same, without a plan.
template <class S, class L, class G, class N, class I, class M = None>
Result orthonormalize_against(const Tpetra::MultiVector<S, L, G, N>& v,
                              Tpetra::MultiVector<S, L, G, N>& x,
                              Teuchos::SerialDenseMatrix<I, S>& c,
                              Teuchos::SerialDenseMatrix<I, S>& r, const Options& options = {},
                              const M& m = {}) {
  return orthonormalize_against(TpetraPlan<S, N>(), v, x, c, r, options, m);
}

/// X P = V C + Q R. As without the permutation, which takes n indices from 0.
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
/// The same, without a plan.
template <class S, class L, class G, class N, class I, class M = None>
Result orthonormalize_against(const Tpetra::MultiVector<S, L, G, N>& v,
                              Tpetra::MultiVector<S, L, G, N>& x,
                              Teuchos::SerialDenseMatrix<I, S>& c,
                              Teuchos::SerialDenseMatrix<I, S>& r, std::vector<int>& permutation,
                              const Options& options = {}, const M& m = {}) {
  return orthonormalize_against(TpetraPlan<S, N>(), v, x, c, r, permutation, options, m);
}

/// Reads the orthonormal m x k v. Replaces the m x n x by X - V C, and writes the k x n c.
template <class S, class L, class G, class N, class I, class M = None>
Result project(const TpetraPlan<S, N>& plan, const Tpetra::MultiVector<S, L, G, N>& v,
               Tpetra::MultiVector<S, L, G, N>& x, Teuchos::SerialDenseMatrix<I, S>& c,
               const Options& options = {}, const M& m = {}) {
  return impl::orthonormalize_multivector("skinnyqr::project", plan, &v, x, &c, nullptr, nullptr,
                                          options, m);
}
/// The same, without a plan.
template <class S, class L, class G, class N, class I, class M = None>
Result project(const Tpetra::MultiVector<S, L, G, N>& v, Tpetra::MultiVector<S, L, G, N>& x,
               Teuchos::SerialDenseMatrix<I, S>& c, const Options& options = {}, const M& m = {}) {
  return project(TpetraPlan<S, N>(), v, x, c, options, m);
}

/// Y = X B. Reads the m x k x and the k x n b. Writes the m x n y, which may view the leading
/// columns of x.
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
/// The same, without a plan.
template <class S, class L, class G, class N, class I>
Result multiply(const Tpetra::MultiVector<S, L, G, N>& x, const Teuchos::SerialDenseMatrix<I, S>& b,
                Tpetra::MultiVector<S, L, G, N>& y, const Options& options = {}) {
  return multiply(TpetraPlan<S, N>(), x, b, y, options);
}

/// Y += X B. All else is as for multiply().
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
/// The same, without a plan.
template <class S, class L, class G, class N, class I>
Result multiply_add(const Tpetra::MultiVector<S, L, G, N>& x,
                    const Teuchos::SerialDenseMatrix<I, S>& b, Tpetra::MultiVector<S, L, G, N>& y,
                    const Options& options = {}) {
  return multiply_add(TpetraPlan<S, N>(), x, b, y, options);
}

/// C = X^H Y. Reads the m x k x and the m x n y. Writes the k x n c.
template <class S, class L, class G, class N, class I>
Result inner_products(const TpetraPlan<S, N>& plan, const Tpetra::MultiVector<S, L, G, N>& x,
                      const Tpetra::MultiVector<S, L, G, N>& y, Teuchos::SerialDenseMatrix<I, S>& c,
                      const Options& options = {}) {
  const auto left = impl::evenly_spaced(x), right = impl::evenly_spaced(y);
  return inner_products(impl::kept(plan).of(x), impl::rows_to_read(left), impl::rows_to_read(right),
                        impl::view_of(c), options);
}
/// The same, without a plan.
template <class S, class L, class G, class N, class I>
Result inner_products(const Tpetra::MultiVector<S, L, G, N>& x,
                      const Tpetra::MultiVector<S, L, G, N>& y, Teuchos::SerialDenseMatrix<I, S>& c,
                      const Options& options = {}) {
  return inner_products(TpetraPlan<S, N>(), x, y, c, options);
}

}  // namespace skinnyqr
