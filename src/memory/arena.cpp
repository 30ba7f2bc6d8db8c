// How an Arena finds room in its blocks, and how it grows.
#include "memory/arena.hpp"

#include "portability/divide_up.hpp"

#include <functional>

namespace skinnyqr::impl {

void* Arena::take_bytes(std::size_t bytes) {
  bytes = divide_up(bytes, scratch_alignment) * scratch_alignment;
  Top place = top_;
  while (place.block < blocks_.size() && place.offset + bytes > blocks_[place.block].bytes)
    place = {place.block + 1, 0};
  if (place.block == blocks_.size()) {
    grow(bytes);
    place = {blocks_.size() - 1, 0};
  }
  top_ = {place.block, place.offset + bytes};
  return static_cast<char*>(blocks_[place.block].memory.get()) + place.offset;
}

bool Arena::is_one_block(const void* begin, const void* end) const {
  return std::any_of(blocks_.begin(), blocks_.end(), [&](const Block& block) {
    const char* const start = static_cast<const char*>(block.memory.get());
    const std::less_equal<const void*> not_after;
    return not_after(start, begin) && not_after(end, start + block.bytes);
  });
}

/// Called when no idle block is large enough. Frees the idle blocks, and allocates one that is
/// larger than all of them together. Whatever fitted before then still fits, and slowly growing
/// requests seldom allocate.
void Arena::grow(std::size_t bytes) {
  const std::size_t in_use = top_.block + (top_.offset > 0 ? 1 : 0);
  std::size_t idle_bytes = 0;
  if (blocks_.size() > in_use) device_->fence();  // a kernel may still work in an idle block
  for (; blocks_.size() > in_use; blocks_.pop_back()) idle_bytes += blocks_.back().bytes;
  bytes = std::max({bytes, least_block_, idle_bytes + idle_bytes / 2});
  // OpenBLAS's complex gemv reads one column past the end of a matrix, which must not be unmapped.
  const std::size_t margin = memory_ == Memory::host ? std::min<std::size_t>(bytes, 64 << 10) : 0;
  blocks_.push_back({device_->allocate(bytes + margin, memory_), bytes});
}

}  // namespace skinnyqr::impl
