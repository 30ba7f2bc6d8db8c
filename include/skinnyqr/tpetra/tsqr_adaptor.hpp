#pragma once

#include <Teuchos_ParameterListAcceptorDefaultBase.hpp>
#include <skinnyqr/impl/kept_plan.hpp>
#include <skinnyqr/impl/multivector.hpp>

namespace skinnyqr {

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

  /// A = Q R, in a copy and the passes of orthonormalize(). Reads the m x n a. Writes the m x n q
  /// and the leading n x n block of r, whose diagonal is never negative. Collective.
  /// \throws std::runtime_error For NaN or Inf.
  void factorExplicit(MV& a, MV& q, dense_matrix_type& r,
                      bool /*forceNonnegativeDiagonal*/ = false) {
    Tpetra::deep_copy(q, a);
    impl::require_ok("TsqrAdaptor::factorExplicit", impl::update(q, [&](auto& even) {
                       return impl::tasks::orthonormalize(
                           plan_.context_of(q), "TsqrAdaptor::factorExplicit",
                           {nullptr, 0, tall(impl::rows_to_write(even)), {}, small(r, q), {}}, {});
                     }));
  }

  /// Returns how many of R's singular values reach `tolerance` times the largest. Below full rank,
  /// one pass rotates Q and R so that Q's leading columns span the range. Collective.
  /// \throws std::runtime_error For NaN or Inf in R.
  int revealRank(MV& q, dense_matrix_type& r, const magnitude_type& tolerance) {
    const Result result = impl::update(q, [&](auto& even) {
      return impl::tasks::reveal_rank(plan_.context_of(q), tall(impl::rows_to_write(even)),
                                      small(r, q), {Method::automatic, tolerance});
    });
    impl::require_ok("TsqrAdaptor::revealRank", result);
    return result.rank;
  }

 private:
  using Scalar = typename impl::Canonical<scalar_type>::type;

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

  impl::KeptPlan<scalar_type, typename MV::execution_space> plan_;
};

}  // namespace skinnyqr
