// Matrices whose rows are spread over MPI ranks. Link skinnyqr::mpi.
#pragma once

#include <mpi.h>

#include <skinnyqr/skinnyqr.hpp>

namespace skinnyqr {
namespace impl {
std::shared_ptr<Communicator> make_mpi_communicator(MPI_Comm communicator);
}

/// In place of an execution space, makes a call collective. Each rank passes its own rows, and all
/// get the same small results. The communicator is borrowed.
template <class Space>
class Distributed {
 public:
  /// Local. Throws std::invalid_argument for a null communicator or an intercommunicator.
  Distributed(const Space& space, MPI_Comm communicator)
      : space_(space), communicator_(impl::make_mpi_communicator(communicator)) {}

 private:
  friend struct impl::Place<Distributed>;
  Space space_;
  std::shared_ptr<impl::Communicator> communicator_;
};

template <class LocalSpace>
struct impl::Place<Distributed<LocalSpace>> {
  using Space = LocalSpace;
  template <class Scalar>
  static std::shared_ptr<Context<Scalar>> context(const Distributed<Space>& where) {
    return context_on<Scalar>(where.space_, where.communicator_);
  }
};

}  // namespace skinnyqr
