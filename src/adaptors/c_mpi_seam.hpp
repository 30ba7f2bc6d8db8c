// The private entry points that libskinnyqr_c exports for libskinnyqr_c_mpi. Only the second
// library uses MPI, so a program without MPI does not have to load it.
#pragma once

#include <skinnyqr/skinnyqr.h>

#include <functional>
#include <memory>

#include "runtime/communicator.hpp"

namespace skinnyqr::impl {

using MakeCommunicator = std::function<std::shared_ptr<Communicator>()>;

/// Like skinnyqr_plan_create, but the plan gets the communicator that `make_communicator` returns,
/// if that is not null. An exception from `make_communicator` becomes a code and a message.
extern "C" int skinnyqr_impl_plan_create(const char* routine,
                                         const MakeCommunicator* make_communicator,
                                         skinnyqr_plan** created, char* message);

/// Calls join_messages (runtime/messages.hpp), which libskinnyqr_c does not export.
extern "C" void skinnyqr_impl_join_messages(const void* earlier, void* later);

}  // namespace skinnyqr::impl
