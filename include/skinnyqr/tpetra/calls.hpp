// The calls on multivectors, with those of basis.hpp: first with a plan, and then without. A vector
// that a call writes is a std::vector, which it resizes.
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

/// X = Q R, without Q. Reads the m x n x. Writes the n x n r, and any n means. Collective, in the
/// plan's workspace. Statuses and passes are those of the call on Views.
SKINNYQR_TEMPLATE_WITH_MEANS
Result factor(const TpetraPlan<S, N>& plan, const SKINNYQR_TALL& x, SKINNYQR_SMALL& r,
              const Options& options = {}, Means&& means = {}) {
  return factor(impl::kept(plan).of(x), impl::rows_to_read(impl::evenly_spaced(x)),
                impl::view_of(r), options, impl::view_of(means, x.getNumVectors()));
}

/// X P = Q R, without Q. Reads the m x n x. Writes the n x n r, n indices from 0, and any n means.
/// Collective, in the plan's workspace. Statuses and passes are those of the call on Views.
SKINNYQR_TEMPLATE_WITH_MEANS
Result factor_pivoted(const TpetraPlan<S, N>& plan, const SKINNYQR_TALL& x, SKINNYQR_SMALL& r,
                      std::vector<int>& permutation, const Options& options = {},
                      Means&& means = {}) {
  return factor_pivoted(impl::kept(plan).of(x), impl::rows_to_read(impl::evenly_spaced(x)),
                        impl::view_of(r), impl::view_of(permutation, x.getNumVectors()), options,
                        impl::view_of(means, x.getNumVectors()));
}

/// G = X^H X. Reads the m x n x. Writes the n x n g. Collective, in the plan's workspace. Statuses
/// and passes are those of the call on Views.
SKINNYQR_TEMPLATE
Result gram(const TpetraPlan<S, N>& plan, const SKINNYQR_TALL& x, SKINNYQR_SMALL& g,
            const Options& options = {}) {
  return gram(impl::kept(plan).of(x), impl::rows_to_read(impl::evenly_spaced(x)), impl::view_of(g),
              options);
}

/// G = (X / R)^H (X / R). Reads the m x n x and the n x n r. Writes the n x n g. Collective, in the
/// plan's workspace. Statuses and passes are those of the call on Views.
SKINNYQR_TEMPLATE
Result gram_of_solve(const TpetraPlan<S, N>& plan, const SKINNYQR_TALL& x, const SKINNYQR_SMALL& r,
                     SKINNYQR_SMALL& g, const Options& options = {}) {
  return gram_of_solve(impl::kept(plan).of(x), impl::rows_to_read(impl::evenly_spaced(x)),
                       impl::view_of(r), impl::view_of(g), options);
}

/// G = (X B)^H (X B). Reads the m x n x and the n x k b. Writes the k x k g. Collective, in the
/// plan's workspace. Statuses and passes are those of the call on Views.
SKINNYQR_TEMPLATE
Result gram_of_product(const TpetraPlan<S, N>& plan, const SKINNYQR_TALL& x,
                       const SKINNYQR_SMALL& b, SKINNYQR_SMALL& g, const Options& options = {}) {
  return gram_of_product(impl::kept(plan).of(x), impl::rows_to_read(impl::evenly_spaced(x)),
                         impl::view_of(b), impl::view_of(g), options);
}

/// X B = Q and X = Q Z. Reads the m x n x. Writes the n x n b and z, and n singular values.
/// Collective, in the plan's workspace. Statuses and passes are those of the call on Views.
SKINNYQR_TEMPLATE
Result svqb(const TpetraPlan<S, N>& plan, const SKINNYQR_TALL& x, SKINNYQR_SMALL& b,
            SKINNYQR_SMALL& z, SKINNYQR_REALS& sigma, const Options& options = {}) {
  return svqb(impl::kept(plan).of(x), impl::rows_to_read(impl::evenly_spaced(x)), impl::view_of(b),
              impl::view_of(z), impl::view_of(sigma, x.getNumVectors()), options);
}

