// The roll call is the first all-reduce of every collective call. In it the MPI ranks compare their
// arguments, report failures and count their rows. Collectives takes it once per call.
//
// The previous call fixed the size of the message, so ranks that disagree about anything still send
// messages of equal size. Spare room in the message can carry the sums of the first pass, which
// saves an all-reduce.
#pragma once

#include <skinnyqr/types.hpp>

#include "runtime/agreement.hpp"

namespace skinnyqr::impl {

/// Everything about a call that must be equal on all ranks. See CallSize.
struct CallTerms {
  const char* routine;
  Index columns, basis, variant;
  bool complex;
  std::size_t entry_bytes;
  Options options;
};

class RollCall {
 public:
  struct Count {
    Index rows;
    bool any_new_plan;  // whether some rank's plan is in its first collective call
  };

  RollCall(Communicator& communicator, const CallTerms& terms);

  /// The part of the message for the caller's numbers, which take() sums over the ranks. It starts
  /// as zeros.
  double* room() const;
  Index room_size() const { return handover_.room; }

  /// Collective. Returns `own` totalled over the ranks. Throws on all ranks if their terms differ,
  /// or if any has a failure, whether from this call or from the end of the previous one. The next
  /// roll call will have room for `next_room` numbers, if Handover's limit allows.
  Count take(Count own, std::exception_ptr failure, Index next_room);

 private:
  Communicator& communicator_;
  const CallTerms& terms_;
  Handover handover_;
};

}  // namespace skinnyqr::impl
