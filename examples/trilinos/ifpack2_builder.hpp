#pragma once

#include <Trilinos_version.h>

#include <Stratimikos_DefaultLinearSolverBuilder.hpp>
#include <Teuchos_AbstractFactoryStd.hpp>
#include <Thyra_Ifpack2PreconditionerFactory.hpp>
#include <Tpetra_CrsMatrix.hpp>

/// Stratimikos's builder, with Ifpack2's preconditioners. Trilinos 13 does not add them by itself.
struct Builder : Stratimikos::DefaultLinearSolverBuilder {
#if TRILINOS_MAJOR_VERSION < 14
  Builder() {
    using Ifpack2 = Thyra::Ifpack2PreconditionerFactory<Tpetra::CrsMatrix<double>>;
    setPreconditioningStrategyFactory(
        Teuchos::abstractFactoryStd<Thyra::PreconditionerFactoryBase<double>, Ifpack2>(),
        "Ifpack2");
  }
#endif
};
