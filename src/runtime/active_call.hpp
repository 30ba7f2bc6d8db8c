// The state of one call in progress: its options, workspace, host-device copies and MPI
// collectives. Each task makes an ActiveCall from its checked arguments and hands it to the methods
// and passes.
#pragma once

#include "dense/lapack.hpp"
#include "portability/floating_point.hpp"
#include "runtime/argument_checks.hpp"
#include "runtime/collectives.hpp"
#include "runtime/workspace_limits.hpp"

namespace skinnyqr::impl {

constexpr Result without_rank(Status status) { return {status, unknown_rank, Method::automatic}; }

/// Describes a call, to size its workspace and for the roll call, in which the MPI ranks compare
/// their arguments (roll_call.hpp).
struct CallSize {
  Index rows = 0;     // on this MPI rank
  Index columns = 0;  // of X, or of [A B]
  Index basis = 0;    // columns to project against
  Index variant = 0;  // encodes anything else that must be equal on all MPI ranks
  /// Whether the call modifies a tall matrix or an accumulator before it has taken all its
  /// workspace.
  bool changes_in_steps = false;

  /// Whether the roll call is put off, to share one all-reduce with the call's first sums. Until
  /// then the call must not write an output, throw or return.
  bool starts_with_sums = false;
  Index next_sums = 0;  // the likely number of entries in the next call's first sums

  CallSize changing_in_steps(bool changes = true) const {
    return {rows, columns, basis, variant, changes, starts_with_sums, next_sums};
  }
  CallSize starting_with_sums(Index next) const {
    return {rows, columns, basis, variant, changes_in_steps, true, next};
  }
  /// Expects the next call to sum [V X]^H X for a basis V that is one block wider.
  CallSize as_krylov_step() const { return starting_with_sums((basis + 2 * columns) * columns); }
};

template <class Scalar>
class ActiveCall : public Workspace<Scalar> {
 public:
  /// Throws on every MPI rank if any rank has bad arguments or cannot get its workspace. A call
  /// that is not `collective` ignores the other ranks.
  ActiveCall(Context<Scalar>& context, const Arguments& arguments, const CallSize& size,
             bool collective = true)
      : Workspace<Scalar>(context),
        terms_{arguments.routine(), size.columns,   size.basis,         size.variant,
               is_complex<Scalar>,  sizeof(Scalar), arguments.options()},
        transfers_(*this),
        collectives_(*this, transfers_, collective ? context.communicator.get() : nullptr, terms_,
                     size.rows, size.next_sums) {
    if (!collectives_.distributed()) {
      prepare(arguments, size);
      return;
    }
    const auto failure = failure_of([&] { prepare(arguments, size); });
    if (failure || !size.starts_with_sums) collectives_.call_roll(failure);
  }

  const Options& options() const { return terms_.options; }
  const char* routine() const { return terms_.routine; }
  const DefaultFloatingPoint& floating_point() const { return floating_point_; }
  const Transfers<Scalar>& transfers() const { return transfers_; }
  const Collectives<Scalar>& collectives() const { return collectives_; }

 private:
  /// Throws for a bad context, argument or LAPACK, and may reserve the workspace.
  ///
  /// Workspace normally grows on demand. But memory must not run out once X is half written, nor
  /// between two collectives, where the other MPI ranks could not be told, so such calls reserve it
  /// first. Calls on few columns do too: it costs little, and their plan need not grow later for
  /// ill-conditioned or badly scaled data.
  void prepare(const Arguments& arguments, const CallSize& size) const {
    if (this->context().failure) std::rethrow_exception(this->context().failure);
    if (!arguments.fault().empty()) throw_misuse(routine(), arguments.fault());
    require_usable_lapack();
    if (size.changes_in_steps || collectives_.distributed() || size.columns <= 128)
      this->reserve(size.columns, size.basis);
  }

  DefaultFloatingPoint floating_point_;
  CallTerms terms_;
  Transfers<Scalar> transfers_;
  Collectives<Scalar> collectives_;
};

}  // namespace skinnyqr::impl
