/// @file
/// Factorizations, least squares and Gram matrices of Tpetra multivectors.
///
/// Each call has one overload that takes a skinnyqr::TpetraPlan and one that does not. tpetra.hpp
/// gives the rules for the arguments, and tpetra/basis.hpp has the remaining calls.
#pragma once

#include <skinnyqr/impl/multivector.hpp>
#include <skinnyqr/tpetra/basis.hpp>
#include <skinnyqr/tpetra/plan.hpp>

namespace skinnyqr {

// NOLINTBEGIN(bugprone-macro-parentheses)
#define SKINNYQR_TEMPLATE template <class S, class L, class G, class N, class I>
#define SKINNYQR_TEMPLATE_WITH_MEANS \
  template <class S, class L, class G, class N, class I, class Means = None>
#define SKINNYQR_TALL Tpetra::MultiVector<S, L, G, N>
#define SKINNYQR_SMALL Teuchos::SerialDenseMatrix<I, S>
#define SKINNYQR_REALS std::vector<typename SKINNYQR_TALL::mag_type>
// NOLINTEND(bugprone-macro-parentheses)

/// Computes the R of X = Q R for a multivector X, without forming Q.
///
/// Collective. Passes over X: usually one (see Method).
///
/// @param plan Holds the workspace.
/// @param[in] x The m x n multivector X.
/// @param[out] r Receives the n x n upper triangular R.
/// @param options With `intercept`, each column's mean is subtracted before X is factored.
/// @param[out] means Optional, with `intercept`: a std::vector that receives the n column means.
/// @return The status and matrix rank, as from the overload for Views in factor.hpp.
SKINNYQR_TEMPLATE_WITH_MEANS
Result factor(const TpetraPlan<S, N>& plan, const SKINNYQR_TALL& x, SKINNYQR_SMALL& r,
              const Options& options = {}, Means&& means = {}) {
  return factor(impl::kept(plan).of(x), impl::rows_to_read(impl::evenly_spaced(x)),
                impl::view_of(r), options, impl::view_of(means, x.getNumVectors()));
}

/// Computes the R and the column permutation P of X P = Q R for a multivector X, without forming Q.
///
/// Collective. Passes over X: usually one (see Method).
///
/// @param plan Holds the workspace.
/// @param[in] x The m x n multivector X.
/// @param[out] r Receives the n x n upper triangular R.
/// @param[out] permutation Receives n indices, counted from 0: column j of X P is column
///   `permutation[j]` of X.
/// @param options With `intercept`, each column's mean is subtracted before X is factored.
/// @param[out] means Optional, with `intercept`: a std::vector that receives the n column means.
/// @return The status and matrix rank, as from the overload for Views in factor.hpp.
SKINNYQR_TEMPLATE_WITH_MEANS
Result factor_pivoted(const TpetraPlan<S, N>& plan, const SKINNYQR_TALL& x, SKINNYQR_SMALL& r,
                      std::vector<int>& permutation, const Options& options = {},
                      Means&& means = {}) {
  return factor_pivoted(impl::kept(plan).of(x), impl::rows_to_read(impl::evenly_spaced(x)),
                        impl::view_of(r), impl::view_of(permutation, x.getNumVectors()), options,
                        impl::view_of(means, x.getNumVectors()));
}

/// Computes the Gram matrix G = X^H X of a multivector X.
///
/// Collective. Passes over X: one.
///
/// @param plan Holds the workspace.
/// @param[in] x The m x n multivector X.
/// @param[out] g Receives both triangles of the n x n G.
/// @param options Only `tuning` is used.
/// @return The status, as from the overload for Views in gram.hpp.
SKINNYQR_TEMPLATE
Result gram(const TpetraPlan<S, N>& plan, const SKINNYQR_TALL& x, SKINNYQR_SMALL& g,
            const Options& options = {}) {
  return gram(impl::kept(plan).of(x), impl::rows_to_read(impl::evenly_spaced(x)), impl::view_of(g),
              options);
}

/// Computes G = (X R^-1)^H (X R^-1) for a multivector X, without forming X R^-1.
///
/// Collective. Passes over X: one.
///
/// @param plan Holds the workspace.
/// @param[in] x The m x n multivector X.
/// @param[in] r The n x n upper triangular R, with a real diagonal.
/// @param[out] g Receives both triangles of the n x n G.
/// @param options Only `tuning` is used.
/// @return The status, as from the overload for Views in gram.hpp.
SKINNYQR_TEMPLATE
Result gram_of_solve(const TpetraPlan<S, N>& plan, const SKINNYQR_TALL& x, const SKINNYQR_SMALL& r,
                     SKINNYQR_SMALL& g, const Options& options = {}) {
  return gram_of_solve(impl::kept(plan).of(x), impl::rows_to_read(impl::evenly_spaced(x)),
                       impl::view_of(r), impl::view_of(g), options);
}

/// Computes G = (X B)^H (X B) for a multivector X, without forming X B.
///
/// Collective. Passes over X: one.
///
/// @param plan Holds the workspace.
/// @param[in] x The m x n multivector X.
/// @param[in] b The n x k matrix B.
/// @param[out] g Receives both triangles of the k x k G.
/// @param options Only `tuning` is used.
/// @return The status, as from the overload for Views in gram.hpp.
SKINNYQR_TEMPLATE
Result gram_of_product(const TpetraPlan<S, N>& plan, const SKINNYQR_TALL& x,
                       const SKINNYQR_SMALL& b, SKINNYQR_SMALL& g, const Options& options = {}) {
  return gram_of_product(impl::kept(plan).of(x), impl::rows_to_read(impl::evenly_spaced(x)),
                         impl::view_of(b), impl::view_of(g), options);
}

/// Computes the small factors B and Z of SVQB2 for a multivector X, with X B = Q and X = Q Z.
///
/// Collective. Passes over X: two.
///
/// @param plan Holds the workspace.
/// @param[in] x The m x n multivector X.
/// @param[out] b Receives the n x n B.
/// @param[out] z Receives the n x n Z.
/// @param[out] sigma Receives the n singular values in descending order.
/// @param options Only `rank_tolerance` and `tuning` are used.
/// @return The status and matrix rank, as from the overload for Views in svd.hpp.
SKINNYQR_TEMPLATE
Result svqb(const TpetraPlan<S, N>& plan, const SKINNYQR_TALL& x, SKINNYQR_SMALL& b,
            SKINNYQR_SMALL& z, SKINNYQR_REALS& sigma, const Options& options = {}) {
  return svqb(impl::kept(plan).of(x), impl::rows_to_read(impl::evenly_spaced(x)), impl::view_of(b),
              impl::view_of(z), impl::view_of(sigma, x.getNumVectors()), options);
}

/// Computes sigma and V of the SVD X = U diag(sigma) V^H of a multivector X, without forming U.
///
/// Collective. Passes over X: usually one (see Method).
///
/// @param plan Holds the workspace.
/// @param[in] x The m x n multivector X.
/// @param[out] sigma Receives the n singular values in descending order.
/// @param[out] v Receives the n x n V, or only its leading columns if `v` is narrower.
/// @param options With `intercept`, each column's mean is subtracted first. With `truncation`, the
///   returned rank is the number of singular vectors kept.
/// @param[out] means Optional, with `intercept`: a std::vector that receives the n column means.
/// @return The status and matrix rank, as from the overload for Views in svd.hpp.
SKINNYQR_TEMPLATE_WITH_MEANS
Result svd(const TpetraPlan<S, N>& plan, const SKINNYQR_TALL& x, SKINNYQR_REALS& sigma,
           SKINNYQR_SMALL& v, const Options& options = {}, Means&& means = {}) {
  return svd(impl::kept(plan).of(x), impl::rows_to_read(impl::evenly_spaced(x)),
             impl::view_of(sigma, x.getNumVectors()), impl::view_of(v), options,
             impl::view_of(means, x.getNumVectors()));
}

/// Computes the SVD X = U diag(sigma) V^H of a multivector X, including the k leading columns of U.
///
/// Collective. Passes: usually one over X, and then three over X or U.
///
/// @param plan Holds the workspace.
/// @param[in] x The m x n multivector X.
/// @param[out] sigma Receives the n singular values in descending order.
/// @param[out] v Receives the n x n V, or only its leading columns if `v` is narrower.
/// @param[out] u An m x k multivector that receives the leading left singular vectors.
/// @param options With `intercept`, each column's mean is subtracted first. With `truncation`, the
///   returned rank is the number of singular vectors kept.
/// @param[out] means Optional, with `intercept`: a std::vector that receives the n column means.
/// @return The status and matrix rank, as from the overload for Views in svd.hpp.
SKINNYQR_TEMPLATE_WITH_MEANS
Result svd(const TpetraPlan<S, N>& plan, const SKINNYQR_TALL& x, SKINNYQR_REALS& sigma,
           SKINNYQR_SMALL& v, SKINNYQR_TALL& u, const Options& options = {}, Means&& means = {}) {
  const auto input = impl::evenly_spaced(x);
  return impl::update(u, [&](auto& left) {
    return svd(impl::kept(plan).of(x), impl::rows_to_read(input),
               impl::view_of(sigma, x.getNumVectors()), impl::view_of(v), impl::rows_to_write(left),
               options, impl::view_of(means, x.getNumVectors()));
  });
}

/// Minimizes |A x - b| for each column b of B, where A and B are multivectors.
///
/// Collective. Passes over A and B: usually one (see Method).
///
/// @param plan Holds the workspace.
/// @param[in] a The m x n multivector A.
/// @param[in] b The m x p right-hand sides B.
/// @param[out] solution Receives the n x p solutions.
/// @param[out] residual_norms Receives the p weighted residual norms.
/// @param options With `intercept`, A is treated as [1 A], and the outputs have n + 1 in place of
///   n.
/// @param[in] weights Optional: a real `Tpetra::Vector` with one non-negative weight per row.
/// @param[out] r Optional: an n x n Teuchos matrix that receives the triangular factor of the
///   weighted A, ridge included.
/// @param[out] standard_errors Optional: a real Teuchos matrix of the shape of `solution`.
/// @return A Fit or a Result, as from the overload for Views in least_squares.hpp.
template <class S, class L, class G, class N, class I, class Weights = None, class Factor = None,
          class Errors = None>
impl::FitOrResult<Errors> least_squares(const TpetraPlan<S, N>& plan, const SKINNYQR_TALL& a,
                                        const SKINNYQR_TALL& b, SKINNYQR_SMALL& solution,
                                        SKINNYQR_REALS& residual_norms, const Options& options = {},
                                        const Weights& weights = {}, Factor&& r = {},
                                        Errors&& standard_errors = {}) {
  const auto left = impl::evenly_spaced(a), right = impl::evenly_spaced(b);
  const auto row_weights = impl::weights_of("least_squares", weights);
  return least_squares(impl::kept(plan).of(a), impl::rows_to_read(left), impl::rows_to_read(right),
                       impl::view_of(solution), impl::view_of(residual_norms, b.getNumVectors()),
                       options, row_weights, impl::view_of(r), impl::view_of(standard_errors));
}

/// Factors the multivector X = Q R in place, in the format of LAPACK's geqrf.
///
/// The rows are ordered by MPI rank, and within each MPI rank by local index.
///
/// Collective. Passes over X: two if X is well conditioned, and otherwise more.
///
/// @param plan Holds the workspace.
/// @param[in,out] x The m x n multivector X. It receives R and the reflectors.
/// @param[out] tau Receives the min(m, n) scalar factors of the reflectors.
/// @param options A `method` other than `automatic` computes the first triangular factor.
/// @return The status and matrix rank, as from the overload for Views in householder.hpp.
template <class S, class L, class G, class N>
Result householder(const TpetraPlan<S, N>& plan, SKINNYQR_TALL& x, std::vector<S>& tau,
                   const Options& options = {}) {
  const auto count = std::min<std::size_t>(x.getGlobalLength(), x.getNumVectors());
  return impl::update(x, [&](auto& even) {
    return householder(impl::kept(plan).of(x), impl::rows_to_write(even), impl::view_of(tau, count),
                       options);
  });
}

/// Replaces the multivector C by Q C or Q^H C, for a Q that is stored as reflectors.
///
/// Collective. Passes over C: two, which also read X.
///
/// @param plan Holds the workspace.
/// @param[in] x The reflectors, from householder().
/// @param[in] tau The reflectors' scalar factors, from householder().
/// @param[in,out] c The m x p multivector C.
/// @param form Apply::q for Q C, or Apply::adjoint for Q^H C.
/// @param options Only `tuning` is used.
/// @return The status, as from the overload for Views in householder.hpp.
template <class S, class L, class G, class N>
Result apply_q(const TpetraPlan<S, N>& plan, const SKINNYQR_TALL& x, const std::vector<S>& tau,
               SKINNYQR_TALL& c, Apply form = Apply::q, const Options& options = {}) {
  const auto reflectors = impl::evenly_spaced(x);
  const Kokkos::View<const S*, Kokkos::HostSpace> factors(tau.data(), tau.size());
  return impl::update(c, [&](auto& even) {
    return apply_q(impl::kept(plan).of(x), impl::rows_to_read(reflectors), factors,
                   impl::rows_to_write(even), form, options);
  });
}

/// Computes the multivector Q = X R^-1 from an R that is already known.
///
/// Collective. Passes over X: two.
///
/// @param plan Holds the workspace.
/// @param[in] x The m x n multivector X.
/// @param[in] r The n x n R that factor() computed for X.
/// @param[out] q Receives the m x n Q.
/// @param options Only `tuning` is used.
/// @return The status, as from the overload for Views in orthonormalize.hpp.
SKINNYQR_TEMPLATE
Result reconstruct_q(const TpetraPlan<S, N>& plan, const SKINNYQR_TALL& x, const SKINNYQR_SMALL& r,
                     SKINNYQR_TALL& q, const Options& options = {}) {
  const auto input = impl::evenly_spaced(x);
  return impl::update(q, [&](auto& even) {
    return reconstruct_q(impl::kept(plan).of(x), impl::rows_to_read(input), impl::view_of(r),
                         impl::rows_to_write(even), options);
  });
}

/// Computes the n x n R of X = Q R for an m x n multivector X, without forming Q.
///
/// Collective, with temporary workspace. The overload that takes a TpetraPlan describes the
/// arguments, the result and the passes.
SKINNYQR_TEMPLATE_WITH_MEANS
Result factor(const SKINNYQR_TALL& x, SKINNYQR_SMALL& r, const Options& options = {},
              Means&& means = {}) {
  return factor(TpetraPlan<S, N>(), x, r, options, means);
}

/// Computes the n x n R and the column permutation P of X P = Q R for an m x n multivector X.
///
/// Collective, with temporary workspace. The overload that takes a TpetraPlan describes the
/// arguments, the result and the passes.
SKINNYQR_TEMPLATE_WITH_MEANS
Result factor_pivoted(const SKINNYQR_TALL& x, SKINNYQR_SMALL& r, std::vector<int>& permutation,
                      const Options& options = {}, Means&& means = {}) {
  return factor_pivoted(TpetraPlan<S, N>(), x, r, permutation, options, means);
}

/// Computes the n x n Gram matrix G = X^H X of an m x n multivector X.
///
/// Collective, with temporary workspace. The overload that takes a TpetraPlan describes the
/// arguments, the result and the passes.
SKINNYQR_TEMPLATE
Result gram(const SKINNYQR_TALL& x, SKINNYQR_SMALL& g, const Options& options = {}) {
  return gram(TpetraPlan<S, N>(), x, g, options);
}

/// Computes the n x n G = (X R^-1)^H (X R^-1) for an m x n multivector X.
///
/// Collective, with temporary workspace. The overload that takes a TpetraPlan describes the
/// arguments, the result and the passes.
SKINNYQR_TEMPLATE
Result gram_of_solve(const SKINNYQR_TALL& x, const SKINNYQR_SMALL& r, SKINNYQR_SMALL& g,
                     const Options& options = {}) {
  return gram_of_solve(TpetraPlan<S, N>(), x, r, g, options);
}

/// Computes the k x k G = (X B)^H (X B) for an m x n multivector X and an n x k matrix B.
///
/// Collective, with temporary workspace. The overload that takes a TpetraPlan describes the
/// arguments, the result and the passes.
SKINNYQR_TEMPLATE
Result gram_of_product(const SKINNYQR_TALL& x, const SKINNYQR_SMALL& b, SKINNYQR_SMALL& g,
                       const Options& options = {}) {
  return gram_of_product(TpetraPlan<S, N>(), x, b, g, options);
}

/// Computes the n x n factors B and Z of SVQB2 for an m x n multivector X, with X B = Q and X =
/// Q Z.
///
/// Collective, with temporary workspace. The overload that takes a TpetraPlan describes the
/// arguments, the result and the passes.
SKINNYQR_TEMPLATE
Result svqb(const SKINNYQR_TALL& x, SKINNYQR_SMALL& b, SKINNYQR_SMALL& z, SKINNYQR_REALS& sigma,
            const Options& options = {}) {
  return svqb(TpetraPlan<S, N>(), x, b, z, sigma, options);
}

/// Computes the n singular values and the n x n V of an m x n multivector X, without forming U.
///
/// Collective, with temporary workspace. The overload that takes a TpetraPlan describes the
/// arguments, the result and the passes.
SKINNYQR_TEMPLATE_WITH_MEANS
Result svd(const SKINNYQR_TALL& x, SKINNYQR_REALS& sigma, SKINNYQR_SMALL& v,
           const Options& options = {}, Means&& means = {}) {
  return svd(TpetraPlan<S, N>(), x, sigma, v, options, means);
}

/// Computes the SVD X = U diag(sigma) V^H of an m x n multivector X, including the k leading
/// columns of U.
///
/// Collective, with temporary workspace. The overload that takes a TpetraPlan describes the
/// arguments, the result and the passes.
SKINNYQR_TEMPLATE_WITH_MEANS
Result svd(const SKINNYQR_TALL& x, SKINNYQR_REALS& sigma, SKINNYQR_SMALL& v, SKINNYQR_TALL& u,
           const Options& options = {}, Means&& means = {}) {
  return svd(TpetraPlan<S, N>(), x, sigma, v, u, options, means);
}

/// Minimizes |A x - b| for each column b of B, where A is an m x n and B an m x p multivector.
///
/// Collective, with temporary workspace. The overload that takes a TpetraPlan describes the
/// arguments, the result and the passes.
template <class S, class L, class G, class N, class I, class Weights = None, class Factor = None,
          class Errors = None>
impl::FitOrResult<Errors> least_squares(const SKINNYQR_TALL& a, const SKINNYQR_TALL& b,
                                        SKINNYQR_SMALL& solution, SKINNYQR_REALS& residual_norms,
                                        const Options& options = {}, const Weights& weights = {},
                                        Factor&& r = {}, Errors&& standard_errors = {}) {
  return least_squares(TpetraPlan<S, N>(), a, b, solution, residual_norms, options, weights, r,
                       standard_errors);
}

/// Factors the m x n multivector X = Q R in place, in the format of LAPACK's geqrf.
///
/// Collective, with temporary workspace. The overload that takes a TpetraPlan describes the
/// arguments, the result and the passes.
template <class S, class L, class G, class N>
Result householder(SKINNYQR_TALL& x, std::vector<S>& tau, const Options& options = {}) {
  return householder(TpetraPlan<S, N>(), x, tau, options);
}

/// Replaces the m x p multivector C by Q C or Q^H C, for the reflectors from householder().
///
/// Collective, with temporary workspace. The overload that takes a TpetraPlan describes the
/// arguments, the result and the passes.
template <class S, class L, class G, class N>
Result apply_q(const SKINNYQR_TALL& x, const std::vector<S>& tau, SKINNYQR_TALL& c,
               Apply form = Apply::q, const Options& options = {}) {
  return apply_q(TpetraPlan<S, N>(), x, tau, c, form, options);
}

/// Computes Q = X R^-1 for an m x n multivector X and the n x n R that factor() computed.
///
/// Collective, with temporary workspace. The overload that takes a TpetraPlan describes the
/// arguments, the result and the passes.
SKINNYQR_TEMPLATE
Result reconstruct_q(const SKINNYQR_TALL& x, const SKINNYQR_SMALL& r, SKINNYQR_TALL& q,
                     const Options& options = {}) {
  return reconstruct_q(TpetraPlan<S, N>(), x, r, q, options);
}

#undef SKINNYQR_TEMPLATE
#undef SKINNYQR_TEMPLATE_WITH_MEANS
#undef SKINNYQR_TALL
#undef SKINNYQR_SMALL
#undef SKINNYQR_REALS

}  // namespace skinnyqr
