// The calls on Tpetra::MultiVector, which brings its own execution space and communicator. Small
// matrices must have their size already; vectors are resized. Link skinnyqr::trilinos.
#pragma once

#include <Teuchos_ParameterListAcceptorDefaultBase.hpp>
#include <skinnyqr/impl/multivector.hpp>

namespace skinnyqr {

// NOLINTBEGIN(bugprone-macro-parentheses)
#define SKINNYQR_TEMPLATE template <class S, class L, class G, class N, class I>
#define SKINNYQR_TALL Tpetra::MultiVector<S, L, G, N>
#define SKINNYQR_SMALL Teuchos::SerialDenseMatrix<I, S>
// NOLINTEND(bugprone-macro-parentheses)

SKINNYQR_TEMPLATE
Result factor(const SKINNYQR_TALL& x, SKINNYQR_SMALL& r, const Options& options = {}) {
  return factor(impl::place_of(x), impl::rows_to_read(x), impl::view_of(r), options);
}

SKINNYQR_TEMPLATE
Result gram(const SKINNYQR_TALL& x, SKINNYQR_SMALL& g) {
  return gram(impl::place_of(x), impl::rows_to_read(x), impl::view_of(g));
}

SKINNYQR_TEMPLATE
Result gram_of_solve(const SKINNYQR_TALL& x, const SKINNYQR_SMALL& r, SKINNYQR_SMALL& g) {
  return gram_of_solve(impl::place_of(x), impl::rows_to_read(x), impl::view_of(r),
                       impl::view_of(g));
}

SKINNYQR_TEMPLATE
Result gram_of_product(const SKINNYQR_TALL& x, const SKINNYQR_SMALL& b, SKINNYQR_SMALL& g) {
  return gram_of_product(impl::place_of(x), impl::rows_to_read(x), impl::view_of(b),
                         impl::view_of(g));
}

SKINNYQR_TEMPLATE
Result svqb(const SKINNYQR_TALL& x, SKINNYQR_SMALL& b, SKINNYQR_SMALL& z,
            std::vector<typename SKINNYQR_TALL::mag_type>& sigma, const Options& options = {}) {
  return svqb(impl::place_of(x), impl::rows_to_read(x), impl::view_of(b), impl::view_of(z),
              impl::view_of(sigma, x.getNumVectors()), options);
}

SKINNYQR_TEMPLATE
Result svd(const SKINNYQR_TALL& x, std::vector<typename SKINNYQR_TALL::mag_type>& sigma,
           SKINNYQR_SMALL& v, SKINNYQR_TALL& u, const Options& options = {}) {
  return impl::update(u, [&](auto& left) {
    return svd(impl::place_of(x), impl::rows_to_read(x), impl::view_of(sigma, x.getNumVectors()),
               impl::view_of(v), impl::rows_to_write(left), options);
  });
}

SKINNYQR_TEMPLATE
Result svd(const SKINNYQR_TALL& x, std::vector<typename SKINNYQR_TALL::mag_type>& sigma,
           SKINNYQR_SMALL& v, const Options& options = {}) {
  return svd(impl::place_of(x), impl::rows_to_read(x), impl::view_of(sigma, x.getNumVectors()),
             impl::view_of(v), options);
}

SKINNYQR_TEMPLATE
Result least_squares(const SKINNYQR_TALL& a, const SKINNYQR_TALL& b, SKINNYQR_SMALL& solution,
                     std::vector<typename SKINNYQR_TALL::mag_type>& residual_norms,
                     const Options& options = {}) {
  return least_squares(impl::place_of(a), impl::rows_to_read(a), impl::rows_to_read(b),
                       impl::view_of(solution), impl::view_of(residual_norms, b.getNumVectors()),
                       options);
}

SKINNYQR_TEMPLATE
Result orthonormalize(SKINNYQR_TALL& x, SKINNYQR_SMALL& r, const Options& options = {}) {
  return impl::update(x, [&](auto& q) {
    return orthonormalize(impl::place_of(x), impl::rows_to_write(q), impl::view_of(r), options);
  });
}

SKINNYQR_TEMPLATE
Result orthonormalize_against(const SKINNYQR_TALL& v, SKINNYQR_TALL& x, SKINNYQR_SMALL& c,
                              SKINNYQR_SMALL& r, const Options& options = {}) {
  return impl::update(x, [&](auto& q) {
    return orthonormalize_against(impl::place_of(x), impl::rows_to_read(v), impl::rows_to_write(q),
                                  impl::view_of(c), impl::view_of(r), options);
  });
}

SKINNYQR_TEMPLATE
Result reconstruct_q(const SKINNYQR_TALL& x, const SKINNYQR_SMALL& r, SKINNYQR_TALL& q) {
  return impl::update(q, [&](auto& even) {
    return reconstruct_q(impl::place_of(x), impl::rows_to_read(x), impl::view_of(r),
                         impl::rows_to_write(even));
  });
}

#undef SKINNYQR_TEMPLATE
#undef SKINNYQR_TALL
#undef SKINNYQR_SMALL

/// A drop-in for Tpetra::TsqrAdaptor. It accepts the stock one's parameters, and needs none.
template <class MV>
class TsqrAdaptor : public Teuchos::ParameterListAcceptorDefaultBase {
 public:
  using scalar_type = typename MV::scalar_type;
  using ordinal_type = typename MV::local_ordinal_type;
  using dense_matrix_type = Teuchos::SerialDenseMatrix<ordinal_type, scalar_type>;
  using magnitude_type = typename Teuchos::ScalarTraits<scalar_type>::magnitudeType;

