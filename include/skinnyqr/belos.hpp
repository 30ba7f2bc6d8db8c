// Orthogonalization for Belos's solvers on Tpetra. Link skinnyqr::trilinos.
#pragma once

#include <BelosOrthoManagerFactory.hpp>
#include <BelosTpetraAdapter.hpp>
#include <skinnyqr/impl/block_orthogonalizer.hpp>

namespace skinnyqr {

/// Like the stock managers, it completes a dependent block to an orthonormal one and returns the
/// block's width. B is upper triangular, as block GMRES needs.
template <class Scalar, class MV, class OP>
class BelosOrthoManager : public Belos::MatOrthoManager<Scalar, MV, OP> {
  using Base = Belos::MatOrthoManager<Scalar, MV, OP>;
  using Worker = impl::BlockOrthogonalizer<MV, OP, Belos::OperatorTraits<Scalar, MV, OP>>;
  using Dense = typename Worker::Dense;
  using Coefficients = typename Worker::Coefficients;
  using Bases = Teuchos::ArrayView<Teuchos::RCP<const MV>>;
  using Magnitude = typename MV::mag_type;

 public:
  explicit BelosOrthoManager(std::string label = "Belos",
                             const Teuchos::RCP<const OP>& metric = Teuchos::null)
      : Base(metric), label_(std::move(label)) {}

  using Base::normalize;
  using Base::orthogError;
  using Base::orthonormError;
  using Base::project;

  void project(MV& x, Teuchos::RCP<MV> mx, Coefficients c, Bases q) const override {
    (void)worker_.run(metric(), x, mx.get(), q, c, nullptr);
  }
  int normalize(MV& x, Teuchos::RCP<MV> mx, Teuchos::RCP<Dense> b) const override {
    Dense own;
    const int rank = worker_.run(metric(), x, mx.get(), {}, {}, b.is_null() ? &own : b.get()).rank;
    if (rank > 0 || x.getNumVectors() > 1) return int(x.getNumVectors());
    // Belos expects a lone zero vector to stay zero.
    x.putScalar(0);
    if (!mx.is_null()) mx->putScalar(0);
    return 0;
  }
  Magnitude orthonormError(const MV& x, Teuchos::RCP<const MV> /*mx*/) const override {
    return Worker::error(metric(), x, x, 1);
  }
  Magnitude orthogError(const MV& x, Teuchos::RCP<const MV> /*mx*/, const MV& y) const override {
    return Worker::error(metric(), x, y, 0);
  }
  void setLabel(const std::string& label) override { label_ = label; }
  const std::string& getLabel() const override { return label_; }
  void setParameterList(const Teuchos::RCP<Teuchos::ParameterList>& list) override {
    this->setMyParamList(list);
  }

 protected:
  int projectAndNormalizeWithMxImpl(MV& x, Teuchos::RCP<MV> mx, Coefficients c,
                                    Teuchos::RCP<Dense> b, Bases q) const override {
    Dense own;
    (void)worker_.run(metric(), x, mx.get(), q, c, b.is_null() ? &own : b.get());
    return int(x.getNumVectors());
  }

 private:
  const OP* metric() const { return this->_Op.get(); }

  std::string label_;
  mutable Worker worker_;
};

namespace impl {
template <class S, class MV, class OP>
struct BelosTypes {
  using Manager = Teuchos::RCP<Belos::MatOrthoManager<S, MV, OP>>;
  using Metric = Teuchos::RCP<const OP>;
  using Output = Teuchos::RCP<Belos::OutputManager<S>>;

  static Manager make_manager(const std::string& name, const Metric& metric,
                              const std::string& label,
                              const Teuchos::RCP<Teuchos::ParameterList>& list) {
    if (name == "skinnyqr") return Teuchos::rcp(new BelosOrthoManager<S, MV, OP>(label, metric));
    if (name == "DGKS")
      return Teuchos::rcp(new Belos::DGKSOrthoManager<S, MV, OP>(list, label, metric));
    if (name == "ICGS")
      return Teuchos::rcp(new Belos::ICGSOrthoManager<S, MV, OP>(list, label, metric));
    if (name == "IMGS")
      return Teuchos::rcp(new Belos::IMGSOrthoManager<S, MV, OP>(list, label, metric));
#ifdef HAVE_BELOS_TSQR
    if (name == "TSQR")
      return Teuchos::rcp(new Belos::TsqrMatOrthoManager<S, MV, OP>(list, label, metric));
#endif
    throw std::invalid_argument("Orthogonalization is " + name +
                                ", but must be skinnyqr, DGKS, ICGS or IMGS");
  }
};
}  // namespace impl
}  // namespace skinnyqr

/// Adds "skinnyqr" to the values of the solvers' "Orthogonalization" parameter. Belos has no
/// registry, so this specializes its factory: put it at global scope in each file that makes a
/// solver.
#define SKINNYQR_REGISTER_WITH_BELOS(Scalar, MV, OP) \
  SKINNYQR_IMPL_REGISTER(Scalar, MV, OP, SKINNYQR_IMPL_JOIN(SkinnyqrBelosTypes, __COUNTER__))

#define SKINNYQR_IMPL_PASTE(a, b) a##b
#define SKINNYQR_IMPL_JOIN(a, b) SKINNYQR_IMPL_PASTE(a, b)
// Names in the parameters are looked up in Belos first, which has an Operator of its own.
// NOLINTBEGIN(bugprone-macro-parentheses): the arguments are types.
#define SKINNYQR_IMPL_REGISTER(Scalar, MV, OP, Types)                                    \
  using Types = skinnyqr::impl::BelosTypes<Scalar, MV, OP>;                              \
  template <>                                                                            \
  inline Types::Manager Belos::OrthoManagerFactory<Scalar, MV, OP>::makeMatOrthoManager( \
      const std::string& name, const Types::Metric& metric, const Types::Output&,        \
      const std::string& label, const Teuchos::RCP<Teuchos::ParameterList>& list) {      \
    return Types::make_manager(name, metric, label, list);                               \
  }
// NOLINTEND(bugprone-macro-parentheses)
