// Runs one of Belos's own solvers with skinnyqr's orthogonalization, behind the SolverManager
// interface for the user's types. wrapped_operator.hpp explains the technique.
#pragma once

#include <skinnyqr/belos.hpp>
#include <skinnyqr/impl/belos_status_test.hpp>

namespace Belos {

/// For wrapped operators, the factory always makes skinnyqr's manager. This specialization has only
/// the members that Belos's solver managers call.
template <class S, class MV, class OP SKINNYQR_IMPL_AND(class DM)>
class OrthoManagerFactory<S, MV, skinnyqr::impl::Wrapped<OP> SKINNYQR_IMPL_AND(DM)> {
  using Wrapped = skinnyqr::impl::Wrapped<OP>;

 public:
  bool isValidName(const std::string& name) const { return name == "skinnyqr"; }
  std::string validNamesString() const { return "\"skinnyqr\""; }
  std::ostream& printValidNames(std::ostream& out) const { return out << validNamesString(); }
  Teuchos::RCP<const Teuchos::ParameterList> getDefaultParameters(const std::string& name) const {
    return Teuchos::parameterList(name);
  }
  Teuchos::RCP<MatOrthoManager<S, MV, Wrapped SKINNYQR_IMPL_AND(DM)>> makeMatOrthoManager(
      const std::string& /*name*/, const Teuchos::RCP<const Wrapped>& metric,
      const Teuchos::RCP<OutputManager<S>>& /*output*/, const std::string& label,
      const Teuchos::RCP<Teuchos::ParameterList>& /*parameters*/) {
    return Teuchos::rcp(
        new skinnyqr::BelosOrthoManager<S, MV, Wrapped SKINNYQR_IMPL_AND(DM)>(label, metric));
  }
};

}  // namespace Belos

namespace skinnyqr::impl {

/// Forwards to Stock, a Belos solver manager instantiated for wrapped operators. Mirror is the
/// MirroredProblem, or a subclass, through which Stock sees the user's problem.
template <class Types, class Stock, class Mirror>
class BelosSolver final : public Types::Solver {
  using Problem = typename Types::Problem;
  using Test = typename Types::Test;
  using List = Teuchos::ParameterList;

 public:
  Teuchos::RCP<typename Types::Solver> clone() const override {
    return Teuchos::rcp(new BelosSolver);
  }

  void setProblem(const Teuchos::RCP<Problem>& problem) override {
    problem_->original = problem;
    if (!problem.is_null()) stock_->setProblem(mirrored());
  }
  const Problem& getProblem() const override { return *mirrored()->original; }

  void setParameters(const Teuchos::RCP<List>& parameters) override {
    const auto own = Teuchos::parameterList(parameters.is_null() ? List() : *parameters);
    // Given "DGKS", Belos's solvers would cast the manager to their DGKS class.
    own->set("Orthogonalization", "skinnyqr");
    stock_->setParameters(own);
  }
  Teuchos::RCP<const List> getValidParameters() const override {
    return stock_->getValidParameters();
  }
  Teuchos::RCP<const List> getCurrentParameters() const override {
    return stock_->getCurrentParameters();
  }

  void setUserConvStatusTest(const Teuchos::RCP<Test>& test,
                             const typename Types::Combo::ComboType& type) override {
    stock_->setUserConvStatusTest(wrap_test<Types>(test),
                                  typename Types::Inner::Combo::ComboType(type));
  }
  void setDebugStatusTest(const Teuchos::RCP<Test>& test) override {
    stock_->setDebugStatusTest(wrap_test<Types>(test));
  }

  void reset(const Belos::ResetType type) override { stock_->reset(type); }
  Belos::ReturnType solve() override {
    (void)mirrored();  // the user may have changed the problem
    return stock_->solve();
  }

  typename Types::Magnitude achievedTol() const override { return stock_->achievedTol(); }
  int getNumIters() const override { return stock_->getNumIters(); }
  bool isLOADetected() const override { return stock_->isLOADetected(); }
  std::string description() const override { return "skinnyqr " + stock_->description(); }

 private:
  const Teuchos::RCP<Mirror>& mirrored() const {
    if (problem_->original.is_null())
      throw std::invalid_argument("skinnyqr: the Belos solver has no problem; call setProblem()");
    problem_->mirror();
    return problem_;
  }

  Teuchos::RCP<Mirror> problem_{new Mirror};
  Teuchos::RCP<typename Types::Inner::Solver> stock_{new Stock};
};

}  // namespace skinnyqr::impl
