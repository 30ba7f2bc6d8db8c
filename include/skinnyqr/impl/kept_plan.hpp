// Makes a Plan from a Teuchos communicator, whether or not Trilinos was built with MPI.
#pragma once

#include <Teuchos_Comm.hpp>
#include <skinnyqr/plan.hpp>

#ifdef HAVE_TEUCHOS_MPI
#include <Teuchos_DefaultMpiComm.hpp>
#include <skinnyqr/mpi.hpp>
#endif

namespace skinnyqr::impl {

using TeuchosComm = Teuchos::RCP<const Teuchos::Comm<int>>;

/// A null communicator gives a plan for this process alone. Any other communicator must outlive the
/// plan.
template <class Scalar, class Space>
Plan<Scalar, Space> plan_over(const TeuchosComm& communicator) {
  if (communicator.is_null() || communicator->getSize() == 1) return Plan<Scalar, Space>(Space());
#ifdef HAVE_TEUCHOS_MPI
  if (const auto* mpi = dynamic_cast<const Teuchos::MpiComm<int>*>(communicator.get()))
    return Plan<Scalar, Space>(Distributed(Space(), MPI_Comm(*mpi->getRawMpiComm())));
#endif
  throw std::invalid_argument(
      "skinnyqr: a communicator of several ranks must be a Teuchos::MpiComm");
}

/// Keeps a Plan from call to call, and replaces it when a multivector has a different communicator.
template <class Scalar, class Space>
class KeptPlan {
 public:
  template <class MV>
  const Plan<Scalar, Space>& of(const MV& x) {
    const TeuchosComm communicator = x.isDistributed() ? x.getMap()->getComm() : Teuchos::null;
    if (plan_ == nullptr || communicator.get() != communicator_.get()) {
      plan_ = std::make_shared<Plan<Scalar, Space>>(plan_over<Scalar, Space>(communicator));
      communicator_ = communicator;
    }
    return *plan_;
  }

  template <class MV>
  auto& context_of(const MV& x) {
    return *Place<Plan<Scalar, Space>>::template context<typename Canonical<Scalar>::type>(of(x));
  }

 private:
  TeuchosComm communicator_;
  std::shared_ptr<Plan<Scalar, Space>> plan_;
};

}  // namespace skinnyqr::impl
