// Presents the user's Belos::LinearProblem as one with wrapped operators (see
// wrapped_operator.hpp).
#pragma once

#include <skinnyqr/impl/belos_types.hpp>

namespace Belos {

template <class S, class MV, class OP>
class OperatorTraits<S, MV, skinnyqr::impl::Wrapped<OP>> {
 public:
  static void Apply(const skinnyqr::impl::Wrapped<OP>& op, const MV& x, MV& y,
                    ETrans transpose = NOTRANS) {
    OperatorTraits<S, MV, OP>::Apply(*op.inner, x, y, transpose);
  }
  static bool HasApplyTranspose(const skinnyqr::impl::Wrapped<OP>& op) {
    return OperatorTraits<S, MV, OP>::HasApplyTranspose(*op.inner);
  }
};

}  // namespace Belos

namespace skinnyqr::impl {

/// Forwards the solver's calls to the user's problem, which may be of a class that the user
/// derived. Some of LinearProblem's getters are not virtual, so mirror() copies the state that they
/// read. Types is the BelosTypes for the user's own operator type.
template <class Types>
class MirroredProblem : public Types::Inner::Problem {
  using S = typename Types::Scalar;
  using MV = typename Types::Vectors;

 public:
  Teuchos::RCP<typename Types::Problem> original;

  void mirror() {
    this->A_ = wrap(original->getOperator());
    this->LP_ = wrap(original->getLeftPrec());
    this->RP_ = wrap(original->getRightPrec());
    this->X_ = original->getLHS();
    this->B_ = original->getRHS();
    this->curX_ = original->getCurrLHSVec();
    this->curB_ = original->getCurrRHSVec();
    this->R0_user_ = original->getInitResVec();
    this->PR0_user_ = original->getInitPrecResVec();
    this->rhsIndex_ = original->getLSIndex();
    this->lsNum_ = original->getLSNumber();
    this->isSet_ = original->isProblemSet();
    this->isHermitian_ = original->isHermitian();
    this->solutionUpdated_ = original->isSolutionUpdated();
  }

  bool setProblem(const Teuchos::RCP<MV>& x, const Teuchos::RCP<const MV>& b) override {
    const bool set = original->setProblem(x, b);
    mirror();
    return set;
  }
  void setCurrLS() override {
    original->setCurrLS();
    mirror();
  }
  void setLSIndex(const std::vector<int>& index) override {
    original->setLSIndex(index);
    mirror();
  }
  Teuchos::RCP<MV> updateSolution(const Teuchos::RCP<MV>& update, bool keep, S scale) override {
    Teuchos::RCP<MV> solution = original->updateSolution(update, keep, scale);
    this->solutionUpdated_ = original->isSolutionUpdated();
    return solution;
  }
  Teuchos::RCP<MV> updateSolution(const Teuchos::RCP<MV>& update, S scale) const override {
    return std::as_const(*original).updateSolution(update, scale);
  }
  void apply(const MV& x, MV& y) const override { original->apply(x, y); }
  void applyOp(const MV& x, MV& y) const override { original->applyOp(x, y); }
  void applyLeftPrec(const MV& x, MV& y) const override { original->applyLeftPrec(x, y); }
  void applyRightPrec(const MV& x, MV& y) const override { original->applyRightPrec(x, y); }
  void computeCurrResVec(MV* r, const MV* x, const MV* b) const override {
    original->computeCurrResVec(r, x, b);
  }
  void computeCurrPrecResVec(MV* r, const MV* x, const MV* b) const override {
    original->computeCurrPrecResVec(r, x, b);
  }
};

}  // namespace skinnyqr::impl