/// X = U diag(sigma) V^H, without U. Reads the m x n x. Writes n values, the n x n v, and any n
/// means. Collective, in the plan's workspace. Statuses and passes are those of the call on Views.
SKINNYQR_TEMPLATE_WITH_MEANS
Result svd(const TpetraPlan<S, N>& plan, const SKINNYQR_TALL& x, SKINNYQR_REALS& sigma,
           SKINNYQR_SMALL& v, const Options& options = {}, Means&& means = {}) {
  return svd(impl::kept(plan).of(x), impl::rows_to_read(impl::evenly_spaced(x)),
             impl::view_of(sigma, x.getNumVectors()), impl::view_of(v), options,
             impl::view_of(means, x.getNumVectors()));
}

/// X = U diag(sigma) V^H. Reads the m x n x. Writes n values, the n x n v, the k leading vectors to
/// the m x k u, and any n means. Collective, in the plan's workspace. Statuses and passes are those
/// of the call on Views.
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

/// Minimizes |A x - b|. Reads the m x n a, the m x p b, and any weights, a real Tpetra::Vector.
/// Writes the n x p solution, p norms, and any r and standard_errors, which are Teuchos matrices.
/// Collective, in the plan's workspace. Statuses and passes are those of the call on Views.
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

/// Overwrites the m x n x as geqrf does, and writes min(m, n) factors. The rows count in the order
/// of the ranks, and on each in the order of its local indices. Collective, in the plan's
/// workspace. Statuses and passes are those of the call on Views.
template <class S, class L, class G, class N>
Result householder(const TpetraPlan<S, N>& plan, SKINNYQR_TALL& x, std::vector<S>& tau,
                   const Options& options = {}) {
  const auto count = std::min<std::size_t>(x.getGlobalLength(), x.getNumVectors());
  return impl::update(x, [&](auto& even) {
    return householder(impl::kept(plan).of(x), impl::rows_to_write(even), impl::view_of(tau, count),
                       options);
  });
}

/// Replaces the m x p c by Q C or Q^H C. Reads x and tau, from householder(). Collective, in the
/// plan's workspace. Statuses and passes are those of the call on Views.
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

/// Q = X / R. Reads the m x n x and the n x n r. Writes the m x n q. Collective, in the plan's
/// workspace. Statuses and passes are those of the call on Views.
SKINNYQR_TEMPLATE
Result reconstruct_q(const TpetraPlan<S, N>& plan, const SKINNYQR_TALL& x, const SKINNYQR_SMALL& r,
                     SKINNYQR_TALL& q, const Options& options = {}) {
  const auto input = impl::evenly_spaced(x);
  return impl::update(q, [&](auto& even) {
    return reconstruct_q(impl::kept(plan).of(x), impl::rows_to_read(input), impl::view_of(r),
                         impl::rows_to_write(even), options);
  });
}

/// X = Q R, without Q. Reads the m x n x. Writes the n x n r, and any n means. Collective. Statuses
/// and passes are those of the call on Views.
SKINNYQR_TEMPLATE_WITH_MEANS
Result factor(const SKINNYQR_TALL& x, SKINNYQR_SMALL& r, const Options& options = {},
              Means&& means = {}) {
  return factor(TpetraPlan<S, N>(), x, r, options, means);
}

/// X P = Q R, without Q. Reads the m x n x. Writes the n x n r, n indices from 0, and any n means.
/// Collective. Statuses and passes are those of the call on Views.
SKINNYQR_TEMPLATE_WITH_MEANS
Result factor_pivoted(const SKINNYQR_TALL& x, SKINNYQR_SMALL& r, std::vector<int>& permutation,
                      const Options& options = {}, Means&& means = {}) {
  return factor_pivoted(TpetraPlan<S, N>(), x, r, permutation, options, means);
}

/// G = X^H X. Reads the m x n x. Writes the n x n g. Collective. Statuses and passes are those of
/// the call on Views.
SKINNYQR_TEMPLATE
Result gram(const SKINNYQR_TALL& x, SKINNYQR_SMALL& g, const Options& options = {}) {
  return gram(TpetraPlan<S, N>(), x, g, options);
}

