// Prefetching for TSQR's last panel (householder.hpp), on CPUs; on a GPU it does nothing. Count
// consecutive sweeps prefetch Count runs (see lookahead.hpp) side by side, each sweep a part of
// every run. Memory delivers a few steady streams faster than one short run after another.
#pragma once

#include "kernels/scratch/lookahead.hpp"

namespace skinnyqr::impl {

template <class P, int Count>
class FetchAbreast {
  static constexpr int streams = Count == 1 ? lone_run : Count;
  using Runs = typename Lookahead<P>::template Fetch<streams>;

 public:
  /// `work` and `at_hand` are as in Lookahead::share, with the work of all Count sweeps together.
  SKINNYQR_INLINE FetchAbreast(Lookahead<P>& lookahead, int work, const void* at_hand)
      : runs_(lookahead.template share<streams>(work, at_hand)) {}

  /// Prefetches the next bytes of every run: 1 / Count of the size of Levels packs.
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
