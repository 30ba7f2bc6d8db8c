// A locking test for Anasazi's block Davidson that is safe for repeated eigenvalues.
#pragma once

#include <AnasaziBlockDavidson.hpp>
#include <AnasaziStatusTestResNorm.hpp>
#include <utility>

namespace skinnyqr::impl {

/// Anasazi's restart keeps the Ritz vectors, but its locking step diagonalizes the restarted
/// projected matrix again. For a repeated eigenvalue that gives different vectors, and the
/// remaining basis is then not orthogonal to the locked ones. When locking follows a restart, this
/// test therefore first makes the solver recompute its Ritz vectors.
template <class S, class MV, class OP>
class DavidsonLockingTest final : public Anasazi::StatusTestResNorm<S, MV, OP> {
  using Stock = Anasazi::StatusTestResNorm<S, MV, OP>;

 public:
  /// Reads the locking parameters. The solver manager must already have put its defaults into
  /// `list`.
  explicit DavidsonLockingTest(Teuchos::ParameterList& list)
      : Stock(list.get<typename MV::mag_type>("Locking Tolerance"), list.get("Locking Quorum", 1),
              list.get<std::string>("Locking Norm") == "M" ? Anasazi::RES_ORTH : Anasazi::RES_2NORM,
              list.get<bool>("Relative Locking Tolerance")) {}

  Anasazi::TestStatus checkStatus(Anasazi::Eigensolver<S, MV, OP>* solver) override {
    const int dimension = solver->getCurSubspaceDim();
    const bool has_restarted = dimension < std::exchange(last_dimension_, dimension);
    if (Stock::checkStatus(solver) != Anasazi::Passed || !has_restarted) return this->getStatus();

    auto& davidson = dynamic_cast<Anasazi::BlockDavidson<S, MV, OP>&>(*solver);
    Anasazi::BlockDavidsonState<S, MV> basis_alone;
    basis_alone.curDim = dimension;
    basis_alone.V = davidson.getState().V;
    basis_alone.KK = davidson.getState().KK;
    davidson.initialize(basis_alone);
    return Stock::checkStatus(solver);
  }

 private:
  int last_dimension_ = 0;
};

}  // namespace skinnyqr::impl
