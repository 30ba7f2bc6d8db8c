/// @file
/// Calls on matrices whose rows are distributed over MPI ranks. Link `skinnyqr::mpi`.
#pragma once

#include <mpi.h>

#include <skinnyqr/skinnyqr.hpp>

namespace skinnyqr {
namespace impl {
std::shared_ptr<Communicator> make_mpi_communicator(MPI_Comm communicator);
}

/// An execution space instance together with an MPI communicator.
///
/// Pass a Distributed in place of the execution space instance to make a call collective. Each MPI
/// rank passes its own rows, and all receive the same small results. The communicator is not
/// duplicated, so it must outlive the calls.
template <class Space>
class Distributed {
 public:
  /// Pairs `space` with `communicator`, without communicating.
  /// @throws std::invalid_argument For a null communicator or an intercommunicator.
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
