// Makes the Context for a Kokkos execution space instance, on behalf of a Plan, an Accumulator or a
// single call.
#include "runtime/context.hpp"

#include "portability/kokkos.hpp"
#include "portability/scalars.hpp"
#include "tuning/cpu_check.hpp"

namespace skinnyqr::impl {

template <class Scalar, class Space>
std::shared_ptr<Context<Scalar>> make_context(const Space& space,
                                              std::shared_ptr<Communicator> communicator) {
  if (communicator != nullptr && communicator->size() == 1) communicator.reset();
  std::shared_ptr<Context<Scalar>> context;
  try {
    require_supported_cpu();
    context = std::make_shared<Context<Scalar>>(
        Context<Scalar>{make_device(space), make_tall_kernels<Scalar>(space),
                        make_device_dense<Scalar>(space), communicator});
  } catch (...) {
    if (communicator == nullptr) throw;
    context = std::make_shared<Context<Scalar>>(
        Context<Scalar>{make_standalone_device(), nullptr, nullptr, communicator});
    context->failure = std::current_exception();
  }
  context->another = [space, communicator] {
    return make_context<Scalar, Space>(space, communicator);
  };
  return context;
}

// NOLINTBEGIN(bugprone-macro-parentheses): the arguments are types.
#define SKINNYQR_CONTEXT(Space, Scalar)                                  \
  template std::shared_ptr<Context<Scalar>> make_context<Scalar, Space>( \
      const Space&, std::shared_ptr<Communicator>);
#define SKINNYQR_CONTEXT_IN_EACH_SPACE(Scalar) SKINNYQR_FOR_EACH_SPACE(SKINNYQR_CONTEXT, Scalar)
SKINNYQR_FOR_EACH_SCALAR(SKINNYQR_CONTEXT_IN_EACH_SPACE)
// NOLINTEND(bugprone-macro-parentheses)

}  // namespace skinnyqr::impl
