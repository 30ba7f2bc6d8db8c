// Turns the default execution space into an emulated GPU, so that the ordinary tests run the GPU
// code path. In a program that is linked with this file, the make_context below replaces the
// library's.
//
// The environment variable SKINNYQR_EMULATE names the device and its number of multiprocessors, as
// in mi300x:304.
#include <gtest/gtest.h>

#include <cstdlib>
#include <skinnyqr/plan.hpp>
#include <sstream>

#include "gpu.hpp"
#include "portability/kokkos.hpp"
#include "portability/scalars.hpp"

namespace skinnyqr::emulator {
namespace {

using Space = Kokkos::DefaultExecutionSpace;

impl::DeviceLimits named_device() {
  const std::map<std::string, impl::DeviceLimits> known{{"h100", h100},
                                                        {"h100-40k", h100_before_kokkos_5},
                                                        {"mi300x", mi300x},
                                                        {"radeon", radeon},
                                                        {"intel-max", intel_max}};
  const char* const variable = std::getenv("SKINNYQR_EMULATE");
  std::istringstream text(variable != nullptr ? variable : "");
  std::string name;
  int multiprocessors = 0;
  std::getline(text, name, ':') >> multiprocessors;
  if (known.count(name) == 0 || multiprocessors < 1) {
    throw std::invalid_argument(
        "SKINNYQR_EMULATE is '" + text.str() +
        "', but must be h100, h100-40k, mi300x, radeon or intel-max, a colon and the "
        "number of multiprocessors");
  }
  return with_multiprocessors(known.at(name), multiprocessors);
}

template <class Scalar>
std::shared_ptr<impl::Context<Scalar>> make_emulated_context(const Space& space) {
  // The contexts share the fibers, which are slow to start.
  static const Settings settings{named_device()};
  static Traffic traffic;
  static Block block{settings, traffic};
  const auto requests = std::make_shared<Requests>();
  auto context = std::make_shared<impl::Context<Scalar>>(impl::Context<Scalar>{
      std::make_unique<Memory>(settings.limits, *requests, impl::make_device(space)),
      make_kernels<Scalar>(block, *requests), impl::make_device_dense<Scalar>(space), nullptr});
  context->another = [space, kept = requests] { return make_emulated_context<Scalar>(space); };
  return context;
}

}  // namespace
}  // namespace skinnyqr::emulator

namespace skinnyqr::impl {

// NOLINTBEGIN(bugprone-macro-parentheses,performance-unnecessary-value-param)
#define SKINNYQR_EMULATED_CONTEXT(Scalar)                                             \
  template <>                                                                         \
  std::shared_ptr<Context<Scalar>> make_context<Scalar, emulator::Space>(             \
      const emulator::Space& space, std::shared_ptr<Communicator> /*communicator*/) { \
    return emulator::make_emulated_context<Scalar>(space);                            \
  }
SKINNYQR_FOR_EACH_SCALAR(SKINNYQR_EMULATED_CONTEXT)
// NOLINTEND(bugprone-macro-parentheses,performance-unnecessary-value-param)

TEST(DefaultSpace, IsTheEmulatedGpu) {
  const auto context = Place<emulator::Space>::context<double>(emulator::Space());
  EXPECT_NE(context->limits.hardware, Hardware::host);
  EXPECT_EQ(context->limits.multiprocessors, emulator::named_device().multiprocessors);
}

}  // namespace skinnyqr::impl
