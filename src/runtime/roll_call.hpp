// The first message of every collective call. In it the ranks compare their arguments and count
// their rows. Its size was settled by the call before, so ranks that disagree in anything still
// send messages that match, and it has room for the sums of a first pass.
#pragma once

#include <skinnyqr/types.hpp>

#include "runtime/agreement.hpp"

namespace skinnyqr::impl {

/// All that must be the same on every rank.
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
    bool any_new_plan;
  };

  RollCall(Communicator& communicator, const CallTerms& terms);

  /// For numbers to be summed over the ranks. They start as zeros.
  double* room() const;
  Index room_size() const { return handover_.room; }

  /// Collective. Throws on all ranks if one has a failure, now or from the end of the call before,
  /// or if their terms differ. The next roll call will have room for `next_room` numbers.
  Count take(Count own, std::exception_ptr failure, Index next_room);

 private:
  Communicator& communicator_;
  const CallTerms& terms_;
  Handover handover_;
};

}  // namespace skinnyqr::impl