/// G = (X / R)^H (X / R). Reads the m x n x and the n x n r. Writes the n x n g. Collective.
/// Statuses and passes are those of the call on Views.
SKINNYQR_TEMPLATE
Result gram_of_solve(const SKINNYQR_TALL& x, const SKINNYQR_SMALL& r, SKINNYQR_SMALL& g,
                     const Options& options = {}) {
  return gram_of_solve(TpetraPlan<S, N>(), x, r, g, options);
}

/// G = (X B)^H (X B). Reads the m x n x and the n x k b. Writes the k x k g. Collective. Statuses
/// and passes are those of the call on Views.
SKINNYQR_TEMPLATE
Result gram_of_product(const SKINNYQR_TALL& x, const SKINNYQR_SMALL& b, SKINNYQR_SMALL& g,
                       const Options& options = {}) {
  return gram_of_product(TpetraPlan<S, N>(), x, b, g, options);
}

/// X B = Q and X = Q Z. Reads the m x n x. Writes the n x n b and z, and n singular values.
/// Collective. Statuses and passes are those of the call on Views.
SKINNYQR_TEMPLATE
Result svqb(const SKINNYQR_TALL& x, SKINNYQR_SMALL& b, SKINNYQR_SMALL& z, SKINNYQR_REALS& sigma,
            const Options& options = {}) {
  return svqb(TpetraPlan<S, N>(), x, b, z, sigma, options);
}

/// X = U diag(sigma) V^H, without U. Reads the m x n x. Writes n values, the n x n v, and any n
/// means. Collective. Statuses and passes are those of the call on Views.
SKINNYQR_TEMPLATE_WITH_MEANS
Result svd(const SKINNYQR_TALL& x, SKINNYQR_REALS& sigma, SKINNYQR_SMALL& v,
           const Options& options = {}, Means&& means = {}) {
  return svd(TpetraPlan<S, N>(), x, sigma, v, options, means);
}

/// X = U diag(sigma) V^H. Reads the m x n x. Writes n values, the n x n v, the k leading vectors to
/// the m x k u, and any n means. Collective. Statuses and passes are those of the call on Views.
SKINNYQR_TEMPLATE_WITH_MEANS
Result svd(const SKINNYQR_TALL& x, SKINNYQR_REALS& sigma, SKINNYQR_SMALL& v, SKINNYQR_TALL& u,
           const Options& options = {}, Means&& means = {}) {
  return svd(TpetraPlan<S, N>(), x, sigma, v, u, options, means);
}

/// Minimizes |A x - b|. Reads the m x n a, the m x p b, and any weights, a real Tpetra::Vector.
/// Writes the n x p solution, p norms, and any r and standard_errors, which are Teuchos matrices.
/// Collective. Statuses and passes are those of the call on Views.
template <class S, class L, class G, class N, class I, class Weights = None, class Factor = None,
          class Errors = None>
impl::FitOrResult<Errors> least_squares(const SKINNYQR_TALL& a, const SKINNYQR_TALL& b,
                                        SKINNYQR_SMALL& solution, SKINNYQR_REALS& residual_norms,
                                        const Options& options = {}, const Weights& weights = {},
                                        Factor&& r = {}, Errors&& standard_errors = {}) {
  return least_squares(TpetraPlan<S, N>(), a, b, solution, residual_norms, options, weights, r,
                       standard_errors);
}

/// Overwrites the m x n x as geqrf does, and writes min(m, n) factors. The rows count in the order
/// of the ranks, and on each in the order of its local indices. Collective. Statuses and passes are
/// those of the call on Views.
template <class S, class L, class G, class N>
Result householder(SKINNYQR_TALL& x, std::vector<S>& tau, const Options& options = {}) {
  return householder(TpetraPlan<S, N>(), x, tau, options);
}

/// Replaces the m x p c by Q C or Q^H C. Reads x and tau, from householder(). Collective. Statuses
/// and passes are those of the call on Views.
template <class S, class L, class G, class N>
Result apply_q(const SKINNYQR_TALL& x, const std::vector<S>& tau, SKINNYQR_TALL& c,
               Apply form = Apply::q, const Options& options = {}) {
  return apply_q(TpetraPlan<S, N>(), x, tau, c, form, options);
}

/// Q = X / R. Reads the m x n x and the n x n r. Writes the m x n q. Collective. Statuses and
/// passes are those of the call on Views.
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
