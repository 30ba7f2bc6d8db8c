// What the Belos and the Anasazi manager share.
#pragma once

#include <Teuchos_Array.hpp>
#include <skinnyqr/impl/multivector.hpp>

namespace skinnyqr::impl {

/// OperatorTraits is Belos's or Anasazi's.
template <class MV, class OP, class OperatorTraits>
class BlockOrthogonalizer {
 public:
  using Dense = Teuchos::SerialDenseMatrix<int, typename MV::scalar_type>;
  using Bases = Teuchos::ArrayView<const Teuchos::RCP<const MV>>;
  using Coefficients = Teuchos::Array<Teuchos::RCP<Dense>>;

  /// X = sum_i Q_i C_i + X' B, in the inner product of `metric` if there is one. Any C_i may be
  /// missing. Without b, X is only projected. mx, if given, takes metric X'.
  Result run(const OP* metric, MV& x, MV* mx, Bases bases, const Coefficients& c, Dense* b) {
    const int n = int(x.getNumVectors());
    std::vector<decltype(rows_to_read(x))> views;
    std::vector<MatrixRef<const Scalar>> refs;
    int k = 0;
    for (const auto& basis : bases) {
      views.push_back(rows_to_read(*basis));
      refs.push_back(convert<const Scalar, 2>(views.back()));
      k += int(refs.back().cols);
    }
    Dense all_c(k, n);
    if (b != nullptr) shape(*b, n, n);

    const Result result = update(x, [&](MV& even) {
      const auto rows = rows_to_write(even);
      BlockProblem<Scalar> problem{refs.data(),
                                   int(refs.size()),
                                   convert<Scalar, 2>(rows),
                                   convert<Scalar, 2>(view_of(all_c)),
                                   std::nullopt,
                                   {}};
      if (b != nullptr) problem.r = convert<Scalar, 2>(view_of(*b));
      if (metric == nullptr)
        return Calls<Scalar>::orthonormalize(context_.of(x), routine, problem, {});
      MV product(x.getMap(), n);
      problem.apply_metric = [&] {
        OperatorTraits::Apply(*metric, even, product);
        return convert<const Scalar, 2>(rows_to_read(product));
      };
      return Calls<Scalar>::orthonormalize(context_.of(x), routine, problem, {});
    });
    require_ok(routine, result);

    for (int i = 0, first = 0; i < int(refs.size()); first += int(refs[i++].cols)) {
      if (i >= c.size() || c[i].is_null()) continue;
      shape(*c[i], int(refs[i].cols), n);
      c[i]->assign(Dense(Teuchos::View, all_c, int(refs[i].cols), n, first, 0));
    }
    if (metric != nullptr && mx != nullptr) OperatorTraits::Apply(*metric, x, *mx);
    return result;
  }

  /// The Frobenius norm of x^H metric y - diagonal I.
  static typename MV::mag_type error(const OP* metric, const MV& x, const MV& y, int diagonal) {
    MV product(y, metric != nullptr ? Teuchos::Copy : Teuchos::View);
    if (metric != nullptr) OperatorTraits::Apply(*metric, y, product);
    const Tpetra::Map<typename MV::local_ordinal_type, typename MV::global_ordinal_type,
                      typename MV::node_type>
        replicated(x.getNumVectors(), 0, x.getMap()->getComm(), Tpetra::LocallyReplicated);
    MV products(Teuchos::rcpFromRef(replicated), y.getNumVectors());
    products.multiply(Teuchos::CONJ_TRANS, Teuchos::NO_TRANS, 1, x, product, 0);
    Dense entries(int(x.getNumVectors()), int(y.getNumVectors()));
    products.get1dCopy(Teuchos::arrayView(entries.values(), entries.numRows() * entries.numCols()),
                       entries.stride());
    for (int j = 0; diagonal != 0 && j < entries.numCols(); ++j) entries(j, j) -= diagonal;
    return entries.normFrobenius();
  }

 private:
  using Scalar = typename KeptContext<MV>::Scalar;
  static constexpr const char* routine = "OrthoManager";

  static void shape(Dense& a, int rows, int cols) {
    if (a.numRows() != rows || a.numCols() != cols) a.shape(rows, cols);
  }

  KeptContext<MV> context_;
};

}  // namespace skinnyqr::impl
