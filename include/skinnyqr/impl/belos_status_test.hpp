// Adapts the user's Belos status tests to a solver with wrapped operators (see
// wrapped_operator.hpp).
#pragma once

#include <skinnyqr/impl/belos_problem.hpp>

namespace skinnyqr::impl {

/// Presents an iteration on a MirroredProblem as an iteration on the user's problem, which is the
/// type that the user's status tests expect.
template <class Types>
class UnwrappedIteration final : public Types::Iteration {
  using MV = typename Types::Vectors;

 public:
  explicit UnwrappedIteration(typename Types::Inner::Iteration& inner) : inner_(inner) {}

  const typename Types::Problem& getProblem() const override {
    return *dynamic_cast<const MirroredProblem<Types>&>(inner_.getProblem()).original;
  }
  void iterate() override { inner_.iterate(); }
  void initialize() override { inner_.initialize(); }
  int getNumIters() const override { return inner_.getNumIters(); }
  void resetNumIters(int count) override { inner_.resetNumIters(count); }
  Teuchos::RCP<const MV> getNativeResiduals(
      std::vector<typename Types::Magnitude>* norms) const override {
    return inner_.getNativeResiduals(norms);
  }
  Teuchos::RCP<MV> getCurrentUpdate() const override { return inner_.getCurrentUpdate(); }
  int getBlockSize() const override { return inner_.getBlockSize(); }
  void setBlockSize(int size) override { inner_.setBlockSize(size); }
  bool isInitialized() override { return inner_.isInitialized(); }

 private:
  typename Types::Inner::Iteration& inner_;
};

/// Forwards to one of the user's status tests. Base is a status test interface for wrapped
/// operators, and Test is the corresponding interface for the user's operator type.
template <class Types, class Base, class Test>
class WrappedTest : public Base {
 public:
  explicit WrappedTest(const Teuchos::RCP<Test>& test) : test_(test) {}

  Belos::StatusType checkStatus(typename Types::Inner::Iteration* iteration) override {
    UnwrappedIteration<Types> unwrapped(*iteration);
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

template <class Types>
class WrappedNormTest final
    : public WrappedTest<Types, typename Types::Inner::NormTest, typename Types::NormTest> {
  using Magnitude = typename Types::Magnitude;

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
  Teuchos::RCP<typename Types::Vectors> getSolution() override {
    return this->test().getSolution();
  }
  bool getLOADetected() const override { return this->test().getLOADetected(); }
};

/// Wraps one of the user's status tests. Belos's solvers look inside combinations of tests, and
/// print the residuals of norm tests, so a combination stays a combination and a norm test stays a
/// norm test.
template <class Types>
Teuchos::RCP<typename Types::Inner::Test> wrap_test(
    const Teuchos::RCP<typename Types::Test>& test) {
  if (test.is_null()) return Teuchos::null;
  if (auto* combo = dynamic_cast<typename Types::Combo*>(test.get())) {
    using Combo = typename Types::Inner::Combo;
    auto wrapped = Teuchos::rcp(new Combo(typename Combo::ComboType(combo->getComboType())));
    for (const auto& part : combo->getStatusTests()) wrapped->addStatusTest(wrap_test<Types>(part));
    return wrapped;
  }
  const auto norm = Teuchos::rcp_dynamic_cast<typename Types::NormTest>(test);
  if (!norm.is_null()) return Teuchos::rcp(new WrappedNormTest<Types>(norm));
  return Teuchos::rcp(
      new WrappedTest<Types, typename Types::Inner::Test, typename Types::Test>(test));
}

}  // namespace skinnyqr::impl
