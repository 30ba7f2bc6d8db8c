/// @file
/// Makes Belos's solvers with skinnyqr's orthogonalization available from `Belos::SolverFactory`.
/// Link `skinnyqr::trilinos`.
#pragma once

#include <BelosBlockCGSolMgr.hpp>
#include <BelosBlockGmresSolMgr.hpp>
#include <BelosGCRODRSolMgr.hpp>
#include <BelosPseudoBlockGmresSolMgr.hpp>
#include <BelosSolverFactory.hpp>
#include <skinnyqr/impl/belos_restart.hpp>
#include <skinnyqr/impl/belos_solver.hpp>

namespace skinnyqr {
namespace impl {

/// The factory that register_with_belos adds to Belos::SolverFactory. getSolver returns null for a
/// request that is not for skinnyqr, which leaves it to Belos.
template <class S, class MV, class OP, class DM = DefaultBelosDense<S>>
class BelosSolvers final : public Belos::CustomSolverFactory<S, MV, OP SKINNYQR_IMPL_AND(DM)> {
  using Types = BelosTypes<S, MV, OP, DM>;
  using Solver = Teuchos::RCP<typename Types::Solver>;

 public:
  Solver getSolver(const std::string& name,
                   const Teuchos::RCP<Teuchos::ParameterList>& parameters) override {
    auto list =
        Teuchos::parameterList(parameters.is_null() ? Teuchos::ParameterList() : *parameters);
    const bool by_parameter = list->isType<std::string>("Orthogonalization") &&
                              list->get<std::string>("Orthogonalization") == "skinnyqr";
    const std::string alias = has_prefix(name) ? name.substr(prefix.size()) : name;
    const auto maker = makers().find(canonical(alias));
    if (maker == makers().end() || !(has_prefix(name) || by_parameter)) return Teuchos::null;

    Belos::Details::reviseParameterListForAlias(Belos::Impl::upperCase(alias), *list);
    Solver solver = maker->second();
    solver->setParameters(list);
    return solver;
  }

  int numSupportedSolvers() const override { return int(makers().size()); }
  std::vector<std::string> supportedSolverNames() const override {
    std::vector<std::string> names;
    for (const auto& maker : makers()) names.push_back(std::string(prefix) + maker.first);
    return names;
  }
  bool isSupported(const std::string& name) const override {
    return has_prefix(name) && makers().count(canonical(name.substr(prefix.size()))) > 0;
  }

 private:
  static constexpr std::string_view prefix = "SKINNYQR ";
  using Maker = Solver (*)();

  template <class Stock, class Mirror = MirroredProblem<Types>>
  static Solver make() {
    return Teuchos::rcp(new BelosSolver<Types, Stock, Mirror>);
  }
  static const std::map<std::string, Maker>& makers() {
    static const std::map<std::string, Maker> all{
        {"BLOCK GMRES", make<Belos::BlockGmresSolMgr<S, MV, Wrapped<OP> SKINNYQR_IMPL_AND(DM)>,
                             RestartedProblem<Types>>},
        {"PSEUDOBLOCK GMRES",
         make<Belos::PseudoBlockGmresSolMgr<S, MV, Wrapped<OP> SKINNYQR_IMPL_AND(DM)>>},
        {"BLOCK CG", make<Belos::BlockCGSolMgr<S, MV, Wrapped<OP> SKINNYQR_IMPL_AND(DM)>>},
        {"GCRODR", make<Belos::GCRODRSolMgr<S, MV, Wrapped<OP> SKINNYQR_IMPL_AND(DM)>>}};
    return all;
  }

  static bool has_prefix(const std::string& name) {
    return Belos::Impl::upperCase(name.substr(0, prefix.size())) == prefix;
  }
  static std::string canonical(const std::string& name) {
    return Belos::Details::getCanonicalNameFromAlias(Belos::Impl::upperCase(name)).first;
  }
};

}  // namespace impl

/// Adds solvers that use skinnyqr's orthogonalization to `Belos::SolverFactory`.
///
/// The solvers are block GMRES, pseudo-block GMRES, block CG and GCRODR. The factory returns one of
/// them if the solver's name starts with "skinnyqr ", or if the parameter list that the solver is
/// created with sets "Orthogonalization" to "skinnyqr". Call this function once, in any file. A
/// second call does nothing.
///
/// @tparam Scalar The scalar type.
/// @tparam MV The multivector type.
/// @tparam OP The operator type.
/// @tparam DM The type of Belos's small dense matrices, for a Belos that has this template
///   parameter.
template <class Scalar, class MV, class OP, class DM = impl::DefaultBelosDense<Scalar>>
void register_with_belos() {
  Belos::SolverFactory<Scalar, MV, OP SKINNYQR_IMPL_AND(DM)> factory;
  if (!factory.isSupported("skinnyqr Block GMRES"))
    factory.addFactory(Teuchos::rcp(new impl::BelosSolvers<Scalar, MV, OP, DM>));
}

}  // namespace skinnyqr
