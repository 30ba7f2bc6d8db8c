// What libskinnyqr_c offers to libskinnyqr_c_mpi, and to no one else. MPI stays in the second
// library, so that a program without MPI does not load it.
#pragma once

#include <skinnyqr/skinnyqr.h>

#include <functional>
#include <memory>

#include "runtime/ranks.hpp"

namespace skinnyqr::impl {

using MakeRanks = std::function<std::shared_ptr<Ranks>()>;

/// As skinnyqr_plan_create, for the ranks that make_ranks() returns. That may throw.
extern "C" int skinnyqr_impl_plan_create(const char* routine, const MakeRanks* make_ranks,
                                         skinnyqr_plan** created, char* message);

extern "C" void skinnyqr_impl_join_messages(const void* earlier, void* later);

}  // namespace skinnyqr::impl
