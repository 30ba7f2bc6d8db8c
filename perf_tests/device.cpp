// Describes the device, for the benchmarks' reports.
#include <sstream>

#include "machine.hpp"
#include "portability/gpu_properties.hpp"
#include "runtime/context.hpp"

namespace skinnyqr::perf {

std::string device_description() {
  using Space = Kokkos::DefaultExecutionSpace;
  if (impl::is_host_space<Space>) return cpu_name();
  const impl::DeviceLimits limits = impl::make_context<double>(Space(), nullptr)->limits;
  std::ostringstream text;
  text << impl::name_of_gpu(Space()) << ": " << limits.multiprocessors << " multiprocessors, "
       << limits.lanes << " lanes per warp, " << limits.scratch_bytes
       << " bytes of scratch per team";
  return text.str();
}

}  // namespace skinnyqr::perf
