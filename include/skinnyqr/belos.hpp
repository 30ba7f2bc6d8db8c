// Orthogonalization for Belos's solvers on Tpetra. Link skinnyqr::trilinos.
#pragma once

#include <Trilinos_version.h>

#include <BelosOrthoManagerFactory.hpp>
#include <BelosStatusTest.hpp>
#include <BelosTpetraAdapter.hpp>
#include <skinnyqr/impl/as_tpetra.hpp>
#include <skinnyqr/impl/belos_dense.hpp>
#include <skinnyqr/impl/block_orthogonalizer.hpp>

namespace skinnyqr {
namespace impl {
#if TRILINOS_MAJOR_VERSION >= 16
using BelosNanError = Belos::StatusTestNaNError;
#else
using BelosNanError = std::runtime_error;  // the solvers have no type of their own to catch
#endif
}  // namespace impl

/// Like the stock managers, it completes a dependent block to an orthonormal one and returns the
/// block's width. B is upper triangular, as block GMRES needs. DM is for a Belos that has this
/// parameter, the type of its small dense matrices.
template <class Scalar, class MV, class OP, class DM = impl::DefaultBelosDense<Scalar>>
class BelosOrthoManager : public impl::BelosTypes<Scalar, MV, OP, DM>::Manager {
  using Base = typename impl::BelosTypes<Scalar, MV, OP, DM>::Manager;
  using AsTpetra = impl::AsTpetra<MV>;
  using Vectors = typename AsTpetra::Type;
  using Worker = impl::BlockOrthogonalizer<Vectors>;
  using Dense = typename Worker::Dense;
  using OnHost = impl::DenseOnHost<Scalar, DM>;
  using Coefficients = Teuchos::Array<Teuchos::RCP<DM>>;
  using Bases = Teuchos::ArrayView<Teuchos::RCP<const MV>>;
  using Magnitude = typename Vectors::mag_type;

 public:
  /// Any `metric` is the operator M of the inner product.
  explicit BelosOrthoManager(std::string label = "Belos",
                             const Teuchos::RCP<const OP>& metric = Teuchos::null)
      : Base(metric), label_(std::move(label)) {}

  using Base::normalize;
  using Base::orthogError;
  using Base::orthonormError;
  using Base::project;

  /// X <- X - Q C, in three passes. Reads the bases q, and writes a c for each. Any mx holds M X
  /// before and after.
  void project(MV& x, Teuchos::RCP<MV> mx, Coefficients c, Bases q) const override {
    (void)run(x, mx.get(), q, c, nullptr);
  }
  /// Replaces X by Q, with X = Q B, in the passes of orthonormalize(). Any mx holds M X before and
  /// after. Returns the width of X, and throws for NaN or Inf.
  int normalize(MV& x, Teuchos::RCP<MV> mx, Teuchos::RCP<DM> b) const override {
    const int rank = run(x, mx.get(), {}, {}, &b).rank;
    // Belos's tester wants a lone zero vector to stay zero. Its solvers do better without that.
    if (rank == 0 && width(x) == 1 && !in_own_solver) {
      AsTpetra::of(x)->putScalar(0);
      if (this->_hasOp && !mx.is_null()) AsTpetra::of(*mx)->putScalar(0);
    }
    return width(x);
  }
  Magnitude orthonormError(const MV& x, Teuchos::RCP<const MV> mx) const override {
    const auto products = OnHost::create(width(x), width(x));
    this->innerProd(x, x, mx, *products);
    return impl::distance_from_identity(*OnHost().borrow(products, width(x), width(x)));
  }
  Magnitude orthogError(const MV& x, Teuchos::RCP<const MV> mx, const MV& y) const override {
    const auto products = OnHost::create(width(y), width(x));
    this->innerProd(y, x, mx, *products);
    return OnHost().borrow(products, width(y), width(x))->normFrobenius();
  }
  void setLabel(const std::string& label) override { label_ = label; }
  const std::string& getLabel() const override { return label_; }
  void setParameterList(const Teuchos::RCP<Teuchos::ParameterList>& list) override {
    this->setMyParamList(list);
  }

 protected:
  int projectAndNormalizeWithMxImpl(MV& x, Teuchos::RCP<MV> mx, Coefficients c, Teuchos::RCP<DM> b,
                                    Bases q) const override {
    const std::size_t rows = AsTpetra::of(x)->getGlobalLength(), n = width(x);
    std::size_t columns = n;
    for (const auto& basis : q) columns += width(*basis);
    if (columns <= rows || n > rows) {
      (void)run(x, mx.get(), q, c, &b);
    } else {
      // GMRES takes one step past a basis that fills the space. It needs no more than X = Q C + X'
      // B.
      if (!b.is_null())
        (void)impl::room_in(*OnHost().borrow(b, int(n), int(n)), "B", int(n), int(n));
      project(x, mx, c, q);
      (void)run(x, mx.get(), {}, {}, &b);
    }
    return int(n);
  }

 private:
  static constexpr bool in_own_solver = impl::is_wrapped<OP>;

  static int width(const MV& x) { return int(AsTpetra::of(x)->getNumVectors()); }

