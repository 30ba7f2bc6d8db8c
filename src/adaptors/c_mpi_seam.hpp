// What libskinnyqr_c offers to libskinnyqr_c_mpi, and to no one else. MPI stays in the second
// library, so that a program without MPI does not load it.
#pragma once

#include <skinnyqr/skinnyqr.h>

#include <functional>
#include <memory>

#include "runtime/communicator.hpp"

namespace skinnyqr::impl {

using MakeCommunicator = std::function<std::shared_ptr<Communicator>()>;

/// As skinnyqr_plan_create, for the ranks that make_communicator() returns. That may throw.
extern "C" int skinnyqr_impl_plan_create(const char* routine,
                                         const MakeCommunicator* make_communicator,
                                         skinnyqr_plan** created, char* message);

extern "C" void skinnyqr_impl_join_messages(const void* earlier, void* later);

}  // namespace skinnyqr::impl
