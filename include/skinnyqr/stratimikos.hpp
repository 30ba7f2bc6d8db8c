/// @file
/// Makes Belos's solvers with skinnyqr's orthogonalization available from Stratimikos's builder.
/// Link `skinnyqr::trilinos` and Stratimikos.
#pragma once

#include <BelosThyraAdapter.hpp>
#include <Teuchos_AbstractFactoryStd.hpp>
#include <Teuchos_StandardParameterEntryValidators.hpp>
#include <Thyra_BelosLinearOpWithSolve.hpp>
#include <Thyra_BelosLinearOpWithSolveFactory.hpp>
#include <Thyra_LinearSolverBuilderBase.hpp>
#include <Thyra_TpetraThyraWrappers.hpp>
#include <skinnyqr/belos_solvers.hpp>

namespace skinnyqr {
namespace impl {

/// Converts between Thyra multivectors and the Tpetra multivectors that they wrap.
template <class S>
struct AsTpetra<Thyra::MultiVectorBase<S>> {
  using MV = Thyra::MultiVectorBase<S>;
  using Type = Tpetra::MultiVector<S>;
  template <template <class...> class Of>
  using WithTypes = Of<S, typename Type::local_ordinal_type, typename Type::global_ordinal_type,
                       typename Type::node_type>;
  using Extraction = WithTypes<Thyra::TpetraOperatorVectorExtraction>;
  using Space = WithTypes<Thyra::TpetraVectorSpace>;

  static Teuchos::RCP<Type> of(MV& x) {
    return Extraction::getTpetraMultiVector(Teuchos::rcpFromRef(x));
  }
  static Teuchos::RCP<const Type> of(const MV& x) {
    return Extraction::getConstTpetraMultiVector(Teuchos::rcpFromRef(x));
  }
  template <class Use>
  static void wrap(const MV& model, const Type& in, Type& out, const Use& use) {
    use(*Thyra::createConstMultiVector(Teuchos::rcpFromRef(in), model.range(), model.domain()),
        *Thyra::createMultiVector(Teuchos::rcpFromRef(out), model.range(), model.domain()));
  }
};

/// Thyra's Belos factory reads the parameters, sets up the preconditioner and makes a solver
/// manager. This subclass then replaces that solver manager by skinnyqr's. A later initialization
/// of the same operator keeps the replacement.
template <class S>
class ThyraSolverFactory final : public Thyra::BelosLinearOpWithSolveFactory<S> {
  using Stock = Thyra::BelosLinearOpWithSolveFactory<S>;
  using Source = Teuchos::RCP<const Thyra::LinearOpSourceBase<S>>;
  using Preconditioner = Teuchos::RCP<const Thyra::PreconditionerBase<S>>;
  using Solvable = Thyra::LinearOpWithSolveBase<S>;
  using MV = Thyra::MultiVectorBase<S>;
  using OP = Thyra::LinearOpBase<S>;
  using Types = BelosTypes<S, MV, OP>;

 public:
  bool isCompatible(const Thyra::LinearOpSourceBase<S>& source) const override {
    return is_over_tpetra(*source.getOp()) && Stock::isCompatible(source);
  }
  void initializeOp(const Source& source, Solvable* op,
                    const Thyra::ESupportSolveUse use) const override {
    Stock::initializeOp(checked(source), op, use);
    exchange_solver(*op);
  }
  void initializeAndReuseOp(const Source& source, Solvable* op) const override {
    Stock::initializeAndReuseOp(checked(source), op);
    exchange_solver(*op);
  }
  void initializePreconditionedOp(const Source& source, const Preconditioner& preconditioner,
                                  Solvable* op, const Thyra::ESupportSolveUse use) const override {
    Stock::initializePreconditionedOp(checked(source), preconditioner, op, use);
    exchange_solver(*op);
  }
  void initializeApproxPreconditionedOp(const Source& source, const Source& approximation,
                                        Solvable* op,
                                        const Thyra::ESupportSolveUse use) const override {
    Stock::initializeApproxPreconditionedOp(checked(source), approximation, op, use);
    exchange_solver(*op);
  }
  std::string description() const override { return "skinnyqr " + Stock::description(); }

