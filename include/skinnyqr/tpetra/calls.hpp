// Each call of the library on multivectors: first with a plan, and then without. A vector that a
// call writes is a std::vector, which it resizes.
#pragma once

#include <skinnyqr/impl/multivector.hpp>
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

SKINNYQR_TEMPLATE_WITH_MEANS
Result factor(const TpetraPlan<S, N>& plan, const SKINNYQR_TALL& x, SKINNYQR_SMALL& r,
              const Options& options = {}, Means&& means = {}) {
  return factor(impl::kept(plan).of(x), impl::rows_to_read(impl::evenly_spaced(x)),
                impl::view_of(r), options, impl::view_of(means, x.getNumVectors()));
}

SKINNYQR_TEMPLATE_WITH_MEANS
Result factor_pivoted(const TpetraPlan<S, N>& plan, const SKINNYQR_TALL& x, SKINNYQR_SMALL& r,
                      std::vector<int>& permutation, const Options& options = {},
                      Means&& means = {}) {
  return factor_pivoted(impl::kept(plan).of(x), impl::rows_to_read(impl::evenly_spaced(x)),
                        impl::view_of(r), impl::view_of(permutation, x.getNumVectors()), options,
                        impl::view_of(means, x.getNumVectors()));
}

SKINNYQR_TEMPLATE
Result gram(const TpetraPlan<S, N>& plan, const SKINNYQR_TALL& x, SKINNYQR_SMALL& g,
            const Options& options = {}) {
  return gram(impl::kept(plan).of(x), impl::rows_to_read(impl::evenly_spaced(x)), impl::view_of(g),
              options);
}

SKINNYQR_TEMPLATE
Result gram_of_solve(const TpetraPlan<S, N>& plan, const SKINNYQR_TALL& x, const SKINNYQR_SMALL& r,
                     SKINNYQR_SMALL& g, const Options& options = {}) {
  return gram_of_solve(impl::kept(plan).of(x), impl::rows_to_read(impl::evenly_spaced(x)),
                       impl::view_of(r), impl::view_of(g), options);
}

SKINNYQR_TEMPLATE
Result gram_of_product(const TpetraPlan<S, N>& plan, const SKINNYQR_TALL& x,
                       const SKINNYQR_SMALL& b, SKINNYQR_SMALL& g, const Options& options = {}) {
  return gram_of_product(impl::kept(plan).of(x), impl::rows_to_read(impl::evenly_spaced(x)),
                         impl::view_of(b), impl::view_of(g), options);
}

SKINNYQR_TEMPLATE
Result svqb(const TpetraPlan<S, N>& plan, const SKINNYQR_TALL& x, SKINNYQR_SMALL& b,
            SKINNYQR_SMALL& z, SKINNYQR_REALS& sigma, const Options& options = {}) {
  return svqb(impl::kept(plan).of(x), impl::rows_to_read(impl::evenly_spaced(x)), impl::view_of(b),
              impl::view_of(z), impl::view_of(sigma, x.getNumVectors()), options);
}

SKINNYQR_TEMPLATE_WITH_MEANS
Result svd(const TpetraPlan<S, N>& plan, const SKINNYQR_TALL& x, SKINNYQR_REALS& sigma,
           SKINNYQR_SMALL& v, const Options& options = {}, Means&& means = {}) {
  return svd(impl::kept(plan).of(x), impl::rows_to_read(impl::evenly_spaced(x)),
             impl::view_of(sigma, x.getNumVectors()), impl::view_of(v), options,
             impl::view_of(means, x.getNumVectors()));
}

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

/// The weights are a real Tpetra::Vector or None{}, and r and standard_errors are Teuchos matrices.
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

SKINNYQR_TEMPLATE
Result orthonormalize(const TpetraPlan<S, N>& plan, SKINNYQR_TALL& x, SKINNYQR_SMALL& r,
                      const Options& options = {}) {
  return impl::update(x, [&](auto& q) {
    return orthonormalize(impl::kept(plan).of(x), impl::rows_to_write(q), impl::view_of(r),
                          options);
  });
}

SKINNYQR_TEMPLATE
Result orthonormalize(const TpetraPlan<S, N>& plan, SKINNYQR_TALL& x, SKINNYQR_SMALL& r,
                      std::vector<int>& permutation, const Options& options = {}) {
  return impl::update(x, [&](auto& q) {
    return orthonormalize(impl::kept(plan).of(x), impl::rows_to_write(q), impl::view_of(r),
                          impl::view_of(permutation, x.getNumVectors()), options);
  });
}

/// The rows count in the order of the ranks, and on each in the order of its local indices.
template <class S, class L, class G, class N>
Result householder(const TpetraPlan<S, N>& plan, SKINNYQR_TALL& x, std::vector<S>& tau,
                   const Options& options = {}) {
  const auto count = std::min<std::size_t>(x.getGlobalLength(), x.getNumVectors());
  return impl::update(x, [&](auto& even) {
    return householder(impl::kept(plan).of(x), impl::rows_to_write(even), impl::view_of(tau, count),
                       options);
  });
}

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

