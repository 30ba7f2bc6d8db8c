// Lets Count sweeps in a row fetch Count runs side by side, each sweep a part of every run. Memory
// serves a few steady streams faster than one short run after another.
#pragma once

#include "kernels/scratch/lookahead.hpp"

namespace skinnyqr::impl {

template <class P, int Count>
class FetchAbreast {
  static constexpr int streams = Count == 1 ? lone_run : Count;
  using Runs = typename Lookahead<P>::template Fetch<streams>;

 public:
  /// `work` is that of all the sweeps together.
  SKINNYQR_INLINE FetchAbreast(Lookahead<P>& lookahead, int work, const void* at_hand)
      : runs_(lookahead.template share<streams>(work, at_hand)) {}

  /// Goes on where the last call has stopped, by a Count-th of the bytes that Levels hold.
  template <int Levels>
  SKINNYQR_INLINE void beside([[maybe_unused]] Level<P> i) {
    if constexpr (Count == 1) {
      runs_.template beside<Levels>(i);
    } else if constexpr (P::on_host) {
      constexpr unsigned bytes = (Levels * Level<P>::unit + Count - 1) / Count;
      runs_.template bytes_at<bytes>(done_);
      done_ += bytes;
    }
  }

 private:
  Runs runs_;
  std::uintptr_t done_ = 0;
};

}  // namespace skinnyqr::impl
