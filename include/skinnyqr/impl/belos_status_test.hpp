// The user's status tests, for a solver of wrapped operators.
#pragma once

#include <BelosIteration.hpp>
#include <BelosStatusTestCombo.hpp>
#include <BelosStatusTestResNorm.hpp>
#include <skinnyqr/impl/belos_problem.hpp>

namespace skinnyqr::impl {

/// An iteration on a MirroredProblem, as one on the user's problem.
template <class S, class MV, class OP>
class UnwrappedIteration final : public Belos::Iteration<S, MV, OP> {
 public:
  explicit UnwrappedIteration(Belos::Iteration<S, MV, Wrapped<OP>>& inner) : inner_(inner) {}

  const Belos::LinearProblem<S, MV, OP>& getProblem() const override {
    return *dynamic_cast<const MirroredProblem<S, MV, OP>&>(inner_.getProblem()).original;
  }
  void iterate() override { inner_.iterate(); }
  void initialize() override { inner_.initialize(); }
  int getNumIters() const override { return inner_.getNumIters(); }
  void resetNumIters(int count) override { inner_.resetNumIters(count); }
  Teuchos::RCP<const MV> getNativeResiduals(
      std::vector<typename MV::mag_type>* norms) const override {
    return inner_.getNativeResiduals(norms);
  }
  Teuchos::RCP<MV> getCurrentUpdate() const override { return inner_.getCurrentUpdate(); }
  int getBlockSize() const override { return inner_.getBlockSize(); }
  void setBlockSize(int size) override { inner_.setBlockSize(size); }
  bool isInitialized() override { return inner_.isInitialized(); }

 private:
  Belos::Iteration<S, MV, Wrapped<OP>>& inner_;
};

/// Base is an interface for wrapped operators, and Test the same for the user's.
template <class S, class MV, class OP, class Base, class Test>
class WrappedTest : public Base {
 public:
  explicit WrappedTest(const Teuchos::RCP<Test>& test) : test_(test) {}

  Belos::StatusType checkStatus(Belos::Iteration<S, MV, Wrapped<OP>>* iteration) override {
    UnwrappedIteration<S, MV, OP> unwrapped(*iteration);
    return test_->checkStatus(&unwrapped);
  }
  Belos::StatusType getStatus() const override { return test_->getStatus(); }
  void reset() override { test_->reset(); }
  void print(std::ostream& out, int indent) const override { test_->print(out, indent); }
  std::string description() const override { return test_->description(); }

 protected:
  Test& test() const { return *test_; }

 private:
  Teuchos::RCP<Test> test_;
};

template <class S, class MV, class OP>
class WrappedNormTest final
    : public WrappedTest<S, MV, OP, Belos::StatusTestResNorm<S, MV, Wrapped<OP>>,
                         Belos::StatusTestResNorm<S, MV, OP>> {
  using Magnitude = typename MV::mag_type;

 public:
  using WrappedNormTest::WrappedTest::WrappedTest;

  int setTolerance(Magnitude tolerance) override { return this->test().setTolerance(tolerance); }
  int setQuorum(int quorum) override { return this->test().setQuorum(quorum); }
  int setShowMaxResNormOnly(bool only) override { return this->test().setShowMaxResNormOnly(only); }
  int defineScaleForm(Belos::ScaleType scaling, Belos::NormType norm, Magnitude value) override {
    return this->test().defineScaleForm(scaling, norm, value);
  }
  int getQuorum() const override { return this->test().getQuorum(); }
  bool getShowMaxResNormOnly() override { return this->test().getShowMaxResNormOnly(); }
  std::vector<int> convIndices() override { return this->test().convIndices(); }
  Magnitude getTolerance() const override { return this->test().getTolerance(); }
  const std::vector<Magnitude>* getTestValue() const override {
    return this->test().getTestValue();
  }
  Teuchos::RCP<MV> getSolution() override { return this->test().getSolution(); }
  bool getLOADetected() const override { return this->test().getLOADetected(); }
};

template <class S, class MV, class OP>
using WrappedCombo = Belos::StatusTestCombo<S, MV, Wrapped<OP>>;

/// The solvers look inside combinations, and print the residuals of norm tests, so both keep their
/// kind.
template <class S, class MV, class OP>
Teuchos::RCP<Belos::StatusTest<S, MV, Wrapped<OP>>> wrap_test(
    const Teuchos::RCP<Belos::StatusTest<S, MV, OP>>& test) {
  if (test.is_null()) return Teuchos::null;
  if (auto* combo = dynamic_cast<Belos::StatusTestCombo<S, MV, OP>*>(test.get())) {
    using Combo = WrappedCombo<S, MV, OP>;
    auto wrapped = Teuchos::rcp(new Combo(typename Combo::ComboType(combo->getComboType())));
    for (const auto& part : combo->getStatusTests()) wrapped->addStatusTest(wrap_test(part));
    return wrapped;
  }
  const auto norm = Teuchos::rcp_dynamic_cast<Belos::StatusTestResNorm<S, MV, OP>>(test);
  if (!norm.is_null()) return Teuchos::rcp(new WrappedNormTest<S, MV, OP>(norm));
  return Teuchos::rcp(new WrappedTest<S, MV, OP, Belos::StatusTest<S, MV, Wrapped<OP>>,
                                      Belos::StatusTest<S, MV, OP>>(test));
}

}  // namespace skinnyqr::impl
