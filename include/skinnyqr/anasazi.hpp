// Orthogonalization for Anasazi's iterations on Tpetra. Link skinnyqr::trilinos.
#pragma once

#include <AnasaziMatOrthoManager.hpp>
#include <AnasaziTpetraAdapter.hpp>
#include <skinnyqr/impl/block_orthogonalizer.hpp>

namespace skinnyqr {

/// It completes a dependent block to an orthonormal one, and returns the block's width.
template <class Scalar, class MV, class OP>
class AnasaziOrthoManager : public Anasazi::MatOrthoManager<Scalar, MV, OP> {
  using Worker = impl::BlockOrthogonalizer<MV, OP, Anasazi::OperatorTraits<Scalar, MV, OP>>;
  using Dense = typename Worker::Dense;
  using Coefficients = typename Worker::Coefficients;
  using Bases = Teuchos::Array<Teuchos::RCP<const MV>>;
  using Magnitude = typename MV::mag_type;

 public:
  explicit AnasaziOrthoManager(const Teuchos::RCP<const OP>& metric = Teuchos::null)
      : Anasazi::MatOrthoManager<Scalar, MV, OP>(metric) {}

  void projectMat(MV& x, Bases q, Coefficients c = {}, Teuchos::RCP<MV> mx = Teuchos::null,
                  Bases /*mq*/ = {}) const override {
    (void)worker_.run(metric(), x, mx.get(), q(), c, nullptr);
  }
  int normalizeMat(MV& x, Teuchos::RCP<Dense> b = Teuchos::null,
                   Teuchos::RCP<MV> mx = Teuchos::null) const override {
    return projectAndNormalizeMat(x, {}, {}, b, mx);
  }
  int projectAndNormalizeMat(MV& x, Bases q, Coefficients c = {},
                             Teuchos::RCP<Dense> b = Teuchos::null,
                             Teuchos::RCP<MV> mx = Teuchos::null,
                             Bases /*mq*/ = {}) const override {
    Dense own;
    (void)worker_.run(metric(), x, mx.get(), q(), c, b.is_null() ? &own : b.get());
    return int(x.getNumVectors());
  }
  Magnitude orthonormErrorMat(const MV& x,
                              Teuchos::RCP<const MV> /*mx*/ = Teuchos::null) const override {
    return Worker::error(metric(), x, x, 1);
  }
  Magnitude orthogErrorMat(const MV& x, const MV& y, Teuchos::RCP<const MV> /*mx*/ = Teuchos::null,
                           Teuchos::RCP<const MV> /*my*/ = Teuchos::null) const override {
    return Worker::error(metric(), x, y, 0);
  }

 private:
  const OP* metric() const { return this->_Op.get(); }

  mutable Worker worker_;
};

}  // namespace skinnyqr
