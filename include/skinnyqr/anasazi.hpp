// Orthogonalization for Anasazi's iterations on Tpetra. Link skinnyqr::trilinos.
#pragma once

#include <AnasaziMatOrthoManager.hpp>
#include <AnasaziTpetraAdapter.hpp>
#include <skinnyqr/impl/block_orthogonalizer.hpp>
#include <skinnyqr/impl/wrapped_operator.hpp>

namespace skinnyqr {

/// Whether a whole solve converged, and in how many iterations.
struct [[nodiscard]] EigensolverResult {
  Anasazi::ReturnType status = Anasazi::Unconverged;
  int iterations = 0;
};

/// It completes a dependent block to an orthonormal one, and returns the block's width.
template <class Scalar, class MV, class OP>
class AnasaziOrthoManager : public Anasazi::MatOrthoManager<Scalar, MV, OP> {
  using Worker = impl::BlockOrthogonalizer<MV>;
  using Dense = typename Worker::Dense;
  using Coefficients = typename Worker::Coefficients;
  using Bases = Teuchos::Array<Teuchos::RCP<const MV>>;
  using Magnitude = typename MV::mag_type;

 public:
  /// Any `metric` is the operator M of the inner product.
  explicit AnasaziOrthoManager(const Teuchos::RCP<const OP>& metric = Teuchos::null)
      : Anasazi::MatOrthoManager<Scalar, MV, OP>(metric) {}

  /// X <- X - Q C, in three passes. Reads the bases q and any images mq, and writes a c for each.
  /// Any mx holds M X before and after.
  void projectMat(MV& x, Bases q, Coefficients c = {}, Teuchos::RCP<MV> mx = Teuchos::null,
                  Bases mq = {}) const override {
    run(x, q, c, nullptr, mx.get(), mq);
  }
  /// As projectAndNormalizeMat(), with no basis.
  int normalizeMat(MV& x, Teuchos::RCP<Dense> b = Teuchos::null,
                   Teuchos::RCP<MV> mx = Teuchos::null) const override {
    return projectAndNormalizeMat(x, {}, {}, b, mx);
  }
  /// Replaces X by X', with X = Q C + X' B, in the passes of orthonormalize_against(). Any mx holds
  /// M X before and after. Returns the width of X.
  /// \throws std::runtime_error For NaN or Inf.
  int projectAndNormalizeMat(MV& x, Bases q, Coefficients c = {},
                             Teuchos::RCP<Dense> b = Teuchos::null,
                             Teuchos::RCP<MV> mx = Teuchos::null, Bases mq = {}) const override {
    Dense own;
    run(x, q, c, b.is_null() ? &own : b.get(), mx.get(), mq);
    return int(x.getNumVectors());
  }
  Magnitude orthonormErrorMat(const MV& x,
                              Teuchos::RCP<const MV> mx = Teuchos::null) const override {
    Dense products(int(x.getNumVectors()), int(x.getNumVectors()));
    this->innerProdMat(x, x, products, mx, mx);
    return impl::distance_from_identity(products);
  }
  Magnitude orthogErrorMat(const MV& x, const MV& y, Teuchos::RCP<const MV> mx = Teuchos::null,
                           Teuchos::RCP<const MV> my = Teuchos::null) const override {
    // innerProdMat uses the second image alone.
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
    // An iteration has let its basis decay. The solver managers catch this type, and give up.
    if (impl::is_wrapped<OP> && result.status == Status::breakdown)
      impl::require_ok<Anasazi::OrthoError>(impl::ortho_routine, result);
    impl::require_ok(impl::ortho_routine, result);
  }

  mutable Worker worker_;
};

}  // namespace skinnyqr