SKINNYQR_TEMPLATE
Result orthonormalize_against(const TpetraPlan<S, N>& plan, const SKINNYQR_TALL& v,
                              SKINNYQR_TALL& x, SKINNYQR_SMALL& c, SKINNYQR_SMALL& r,
                              const Options& options = {}) {
  const auto basis = impl::evenly_spaced(v);
  return impl::update(x, [&](auto& q) {
    return orthonormalize_against(impl::kept(plan).of(x), impl::rows_to_read(basis),
                                  impl::rows_to_write(q), impl::view_of(c), impl::view_of(r),
                                  options);
  });
}

SKINNYQR_TEMPLATE
Result reconstruct_q(const TpetraPlan<S, N>& plan, const SKINNYQR_TALL& x, const SKINNYQR_SMALL& r,
                     SKINNYQR_TALL& q, const Options& options = {}) {
  const auto input = impl::evenly_spaced(x);
  return impl::update(q, [&](auto& even) {
    return reconstruct_q(impl::kept(plan).of(x), impl::rows_to_read(input), impl::view_of(r),
                         impl::rows_to_write(even), options);
  });
}

SKINNYQR_TEMPLATE_WITH_MEANS
Result factor(const SKINNYQR_TALL& x, SKINNYQR_SMALL& r, const Options& options = {},
              Means&& means = {}) {
  return factor(TpetraPlan<S, N>(), x, r, options, means);
}

SKINNYQR_TEMPLATE_WITH_MEANS
Result factor_pivoted(const SKINNYQR_TALL& x, SKINNYQR_SMALL& r, std::vector<int>& permutation,
                      const Options& options = {}, Means&& means = {}) {
  return factor_pivoted(TpetraPlan<S, N>(), x, r, permutation, options, means);
}

SKINNYQR_TEMPLATE
Result gram(const SKINNYQR_TALL& x, SKINNYQR_SMALL& g, const Options& options = {}) {
  return gram(TpetraPlan<S, N>(), x, g, options);
}

SKINNYQR_TEMPLATE
Result gram_of_solve(const SKINNYQR_TALL& x, const SKINNYQR_SMALL& r, SKINNYQR_SMALL& g,
                     const Options& options = {}) {
  return gram_of_solve(TpetraPlan<S, N>(), x, r, g, options);
}

SKINNYQR_TEMPLATE
Result gram_of_product(const SKINNYQR_TALL& x, const SKINNYQR_SMALL& b, SKINNYQR_SMALL& g,
                       const Options& options = {}) {
  return gram_of_product(TpetraPlan<S, N>(), x, b, g, options);
}

SKINNYQR_TEMPLATE
Result svqb(const SKINNYQR_TALL& x, SKINNYQR_SMALL& b, SKINNYQR_SMALL& z, SKINNYQR_REALS& sigma,
            const Options& options = {}) {
  return svqb(TpetraPlan<S, N>(), x, b, z, sigma, options);
}

SKINNYQR_TEMPLATE_WITH_MEANS
Result svd(const SKINNYQR_TALL& x, SKINNYQR_REALS& sigma, SKINNYQR_SMALL& v,
           const Options& options = {}, Means&& means = {}) {
  return svd(TpetraPlan<S, N>(), x, sigma, v, options, means);
}

SKINNYQR_TEMPLATE_WITH_MEANS
Result svd(const SKINNYQR_TALL& x, SKINNYQR_REALS& sigma, SKINNYQR_SMALL& v, SKINNYQR_TALL& u,
           const Options& options = {}, Means&& means = {}) {
  return svd(TpetraPlan<S, N>(), x, sigma, v, u, options, means);
}

template <class S, class L, class G, class N, class I, class Weights = None, class Factor = None,
          class Errors = None>
impl::FitOrResult<Errors> least_squares(const SKINNYQR_TALL& a, const SKINNYQR_TALL& b,
                                        SKINNYQR_SMALL& solution, SKINNYQR_REALS& residual_norms,
                                        const Options& options = {}, const Weights& weights = {},
                                        Factor&& r = {}, Errors&& standard_errors = {}) {
  return least_squares(TpetraPlan<S, N>(), a, b, solution, residual_norms, options, weights, r,
                       standard_errors);
}

SKINNYQR_TEMPLATE
Result orthonormalize(SKINNYQR_TALL& x, SKINNYQR_SMALL& r, const Options& options = {}) {
  return orthonormalize(TpetraPlan<S, N>(), x, r, options);
}

SKINNYQR_TEMPLATE
Result orthonormalize(SKINNYQR_TALL& x, SKINNYQR_SMALL& r, std::vector<int>& permutation,
                      const Options& options = {}) {
  return orthonormalize(TpetraPlan<S, N>(), x, r, permutation, options);
}

template <class S, class L, class G, class N>
Result householder(SKINNYQR_TALL& x, std::vector<S>& tau, const Options& options = {}) {
  return householder(TpetraPlan<S, N>(), x, tau, options);
}

template <class S, class L, class G, class N>
Result apply_q(const SKINNYQR_TALL& x, const std::vector<S>& tau, SKINNYQR_TALL& c,
               Apply form = Apply::q, const Options& options = {}) {
  return apply_q(TpetraPlan<S, N>(), x, tau, c, form, options);
}

SKINNYQR_TEMPLATE
Result orthonormalize_against(const SKINNYQR_TALL& v, SKINNYQR_TALL& x, SKINNYQR_SMALL& c,
                              SKINNYQR_SMALL& r, const Options& options = {}) {
  return orthonormalize_against(TpetraPlan<S, N>(), v, x, c, r, options);
}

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
