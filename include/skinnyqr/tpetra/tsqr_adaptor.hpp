/// @file
/// TsqrAdaptor, a replacement for Tpetra's class of that name.
#pragma once

#include <Teuchos_ParameterListAcceptorDefaultBase.hpp>
#include <skinnyqr/impl/kept_plan.hpp>
#include <skinnyqr/impl/multivector.hpp>

namespace skinnyqr {

/// A drop-in replacement for `Tpetra::TsqrAdaptor`, for the multivector type MV. It accepts the
/// parameters of Tpetra's class, and ignores them.
template <class MV>
class TsqrAdaptor : public Teuchos::ParameterListAcceptorDefaultBase {
 public:
  /// The type of the matrices' entries.
  using scalar_type = typename MV::scalar_type;
  /// The index type of the small dense matrices.
  using ordinal_type = typename MV::local_ordinal_type;
  /// The type of R.
  using dense_matrix_type = Teuchos::SerialDenseMatrix<ordinal_type, scalar_type>;
  /// The real type of norms and tolerances.
  using magnitude_type = typename Teuchos::ScalarTraits<scalar_type>::magnitudeType;

  /// Makes an adaptor that stores `list`, which may be null.
  explicit TsqrAdaptor(const Teuchos::RCP<Teuchos::ParameterList>& list = Teuchos::null) {
    TsqrAdaptor::setParameterList(list);
  }

  /// Returns a list with the empty sublists "NodeTsqr" and "DistTsqr".
  Teuchos::RCP<const Teuchos::ParameterList> getValidParameters() const override {
    auto list = Teuchos::parameterList("TSQR implementation");
    list->sublist("NodeTsqr");
    list->sublist("DistTsqr");
    return list;
  }
  /// Stores `list`, or the default list if it is null. No parameter has an effect.
  void setParameterList(const Teuchos::RCP<Teuchos::ParameterList>& list) override {
    setMyParamList(list.is_null() ? Teuchos::parameterList(*TsqrAdaptor::getValidParameters())
                                  : list);
  }

  /// Computes A = Q R with an explicit Q. Collective.
  ///
  /// The call copies the m x n `a` to `q`, and orthonormalizes `q` in two passes, or more if A is
  /// ill-conditioned. R is stored in the leading n x n block of `r`. Its diagonal is never
  /// negative, whatever the last argument says.
  ///
  /// @throws std::runtime_error For NaN or Inf.
  void factorExplicit(MV& a, MV& q, dense_matrix_type& r,
                      bool /*forceNonnegativeDiagonal*/ = false) {
    Tpetra::deep_copy(q, a);
    impl::require_ok("TsqrAdaptor::factorExplicit", impl::update(q, [&](auto& even) {
                       return impl::tasks::orthonormalize(
                           plan_.context_of(q), "TsqrAdaptor::factorExplicit",
                           {nullptr, 0, tall(impl::rows_to_write(even)), {}, small(r, q), {}}, {});
                     }));
  }

  /// Finds the numerical rank of A from the factors that factorExplicit() computed. Collective.
  ///
  /// If the rank is below n, one pass over Q rotates Q and R so that the leading columns of Q span
  /// the range of A. Otherwise both are unchanged.
  ///
  /// @param[in,out] q The m x n Q.
  /// @param[in,out] r R, in its leading n x n block.
  /// @param tolerance Singular values of R below this fraction of the largest count as zero.
  /// @return The matrix rank.
  /// @throws std::runtime_error For NaN or Inf in R.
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
  /// Returns the leading n x n block of r, since Tpetra's adaptor also accepts a larger R.
  static auto small(dense_matrix_type& r, const MV& q) {
    const auto all = impl::convert<Scalar, 2>(impl::view_of(r));
    const auto n = impl::Index(q.getNumVectors());
    return all.block(0, 0, std::min(n, all.rows), std::min(n, all.cols));
  }

  impl::KeptPlan<scalar_type, typename MV::execution_space> plan_;
};

}  // namespace skinnyqr