  explicit TsqrAdaptor(const Teuchos::RCP<Teuchos::ParameterList>& list = Teuchos::null) {
    TsqrAdaptor::setParameterList(list);
  }

  Teuchos::RCP<const Teuchos::ParameterList> getValidParameters() const override {
    auto list = Teuchos::parameterList("TSQR implementation");
    list->sublist("NodeTsqr");
    list->sublist("DistTsqr");
    return list;
  }
  void setParameterList(const Teuchos::RCP<Teuchos::ParameterList>& list) override {
    setMyParamList(list.is_null() ? Teuchos::parameterList(*TsqrAdaptor::getValidParameters())
                                  : list);
  }

  /// A = Q R. A is only read, and R's diagonal is never negative.
  void factorExplicit(MV& a, MV& q, dense_matrix_type& r,
                      bool /*forceNonnegativeDiagonal*/ = false) {
    Tpetra::deep_copy(q, a);
    impl::require_ok("TsqrAdaptor::factorExplicit", impl::update(q, [&](MV& even) {
                       return Library::orthonormalize(
                           context_.of(q), "TsqrAdaptor::factorExplicit",
                           {nullptr, 0, tall(impl::rows_to_write(even)), {}, small(r, q), {}}, {});
                     }));
  }

  /// Below full rank, rotates Q and R so that Q's leading columns span the range.
  int revealRank(MV& q, dense_matrix_type& r, const magnitude_type& tolerance) {
    const Result result = impl::update(q, [&](MV& even) {
      return Library::reveal_rank(context_.of(q), tall(impl::rows_to_write(even)), small(r, q),
                                  {Method::automatic, tolerance});
    });
    impl::require_ok("TsqrAdaptor::revealRank", result);
    return result.rank;
  }

 private:
  using Scalar = typename impl::KeptContext<MV>::Scalar;
  using Library = impl::Calls<Scalar>;

  template <class View>
  static auto tall(const View& view) {
    return impl::convert<Scalar, 2>(view);
  }
  /// Like the stock adaptor, this takes the leading block of a larger R.
  static auto small(dense_matrix_type& r, const MV& q) {
    const auto all = impl::convert<Scalar, 2>(impl::view_of(r));
    const auto n = impl::Index(q.getNumVectors());
    return all.block(0, 0, std::min(n, all.rows), std::min(n, all.cols));
  }

  impl::KeptContext<MV> context_;
};

}  // namespace skinnyqr
