/// @file
/// TpetraPlan, which keeps workspace between calls on Tpetra multivectors.
#pragma once

#include <Tpetra_Map.hpp>
#include <skinnyqr/impl/kept_plan.hpp>

namespace skinnyqr {

template <class Scalar, class Node = Tpetra::Map<>::node_type>
class TpetraPlan;

namespace impl {
template <class Scalar, class Node>
inline constexpr bool has_own_calls<TpetraPlan<Scalar, Node>> = true;

/// Gives the calls access to the workspace inside a TpetraPlan.
template <class Scalar, class Node>
KeptPlan<Scalar, typename Node::execution_space>& kept(const TpetraPlan<Scalar, Node>& plan) {
  return plan.kept_;
}
}  // namespace impl

/// Owns the workspace for repeated calls on Tpetra multivectors.
///
/// Pass a TpetraPlan before a call's other arguments. The plan gets its communicator from the
/// call's multivectors, and keeps its workspace for as long as that communicator stays the same.
template <class Scalar, class Node>
class TpetraPlan {
 public:
  /// Makes an empty plan. The first call that uses it allocates the workspace.
  TpetraPlan() = default;
  /// Takes over the other plan's workspace.
  TpetraPlan(TpetraPlan&&) noexcept = default;
  /// Takes over the other plan's workspace.
  TpetraPlan& operator=(TpetraPlan&&) noexcept = default;

 private:
  using Kept = impl::KeptPlan<Scalar, typename Node::execution_space>;
  friend Kept& impl::kept<>(const TpetraPlan& plan);
  mutable Kept kept_;
};

}  // namespace skinnyqr