  /// Without b, X is only projected. With it, *b may be null.
  Result run(MV& x, MV* mx, Bases q, const Coefficients& c, const Teuchos::RCP<DM>* b) const {
    const int n = width(x);
    OnHost on_host;
    Teuchos::Array<Teuchos::RCP<const Vectors>> bases;
    typename Worker::Coefficients parts;
    for (int i = 0; i < q.size(); ++i) {
      bases.push_back(AsTpetra::of(*q[i]));
      if (i < c.size()) parts.push_back(on_host.borrow(c[i], width(*q[i]), n));
    }
    Dense own;
    Teuchos::RCP<Dense> r;
    if (b != nullptr) r = b->is_null() ? Teuchos::rcpFromRef(own) : on_host.borrow(*b, n, n);

    const Teuchos::RCP<Vectors> image = mx == nullptr ? Teuchos::null : AsTpetra::of(*mx);
    typename Worker::InnerProduct product{{}, image.get()};
    product.trust_mx = q.size() == 0;  // where ICGS does without the operator
    if (this->_hasOp) {
      product.apply = [&](const Vectors& block, Vectors& result) {
        AsTpetra::wrap(x, block, result, [&](const MV& in, MV& out) {
          Belos::OperatorTraits<Scalar, MV, OP>::Apply(*this->_Op, in, out);
        });
      };
    }
    const Result result = worker_.run(*AsTpetra::of(x), bases(), parts, r.get(), product);
    if (result.status != Status::non_finite) {
      impl::require_ok(impl::ortho_routine, result);
    } else if (!in_own_solver) {
      impl::require_ok<impl::BelosNanError>(impl::ortho_routine, result);
    } else if (b != nullptr) {
      // The solvers catch nothing while they start. Their status tests find this, as with ICGS.
      impl::room_in(*r, "B", n, n).putScalar(Teuchos::ScalarTraits<Scalar>::nan());
    }
    on_host.give_back();
    return result;
  }

  std::string label_;
  mutable Worker worker_;
};

namespace impl {
template <class S, class MV, class OP, class DM = DefaultBelosDense<S>>
struct BelosManagers {
  using Manager = Teuchos::RCP<typename BelosTypes<S, MV, OP, DM>::Manager>;
  using Metric = Teuchos::RCP<const OP>;
  using Output = Teuchos::RCP<Belos::OutputManager<S>>;

  static Manager make_manager(const std::string& name, const Metric& metric,
                              const std::string& label,
                              const Teuchos::RCP<Teuchos::ParameterList>& list) {
    if (name == "skinnyqr")
      return Teuchos::rcp(new BelosOrthoManager<S, MV, OP, DM>(label, metric));
    if (name == "DGKS")
      return Teuchos::rcp(
          new Belos::DGKSOrthoManager<S, MV, OP SKINNYQR_IMPL_AND(DM)>(list, label, metric));
    if (name == "ICGS")
      return Teuchos::rcp(
          new Belos::ICGSOrthoManager<S, MV, OP SKINNYQR_IMPL_AND(DM)>(list, label, metric));
    if (name == "IMGS")
      return Teuchos::rcp(
          new Belos::IMGSOrthoManager<S, MV, OP SKINNYQR_IMPL_AND(DM)>(list, label, metric));
#ifdef HAVE_BELOS_TSQR
    if (name == "TSQR")
      return Teuchos::rcp(
          new Belos::TsqrMatOrthoManager<S, MV, OP SKINNYQR_IMPL_AND(DM)>(list, label, metric));
#endif
    throw std::invalid_argument("Orthogonalization is " + name +
                                ", but must be skinnyqr, DGKS, ICGS or IMGS");
  }
};
}  // namespace impl
}  // namespace skinnyqr

/// Adds "skinnyqr" to the values of "Orthogonalization", for solver managers that are constructed
/// directly. It specializes Belos's factory, so put it at global scope in each file that makes one.
/// Prefer register_with_belos (belos_solvers.hpp), which cannot clash with Belos's own
/// instantiations.
#define SKINNYQR_REGISTER_WITH_BELOS(Scalar, MV, OP) \
  SKINNYQR_IMPL_REGISTER(Scalar, MV, OP, SKINNYQR_IMPL_JOIN(SkinnyqrBelosTypes, __COUNTER__))

#define SKINNYQR_IMPL_PASTE(a, b) a##b
#define SKINNYQR_IMPL_JOIN(a, b) SKINNYQR_IMPL_PASTE(a, b)
// Names in the parameters are looked up in Belos first, which has an Operator of its own.
// NOLINTBEGIN(bugprone-macro-parentheses): the arguments are types.
#define SKINNYQR_IMPL_REGISTER(Scalar, MV, OP, Types)                                    \
  using Types = skinnyqr::impl::BelosManagers<Scalar, MV, OP>;                           \
  template <>                                                                            \
  inline Types::Manager Belos::OrthoManagerFactory<Scalar, MV, OP>::makeMatOrthoManager( \
      const std::string& name, const Types::Metric& metric, const Types::Output&,        \
      const std::string& label, const Teuchos::RCP<Teuchos::ParameterList>& list) {      \
    return Types::make_manager(name, metric, label, list);                               \
  }
// NOLINTEND(bugprone-macro-parentheses)
