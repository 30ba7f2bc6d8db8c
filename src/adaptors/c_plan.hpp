// Defines skinnyqr_plan, which is opaque to C. A plan holds an optional MPI communicator, and one
// Context (kernels and workspace) per scalar type.
#pragma once

#include <skinnyqr/skinnyqr.h>

#include <tuple>

#include "runtime/context.hpp"

namespace skinnyqr::impl {

/// A Holder, such as std::tuple, of Of<Scalar> for the four scalar types in the order s, d, c, z.
template <template <class...> class Holder, template <class> class Of>
using ForEachScalar =
    Holder<Of<float>, Of<double>, Of<std::complex<float>>, Of<std::complex<double>>>;

template <class Scalar>
using SharedContext = std::shared_ptr<Context<Scalar>>;

/// Makes a host context that works without Kokkos's runtime. `communicator` may be null.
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

  /// Returns the context for this scalar type, and makes it on first use.
  template <class Scalar>
  skinnyqr::impl::SharedContext<Scalar> context() {
    auto& kept = std::get<skinnyqr::impl::SharedContext<Scalar>>(contexts);
    if (kept == nullptr) kept = skinnyqr::impl::make_standalone_context<Scalar>(communicator);
    return kept;
  }
};