 private:
  static bool is_over_tpetra(const OP& op) {
    using Space = typename AsTpetra<MV>::Space;
    return dynamic_cast<const Space*>(op.range().get()) != nullptr &&
           dynamic_cast<const Space*>(op.domain().get()) != nullptr;
  }
  /// Throws unless the operator's vectors are Tpetra's. A null operator is left for the base class
  /// to report.
  static const Source& checked(const Source& source) {
    if (source.is_null() || source->getOp().is_null() || is_over_tpetra(*source->getOp()))
      return source;
    throw std::invalid_argument(
        "skinnyqr: the operator's vectors must be Tpetra's, with the default ordinals and node, "
        "but their space is " +
        source->getOp()->range()->description() +
        ". Set \"Linear Solver Type\" to \"Belos\" for this operator");
  }

  const Teuchos::ParameterList& parameters() const {
    const auto given = this->getParameterList();
    return given.is_null() ? *this->getValidParameters() : *given;
  }

  /// Returns null for a solver type that has no orthogonalization manager, or that skinnyqr does
  /// not offer.
  const char* name_of_our_solver() const {
    switch (Teuchos::getIntegralValue<Thyra::EBelosSolverType>(parameters(), "Solver Type")) {
      case Thyra::SOLVER_TYPE_BLOCK_GMRES:
        return "skinnyqr Block GMRES";
      case Thyra::SOLVER_TYPE_PSEUDO_BLOCK_GMRES:
        return "skinnyqr Pseudo Block GMRES";
      case Thyra::SOLVER_TYPE_BLOCK_CG:
        return "skinnyqr Block CG";
      case Thyra::SOLVER_TYPE_GCRODR:
        return "skinnyqr GCRODR";
      default:
        return nullptr;
    }
  }

  void exchange_solver(Solvable& op) const {
    Teuchos::RCP<typename Types::Problem> problem;
    Teuchos::RCP<typename Types::Solver> solver;
    Teuchos::RCP<Teuchos::ParameterList> list;
    Source source, approximation;
    Preconditioner preconditioner;
    bool is_external = false;
    Thyra::ESupportSolveUse use{};
    auto& belos = dynamic_cast<Thyra::BelosLinearOpWithSolve<S>&>(op);
    belos.uninitialize(&problem, &list, &solver, &source, &preconditioner, &is_external,
                       &approximation, &use);
    const char* const name = name_of_our_solver();
    if (name != nullptr && solver->description().rfind("skinnyqr", 0) != 0) {
      solver = BelosSolvers<S, MV, OP>().getSolver(name, list);
      solver->setProblem(problem);
    }
    belos.initialize(problem, list, solver, source, preconditioner, is_external, approximation, use,
                     parameters().template get<int>("Convergence Test Frequency"));
  }
};

/// Deduces a builder's scalar type, inside decltype only.
template <class S>
S scalar_of(const Thyra::LinearSolverBuilderBase<S>& builder);

}  // namespace impl

/// Adds "skinnyqr" to the values of "Linear Solver Type" in a Stratimikos builder.
///
/// The sublist "skinnyqr" accepts the same parameters as the sublist "Belos". Call this function
/// before the builder gets its parameter list. A second call does nothing.
template <class Builder>
void register_with_stratimikos(Builder& builder) {
  using Scalar = decltype(impl::scalar_of(builder));
  if (builder.getValidParameters()->sublist("Linear Solver Types").isSublist("skinnyqr")) return;
  builder.setLinearSolveStrategyFactory(
      Teuchos::abstractFactoryStd<Thyra::LinearOpWithSolveFactoryBase<Scalar>,
                                  impl::ThyraSolverFactory<Scalar>>(),
      "skinnyqr");
}

}  // namespace skinnyqr
