// Handles restarts of block GMRES at which the residuals have become linearly dependent.
#pragma once

#include <Teuchos_BLAS.hpp>
#include <skinnyqr/impl/as_tpetra.hpp>
#include <skinnyqr/impl/belos_problem.hpp>
#include <skinnyqr/tpetra/calls.hpp>
#include <utility>

namespace skinnyqr::impl {

/// A MirroredProblem that checks the residuals at each restart of block GMRES.
///
/// A residual that depends on the others adds nothing to the next block Krylov space. Its column of
/// the solution is therefore reset to its value at the previous restart. The Krylov spaces of the
/// two cycles then add up to one of twice the degree, in which that column also catches up. Belos's
/// ICGS gets the same effect by reporting such a residual as zero, which the solver treats as a
/// loss of accuracy.
template <class Types>
class RestartedProblem final : public MirroredProblem<Types> {
  using S = typename Types::Scalar;
  using MV = typename Types::Vectors;
  using Vectors = typename AsTpetra<MV>::Type;

 public:
  void setLSIndex(const std::vector<int>& index) override {
    MirroredProblem<Types>::setLSIndex(index);
    previous_ = index.size() > 1 ? copy_of_iterate() : Teuchos::null;
    previous_norms_.assign(index.size(), 0);
    for (std::size_t j = 1; j < index.size(); ++j) {
      if (index[j] >= 0)
        previous_norms_[j] =
            AsTpetra<MV>::of(*this->getInitPrecResVec())->getVector(index[j])->norm2();
    }
  }
  void setCurrLS() override {
    MirroredProblem<Types>::setCurrLS();
    previous_ = Teuchos::null;
  }

  // A null x asks for the residual of the current iterate, which the solver does only at the start
  // of a cycle.
  void computeCurrResVec(MV* r, const MV* x, const MV* b) const override {
    this->original->computeCurrResVec(r, x, b);
    if (x == nullptr && take_back_dependent(*AsTpetra<MV>::of(*r)))
      this->original->computeCurrResVec(r, x, b);
  }
  void computeCurrPrecResVec(MV* r, const MV* x, const MV* b) const override {
    this->original->computeCurrPrecResVec(r, x, b);
    if (x == nullptr && take_back_dependent(*AsTpetra<MV>::of(*r)))
      this->original->computeCurrPrecResVec(r, x, b);
  }

 private:
  using Dense = Teuchos::SerialDenseMatrix<int, S>;

  Teuchos::RCP<Vectors> iterate() const { return AsTpetra<MV>::of(*this->curX_); }
  Teuchos::RCP<Vectors> copy_of_iterate() const {
    return Teuchos::rcp(new Vectors(*iterate(), Teuchos::Copy));
  }

  /// Resets the columns of the iterate whose residuals are dependent. Returns whether it reset any.
  bool take_back_dependent(const Vectors& residuals) const {
    const int n = int(residuals.getNumVectors());
    if (previous_.is_null()) return false;
    Dense r(n, n);
    if (factor(plan_, residuals, r).status != Status::ok) return false;
    const auto limit = std::sqrt(10 * std::numeric_limits<Real<S>>::epsilon());  // as in ICGS
    const auto before = std::exchange(previous_, copy_of_iterate());
    bool changed = false;
    for (int j = 1; j < n; ++j) {
      const auto norm = Teuchos::BLAS<int, S>().NRM2(n, r[j], 1);
      // If the residual fell at least tenfold in this cycle, a reset would lose too much.
      const bool slow = 10 * norm > std::exchange(previous_norms_[j], norm);
      if (!slow || std::abs(r(j, j)) >= limit * norm) continue;
      iterate()->getVectorNonConst(j)->assign(*before->getVector(j));
      // Never reset a column twice in a row, so that it keeps the progress of the next cycle.
      previous_norms_[j] = std::numeric_limits<Real<S>>::infinity();
      changed = true;
    }
    return changed;
  }

  mutable Teuchos::RCP<Vectors> previous_;       // the iterate at the previous restart
  mutable std::vector<Real<S>> previous_norms_;  // the norms of that iterate's residuals
  TpetraPlan<S, typename Vectors::node_type> plan_;
};

}  // namespace skinnyqr::impl
