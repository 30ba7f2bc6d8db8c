// The C functions that make and destroy a plan or report the version, and the entry points that
// libskinnyqr_c_mpi calls (c_mpi_seam.hpp).
#include "adaptors/c_call.hpp"
#include "adaptors/c_mpi_seam.hpp"

namespace skinnyqr::impl {

extern "C" int skinnyqr_impl_plan_create(const char* routine,
                                         const MakeCommunicator* make_communicator,
                                         skinnyqr_plan** created, char* message) {
  const CCall call{routine, message};
  return call.run_locally([&] {
    skinnyqr_plan*& result = call.pointee("created", created);
    result = nullptr;
    const std::shared_ptr<Communicator> communicator =
        make_communicator == nullptr ? nullptr : (*make_communicator)();
    result = new skinnyqr_plan{communicator != nullptr && communicator->size() > 1 ? communicator
                                                                                   : nullptr};
    return Result{};
  });
}

extern "C" void skinnyqr_impl_join_messages(const void* earlier, void* later) {
  join_messages(earlier, later);
}

extern "C" int skinnyqr_plan_create(skinnyqr_plan** created, char* message) {
  return skinnyqr_impl_plan_create("plan_create", nullptr, created, message);
}

extern "C" void skinnyqr_plan_destroy(skinnyqr_plan* plan) { delete plan; }

extern "C" void skinnyqr_version(int* major, int* minor, int* patch) {
  if (major != nullptr) *major = SKINNYQR_VERSION_MAJOR;
  if (minor != nullptr) *minor = SKINNYQR_VERSION_MINOR;
  if (patch != nullptr) *patch = SKINNYQR_VERSION_PATCH;
}

}  // namespace skinnyqr::impl
