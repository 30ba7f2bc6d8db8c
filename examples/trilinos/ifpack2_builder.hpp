// A Stratimikos builder that offers Ifpack2's preconditioners, for the example and the tests.
#pragma once

#include <Trilinos_version.h>

#include <Stratimikos_DefaultLinearSolverBuilder.hpp>
#include <Teuchos_AbstractFactoryStd.hpp>
#include <Thyra_Ifpack2PreconditionerFactory.hpp>
#include <Tpetra_CrsMatrix.hpp>

/// Registers Ifpack2's preconditioners with Trilinos 13, whose builder does not do so itself.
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
