// Names Belos's classes for one choice of template arguments. After Trilinos 17.0 those classes
// have one more template parameter, DM, the type of the small dense matrices.
#pragma once

#include <BelosIteration.hpp>
#include <BelosLinearProblem.hpp>
#include <BelosMatOrthoManager.hpp>
#include <BelosSolverManager.hpp>
#include <BelosStatusTestCombo.hpp>
#include <BelosStatusTestResNorm.hpp>
#include <Teuchos_SerialDenseMatrix.hpp>
#include <skinnyqr/impl/wrapped_operator.hpp>

// SKINNYQR_IMPL_AND(DM) appends DM to a list of template arguments if Belos has that parameter.
#if __has_include(<BelosDenseMatTraits.hpp>)
#include <BelosDenseMatTraits.hpp>
#define SKINNYQR_IMPL_BELOS_HAS_DM
#define SKINNYQR_IMPL_AND(...) , __VA_ARGS__
#else
#define SKINNYQR_IMPL_AND(...)
#endif

namespace skinnyqr::impl {

#ifdef SKINNYQR_IMPL_BELOS_HAS_DM
template <class S>
using DefaultBelosDense = Belos::DefaultDenseMatrix<int, S>;
#else
template <class S>
using DefaultBelosDense = Teuchos::SerialDenseMatrix<int, S>;
#endif

template <class S, class MV, class OP, class DM = DefaultBelosDense<S>>
struct BelosTypes {
  using Scalar = S;
  using Magnitude = typename Teuchos::ScalarTraits<S>::magnitudeType;
  using Vectors = MV;
  using Problem = Belos::LinearProblem<S, MV, OP SKINNYQR_IMPL_AND(DM)>;
  using Iteration = Belos::Iteration<S, MV, OP SKINNYQR_IMPL_AND(DM)>;
  using Solver = Belos::SolverManager<S, MV, OP SKINNYQR_IMPL_AND(DM)>;
  using Manager = Belos::MatOrthoManager<S, MV, OP SKINNYQR_IMPL_AND(DM)>;
  using Test = Belos::StatusTest<S, MV, OP SKINNYQR_IMPL_AND(DM)>;
  using NormTest = Belos::StatusTestResNorm<S, MV, OP SKINNYQR_IMPL_AND(DM)>;
  using Combo = Belos::StatusTestCombo<S, MV, OP SKINNYQR_IMPL_AND(DM)>;
  /// The corresponding classes for wrapped operators, which the Belos solver inside a BelosSolver
  /// uses.
  using Inner = BelosTypes<S, MV, Wrapped<OP>, DM>;
};

}  // namespace skinnyqr::impl
