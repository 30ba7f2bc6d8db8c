/// @file
/// Orthogonalization for Anasazi's iterations on Tpetra. Link `skinnyqr::trilinos`.
#pragma once

#include <AnasaziMatOrthoManager.hpp>
#include <AnasaziTpetraAdapter.hpp>
#include <skinnyqr/impl/block_orthogonalizer.hpp>
#include <skinnyqr/impl/wrapped_operator.hpp>

namespace skinnyqr {

/// The outcome of an eigensolve.
struct [[nodiscard]] EigensolverResult {
  Anasazi::ReturnType status = Anasazi::Unconverged;  ///< Whether the solve converged.
  int iterations = 0;                                 ///< The number of iterations.
};

/// An Anasazi orthogonalization manager that uses skinnyqr. Pass it to one of Anasazi's iteration
/// classes.
///
/// If a block's columns are dependent, the manager completes them to an orthonormal block of the
/// same width. In the signatures, `Dense` is a `Teuchos::SerialDenseMatrix`. `Bases` and
/// `Coefficients` are arrays of `Teuchos::RCP` to multivectors and to dense matrices.
///
/// @tparam Scalar The scalar type.
/// @tparam MV The multivector type.
/// @tparam OP The operator type.
template <class Scalar, class MV, class OP>
class AnasaziOrthoManager : public Anasazi::MatOrthoManager<Scalar, MV, OP> {
  using Worker = impl::BlockOrthogonalizer<MV>;
  using Dense = typename Worker::Dense;
  using Coefficients = typename Worker::Coefficients;
  using Bases = Teuchos::Array<Teuchos::RCP<const MV>>;
  using Magnitude = typename MV::mag_type;

 public:
  /// Makes a manager for the inner product x^H M y, where `metric` is the operator M. A null
  /// `metric` selects the Euclidean inner product.
  explicit AnasaziOrthoManager(const Teuchos::RCP<const OP>& metric = Teuchos::null)
      : Anasazi::MatOrthoManager<Scalar, MV, OP>(metric) {}

  /// Replaces X by X - sum_i Q_i C_i, which is orthogonal to the bases Q_i, in three passes.
  ///
  /// @param[in,out] x The block X.
  /// @param[in] q The orthonormal bases Q_i.
  /// @param[out] c Optional: one matrix per basis, which receives C_i.
  /// @param[in,out] mx Optional: holds M X on entry, and M times the result on return.
  /// @param[in] mq Optional: M Q_i for each basis.
  /// @throws std::runtime_error For NaN or Inf.
  void projectMat(MV& x, Bases q, Coefficients c = {}, Teuchos::RCP<MV> mx = Teuchos::null,
                  Bases mq = {}) const override {
    run(x, q, c, nullptr, mx.get(), mq);
  }
  /// Replaces X by the orthonormal Y of X = Y B, in two passes, or more if X is ill-conditioned.
  ///
  /// @param[in,out] x The block X. It receives Y.
  /// @param[out] b Optional: receives the upper triangular B.
  /// @param[in,out] mx Optional: holds M X on entry, and M Y on return.
  /// @return The number of columns of X, whatever its rank.
  /// @throws std::runtime_error For NaN or Inf.
  int normalizeMat(MV& x, Teuchos::RCP<Dense> b = Teuchos::null,
                   Teuchos::RCP<MV> mx = Teuchos::null) const override {
    return projectAndNormalizeMat(x, {}, {}, b, mx);
  }
  /// Replaces X by the orthonormal Y of X = sum_i Q_i C_i + Y B. Y is orthogonal to the bases Q_i.
  ///
  /// Passes: as for orthonormalize_against(), three for a typical Krylov block.
  ///
  /// @param[in,out] x The block X. It receives Y.
  /// @param[in] q The orthonormal bases Q_i.
  /// @param[out] c Optional: one matrix per basis, which receives C_i.
  /// @param[out] b Optional: receives the upper triangular B.
  /// @param[in,out] mx Optional: holds M X on entry, and M Y on return.
  /// @param[in] mq Optional: M Q_i for each basis.
  /// @return The number of columns of X, whatever its rank.
  /// @throws std::runtime_error For NaN or Inf.
  int projectAndNormalizeMat(MV& x, Bases q, Coefficients c = {},
                             Teuchos::RCP<Dense> b = Teuchos::null,
                             Teuchos::RCP<MV> mx = Teuchos::null, Bases mq = {}) const override {
    Dense own;
    run(x, q, c, b.is_null() ? &own : b.get(), mx.get(), mq);
    return int(x.getNumVectors());
  }
  /// Returns the Frobenius norm of X^H M X - I. `mx` is M X, or null.
  Magnitude orthonormErrorMat(const MV& x,
                              Teuchos::RCP<const MV> mx = Teuchos::null) const override {
    Dense products(int(x.getNumVectors()), int(x.getNumVectors()));
    this->innerProdMat(x, x, products, mx, mx);
    return impl::distance_from_identity(products);
  }
  /// Returns the Frobenius norm of X^H M Y. `mx` is M X and `my` is M Y, and either may be null.
  Magnitude orthogErrorMat(const MV& x, const MV& y, Teuchos::RCP<const MV> mx = Teuchos::null,
                           Teuchos::RCP<const MV> my = Teuchos::null) const override {
    // innerProdMat uses only its second product with M, so swap the blocks if only M X is known.
    if (my.is_null() && !mx.is_null()) return orthogErrorMat(y, x, my, mx);
    Dense products(int(x.getNumVectors()), int(y.getNumVectors()));
    this->innerProdMat(x, y, products, mx, my);
    return products.normFrobenius();
  }

 private:
  void run(MV& x, const Bases& q, const Coefficients& c, Dense* b, MV* mx, const Bases& mq) const {
    typename Worker::InnerProduct product{{}, mx, mq()};
    if (this->_hasOp) {
      product.apply = [&](const MV& in, MV& out) {
        Anasazi::OperatorTraits<Scalar, MV, OP>::Apply(*this->_Op, in, out);
        this->_OpCounter += int(in.getNumVectors());
      };
    }
    const Result result = worker_.run(x, q(), c, b, product);
    // A breakdown means that the iteration's basis has lost its orthogonality. Anasazi's solver
    // managers catch OrthoError, and end the solve as unconverged.
    if (impl::is_wrapped<OP> && result.status == Status::breakdown)
      impl::require_ok<Anasazi::OrthoError>(impl::ortho_routine, result);
    impl::require_ok(impl::ortho_routine, result);
  }

  mutable Worker worker_;
};

}  // namespace skinnyqr
