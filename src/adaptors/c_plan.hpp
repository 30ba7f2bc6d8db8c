// What a plan from C holds.
#pragma once

#include <skinnyqr/skinnyqr.h>

#include <tuple>

#include "runtime/context.hpp"

namespace skinnyqr::impl {

/// Of<Scalar> for each scalar, in a Holder.
template <template <class...> class Holder, template <class> class Of>
using ForEachScalar =
    Holder<Of<float>, Of<double>, Of<std::complex<float>>, Of<std::complex<double>>>;

template <class Scalar>
using SharedContext = std::shared_ptr<Context<Scalar>>;

template <class Scalar>
SharedContext<Scalar> make_standalone_context(const std::shared_ptr<Communicator>& communicator) {
  auto context = std::make_shared<Context<Scalar>>(Context<Scalar>{
      make_standalone_device(), make_standalone_kernels<Scalar>(), nullptr, communicator});
  context->another = [communicator] { return make_standalone_context<Scalar>(communicator); };
  return context;
}

}  // namespace skinnyqr::impl

struct skinnyqr_plan {  // NOLINT(readability-identifier-naming)
  std::shared_ptr<skinnyqr::impl::Communicator> communicator;  // null for one process
  skinnyqr::impl::ForEachScalar<std::tuple, skinnyqr::impl::SharedContext> contexts = {};

  /// Each scalar's context is made when it is first used.
  template <class Scalar>
  skinnyqr::impl::SharedContext<Scalar> context() {
    auto& kept = std::get<skinnyqr::impl::SharedContext<Scalar>>(contexts);
    if (kept == nullptr) kept = skinnyqr::impl::make_standalone_context<Scalar>(communicator);
    return kept;
  }
};
