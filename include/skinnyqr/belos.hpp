/// @file
/// Orthogonalization for Belos's solvers on Tpetra. Link `skinnyqr::trilinos`.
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
using BelosNanError = std::runtime_error;  // older solvers catch no special type for NaN
#endif
}  // namespace impl

/// A Belos orthogonalization manager that uses skinnyqr.
///
/// If a block's columns are dependent, the manager completes them to an orthonormal block of the
/// same width, as Belos's own managers do. The factor B is upper triangular, as block GMRES needs.
///
/// NaN or Inf throws `Belos::StatusTestNaNError`, or std::runtime_error before Trilinos 16. In the
/// signatures, `Bases` and `Coefficients` are arrays of `Teuchos::RCP` to multivectors and to dense
/// matrices.
///
/// @tparam Scalar The scalar type.
/// @tparam MV The multivector type.
/// @tparam OP The operator type.
/// @tparam DM The type of Belos's small dense matrices, for a Belos that has this template
///   parameter.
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
  /// Makes a manager with the given label for the inner product x^H M y, where `metric` is the
  /// operator M. A null `metric` selects the Euclidean inner product.
  explicit BelosOrthoManager(std::string label = "Belos",
                             const Teuchos::RCP<const OP>& metric = Teuchos::null)
      : Base(metric), label_(std::move(label)) {}

  using Base::normalize;
  using Base::orthogError;
  using Base::orthonormError;
  using Base::project;

  /// Replaces X by X - sum_i Q_i C_i, which is orthogonal to the bases Q_i, in three passes.
  ///
  /// @param[in,out] x The block X.
  /// @param[in,out] mx Null, or M X on entry and M times the result on return.
  /// @param[out] c One matrix per basis, which receives C_i. Any of them may be left out.
  /// @param[in] q The orthonormal bases Q_i.
  void project(MV& x, Teuchos::RCP<MV> mx, Coefficients c, Bases q) const override {
    (void)run(x, mx.get(), q, c, nullptr);
  }
  /// Replaces X by the orthonormal Y of X = Y B, in two passes, or more if X is ill-conditioned.
  ///
  /// @param[in,out] x The block X. It receives Y.
  /// @param[in,out] mx Null, or M X on entry and M Y on return.
  /// @param[out] b Receives the upper triangular B, unless it is null.
  /// @return The number of columns of X, whatever its rank.
  int normalize(MV& x, Teuchos::RCP<MV> mx, Teuchos::RCP<DM> b) const override {
    const int rank = run(x, mx.get(), {}, {}, &b).rank;
    // Belos's tester for managers requires a single zero vector to stay zero. The solvers do better
    // if it is replaced by a vector of norm 1, so those from register_with_belos skip this step.
    if (rank == 0 && width(x) == 1 && !in_own_solver) {
      AsTpetra::of(x)->putScalar(0);
      if (this->_hasOp && !mx.is_null()) AsTpetra::of(*mx)->putScalar(0);
    }
    return width(x);
  }
  /// Returns the Frobenius norm of X^H M X - I. `mx` is M X, or null.
  Magnitude orthonormError(const MV& x, Teuchos::RCP<const MV> mx) const override {
    const auto products = OnHost::create(width(x), width(x));
    this->innerProd(x, x, mx, *products);
    return impl::distance_from_identity(*OnHost().borrow(products, width(x), width(x)));
  }
  /// Returns the Frobenius norm of Y^H M X. `mx` is M X, or null.
  Magnitude orthogError(const MV& x, Teuchos::RCP<const MV> mx, const MV& y) const override {
    const auto products = OnHost::create(width(y), width(x));
    this->innerProd(y, x, mx, *products);
    return OnHost().borrow(products, width(y), width(x))->normFrobenius();
  }
  /// Sets the label that getLabel() returns.
  void setLabel(const std::string& label) override { label_ = label; }
  /// Returns the label from the constructor or from setLabel().
  const std::string& getLabel() const override { return label_; }
  /// Stores `list`. No parameter has an effect.
  void setParameterList(const Teuchos::RCP<Teuchos::ParameterList>& list) override {
    this->setMyParamList(list);
  }

 protected:
  /// Implements Belos's `projectAndNormalize`: replaces X by an orthonormal Y that is orthogonal to
  /// the bases Q_i, with X = sum_i Q_i C_i + Y B.
  ///
  /// Passes: as for orthonormalize_against(), three for a typical Krylov block.
  ///
  /// @param[in,out] x The block X. It receives Y.
  /// @param[in,out] mx Null, or M X on entry and M Y on return.
  /// @param[out] c One matrix per basis, which receives C_i. Any of them may be left out.
  /// @param[out] b Receives the upper triangular B, unless it is null.
  /// @param[in] q The orthonormal bases Q_i.
  /// @return The number of columns of X, whatever its rank.
  int projectAndNormalizeWithMxImpl(MV& x, Teuchos::RCP<MV> mx, Coefficients c, Teuchos::RCP<DM> b,
                                    Bases q) const override {
    const std::size_t rows = AsTpetra::of(x)->getGlobalLength(), n = width(x);
    std::size_t columns = n;
    for (const auto& basis : q) columns += width(*basis);
    if (columns <= rows || n > rows) {
      (void)run(x, mx.get(), q, c, &b);
    } else {
      // GMRES takes one more step after its basis has filled the whole space. Y cannot be
      // orthogonal to Q then, but that step needs only X = Q C + Y B.
      if (!b.is_null())
        (void)impl::room_in(*OnHost().borrow(b, int(n), int(n)), "B", int(n), int(n));
      project(x, mx, c, q);
      (void)run(x, mx.get(), {}, {}, &b);
    }
    return int(n);
  }

 private:
  /// Whether this manager runs inside one of the solvers from register_with_belos.
  static constexpr bool in_own_solver = impl::is_wrapped<OP>;

  static int width(const MV& x) { return int(AsTpetra::of(x)->getNumVectors()); }

  /// If b is null, X is only projected. Otherwise X is also normalized, and *b receives B unless *b
  /// is null.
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
    product.trust_mx = q.size() == 0;  // ICGS does not apply M either when it only normalizes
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
      // Belos's solvers catch no exception while they start up, so report NaN through B. Their
      // status tests then find it, as they do with ICGS.
      impl::room_in(*r, "B", n, n).putScalar(Teuchos::ScalarTraits<Scalar>::nan());
    }
    on_host.give_back();
    return result;
  }

  std::string label_;
  mutable Worker worker_;
};

namespace impl {
/// Makes a manager by name, for the factory that SKINNYQR_REGISTER_WITH_BELOS specializes. The
/// specialization replaces Belos's own function, so Belos's managers must be made here too.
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

/// Adds "skinnyqr" to the values of the parameter "Orthogonalization", for Belos solver managers
/// that you construct directly.
///
/// The macro specializes Belos's factory of orthogonalization managers for the given scalar,
/// multivector and operator types. Put it at global scope in each file that makes a solver manager.
/// Prefer skinnyqr::register_with_belos(), which cannot clash with Belos's own template
/// instantiations.
/// @hideinitializer
#define SKINNYQR_REGISTER_WITH_BELOS(Scalar, MV, OP) \
  SKINNYQR_IMPL_REGISTER(Scalar, MV, OP, SKINNYQR_IMPL_JOIN(SkinnyqrBelosTypes, __COUNTER__))

#define SKINNYQR_IMPL_PASTE(a, b) a##b
#define SKINNYQR_IMPL_JOIN(a, b) SKINNYQR_IMPL_PASTE(a, b)
// Inside the specialization, names are looked up in namespace Belos first, where a user's type
// named Operator would mean Belos::Operator. The alias Types resolves the names outside it.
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
