#pragma once

#include <Tpetra_Map.hpp>
#include <skinnyqr/impl/kept_plan.hpp>

namespace skinnyqr {

template <class Scalar, class Node = Tpetra::Map<>::node_type>
class TpetraPlan;

namespace impl {
template <class Scalar, class Node>
inline constexpr bool has_own_calls<TpetraPlan<Scalar, Node>> = true;

template <class Scalar, class Node>
KeptPlan<Scalar, typename Node::execution_space>& kept(const TpetraPlan<Scalar, Node>& plan) {
  return plan.kept_;
}
}  // namespace impl

/// A Plan for multivectors: pass it ahead of a call's other arguments. It takes its communicator
/// from them, and keeps its workspace for as long as that is the same.
template <class Scalar, class Node>
class TpetraPlan {
 public:
  TpetraPlan() = default;
  TpetraPlan(TpetraPlan&&) noexcept = default;
  TpetraPlan& operator=(TpetraPlan&&) noexcept = default;

 private:
  using Kept = impl::KeptPlan<Scalar, typename Node::execution_space>;
  friend Kept& impl::kept<>(const TpetraPlan& plan);
  mutable Kept kept_;
};

}  // namespace skinnyqr
