// The functor behind Device::copy(StridedCopy), on CPUs and GPUs. Each index copies one word.
#pragma once

#include "memory/device.hpp"
#include "portability/kokkos.hpp"

namespace skinnyqr::impl {

struct StridedCopyKernel {
  StridedCopy copy;

  KOKKOS_INLINE_FUNCTION void operator()(Index k) const {
    const Index word = k % copy.words_per_entry;
    const Index col = k / copy.words_per_entry % copy.cols;
    const Index row = k / copy.words_per_entry / copy.cols;
    copy.to[(row * copy.to_row_stride + col * copy.to_col_stride) * copy.words_per_entry + word] =
        copy.from[(row * copy.from_row_stride + col * copy.from_col_stride) * copy.words_per_entry +
                  word];
  }
};

}  // namespace skinnyqr::impl
