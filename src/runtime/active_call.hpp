// One call in progress: its options and workspace, its transfers, and its ranks.
#pragma once

#include "dense/lapack.hpp"
#include "portability/floating_point.hpp"
#include "runtime/argument_checks.hpp"
#include "runtime/collectives.hpp"
#include "runtime/workspace_limits.hpp"

namespace skinnyqr::impl {

constexpr Result without_rank(Status status) { return {status, unknown_rank, Method::automatic}; }

struct CallSize {
  Index rows = 0;     // on this rank
  Index columns = 0;  // of X, or of [A B]
  Index basis = 0;    // columns to project against
  Index variant = 0;  // anything else that the ranks must agree on
  /// Whether it changes a tall matrix or an accumulator before it has taken all its workspace.
  bool changes_in_steps = false;

  /// Whether the roll call waits to ride with the sums of the first pass. Until then the call may
  /// not write, throw or return.
  bool starts_with_sums = false;
  Index next_sums = 0;  // the entries that the next call is likely to start with

  CallSize changing_in_steps(bool changes = true) const {
    return {rows, columns, basis, variant, changes, starts_with_sums, next_sums};
  }
  CallSize starting_with_sums(Index next) const {
    return {rows, columns, basis, variant, changes_in_steps, true, next};
  }
  /// The next step's basis is likely to be one block wider.
  CallSize as_krylov_step() const { return starting_with_sums((basis + 2 * columns) * columns); }
};

template <class Scalar>
class ActiveCall : public Workspace<Scalar> {
 public:
  /// Throws, on every rank, if any rank's arguments are at fault or it cannot get its workspace.
  /// A call that is not `collective` ignores the other ranks.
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
  /// Workspace grows as it is taken. But a lack of memory must not strike once X is half written,
  /// nor between two collectives, where the other ranks could not be told. So such calls grow it
  /// first. So do narrow ones, where that costs little, and spares a plan from growing for awkward
  /// data.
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
