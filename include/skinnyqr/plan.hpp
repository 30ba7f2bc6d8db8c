/// @file
/// Plan, which keeps workspace between calls.
///
/// The first argument of every call says where it runs. It is an execution space instance, a
/// Distributed (mpi.hpp), or a Plan made from either.
#pragma once

#include <skinnyqr/impl/spaces.hpp>
#include <skinnyqr/impl/views.hpp>

#include <stdexcept>
#include <string>
#include <utility>

namespace skinnyqr {

template <class Scalar, class Space>
class Plan;

namespace impl {

/// True for a type of first argument for which an adaptor has its own overloads of the calls, such
/// as a Tpetra multivector.
template <class First, class = void>
inline constexpr bool has_own_calls = false;

/// Removes a call on Views from overload resolution if its first argument belongs to an adaptor.
template <class Where>
using IfPlace = std::enable_if_t<!has_own_calls<Where>, int>;

template <class Scalar, class Space>
std::shared_ptr<Context<Scalar>> context_on(const Space& space,
                                            std::shared_ptr<Communicator> communicator) {
  static_assert(is_built_for<Space> || !Kokkos::is_execution_space<Space>::value,
                "skinnyqr: the library is not built for this execution space; it runs on Serial, "
                "OpenMP, Threads, Cuda, HIP and SYCL");
  return make_context<Scalar, Space>(space, std::move(communicator));
}

/// Gets the Context for a call's first argument. The primary template handles execution space
/// instances, for which it makes a new Context. A Plan supplies the one that it keeps.
template <class Where>
struct Place {
  static_assert(
      Kokkos::is_execution_space<Where>::value,
      "skinnyqr: the first argument must be an execution space instance, a Distributed or a Plan");
  using Space = Where;
  template <class Scalar>
  static std::shared_ptr<Context<Scalar>> context(const Where& space) {
    return context_on<Scalar>(space, nullptr);
  }
};

template <class PlanScalar, class PlanSpace>
struct Place<Plan<PlanScalar, PlanSpace>> {
  using Space = PlanSpace;
  template <class Scalar>
  static std::shared_ptr<Context<Scalar>> context(const Plan<PlanScalar, PlanSpace>& plan) {
    static_assert(std::is_same_v<Scalar, typename Canonical<PlanScalar>::type>,
                  "skinnyqr: a Plan serves only the scalar type that it was made for");
    if (plan.context_ == nullptr)
      throw std::invalid_argument("skinnyqr::Plan: it has been moved from");
    return plan.context_;
  }
};

/// A Kokkos Tools region that closes at the end of its scope, even after an exception.
class Region {
 public:
  explicit Region(const char* name) : open_(Kokkos::Profiling::profileLibraryLoaded()) {
    if (open_) Kokkos::Profiling::pushRegion(name);
  }
  Region(const Region&) = delete;
  Region& operator=(const Region&) = delete;
  ~Region() {
    if (open_) Kokkos::Profiling::popRegion();
  }

 private:
  bool open_;
};

/// Every free function on Views starts by constructing an Entry. The Entry opens the profiling
/// region, holds the Context, and converts Views to MatrixRefs, checking their types at compile
/// time. Lead is the type of the View that determines the scalar type.
template <class Where, class Lead>
class Entry {
 public:
  using Scalar = ScalarOf<Lead>;
  using Space = typename Place<Where>::Space;

  Entry(const char* name, const Where& where)
      : region_(name), context_(Place<Where>::template context<Scalar>(where)) {}
  Context<Scalar>& context() const { return *context_; }

  template <class View>
  static auto tall_in(const View& view) {
    return tall<const Scalar, Space>(view);
  }
  template <class View>
  static auto tall_out(const View& view) {
    return tall<Scalar, Space>(view);
  }
  template <class View>
  static auto small_in(const View& view) {
    return small<const Scalar, Space>(view);
  }
  template <class View>
  static auto small_out(const View& view) {
    return small<Scalar, Space>(view);
  }
  template <class View>
  static auto reals_out(const View& view) {
    return small<Real<Scalar>, Space, 1>(view);
  }
  template <class View>
  static auto means_out(const View& view) {
    return optional_small<Scalar, Space, 1>(view);
  }
  template <class View>
  static auto permutation_out(const View& view) {
    return small<int, Space, 1>(view);
  }

 private:
  Region region_;
  std::shared_ptr<Context<Scalar>> context_;
};

}  // namespace impl

/// Owns the workspace for repeated calls.
///
/// Pass a Plan in place of the execution space instance. The workspace grows to what a call needs
/// and is kept, so repeating the call allocates nothing. Only one call may use a Plan at a time.
/// Destroy it before Kokkos is finalized.
///
/// @tparam Scalar The scalar type of the calls: float, double, or a complex of either.
/// @tparam Space The execution space.
template <class Scalar, class Space = Kokkos::DefaultExecutionSpace>
class Plan {
  using Canonical = typename impl::Canonical<Scalar>::type;
  static_assert(impl::is_scalar<Canonical>,
                "skinnyqr: the scalar type must be float, double, or a complex of either");

 public:
  /// Makes a plan whose calls run on `where`, which is an instance of Space or a
  /// `Distributed<Space>`.
  template <class Where, std::enable_if_t<!std::is_same_v<Where, Plan>, int> = 0>
  explicit Plan(const Where& where)
      : context_(impl::Place<Where>::template context<Canonical>(where)) {
    static_assert(std::is_same_v<typename impl::Place<Where>::Space, Space>,
                  "skinnyqr: a Plan must be made from an instance of its own execution space");
  }
  /// Takes over the other plan's workspace. A call with the moved-from plan throws.
  Plan(Plan&&) noexcept = default;
  /// Takes over the other plan's workspace. A call with the moved-from plan throws.
  Plan& operator=(Plan&&) noexcept = default;

 private:
  friend struct impl::Place<Plan>;
  std::shared_ptr<impl::Context<Canonical>> context_;
};

}  // namespace skinnyqr
