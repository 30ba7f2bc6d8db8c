#include "team.hpp"

#include <algorithm>
#include <stdexcept>

namespace skinnyqr::emulator {
namespace {
Block* running = nullptr;  // makecontext cannot pass a pointer
constexpr std::size_t stack_bytes = 128 << 10;
constexpr std::size_t word_bytes = 8;
constexpr std::size_t margin_bytes = 256;
constexpr unsigned char unwritten = 0xff;  // NaN, in float and in double
}  // namespace

void Block::start() {
  (*running->functor_)(running->fibers_[running->current_].team);
  ++running->finished_;
}

void Block::run(const impl::TileShape& shape, int league_rank,
                const std::function<void(const Team&)>& functor) {
  const int size = shape.threads * shape.lanes;
  if (shape.scratch_request() > std::size_t(settings_.limits.scratch_bytes) ||
      size > impl::max_gpu_team) {
    throw std::logic_error("the launch exceeds the device's limits");
  }
  running = this;
  functor_ = &functor;
  finished_ = 0;
  lay_out_scratch(shape.scratch_request());
  fibers_.assign(size, {});
  at_lane_sync_.assign(shape.threads, {});
  while (int(stacks_.size()) < size) stacks_.emplace_back(stack_bytes);
  for (int index = 0; index < size; ++index) {
    Fiber& fiber = fibers_[index];
    fiber.team.block_ = this;
    fiber.team.league_rank_ = league_rank;
    fiber.team.index_ = index;
    fiber.team.threads_ = shape.threads;
    fiber.team.lanes_ = shape.lanes;
    getcontext(&fiber.context);
    fiber.context.uc_stack = {stacks_[index].data(), 0, stack_bytes};
    fiber.context.uc_link = &scheduler_;
    makecontext(&fiber.context, start, 0);
    ready_.push_back(index);
  }
  while (!ready_.empty()) {
    // Mostly the lanes released last, so that a thread can run far ahead of the others.
    const std::size_t choices =
        engine_() % 8 == 0 ? ready_.size() : std::min<std::size_t>(ready_.size(), shape.lanes);
    std::swap(ready_[ready_.size() - 1 - engine_() % choices], ready_.back());
    current_ = ready_.back();
    ready_.pop_back();
    swapcontext(&scheduler_, &fibers_[current_].context);
  }
  check_scratch();
  if (finished_ != size) throw std::logic_error("deadlock: not every lane reached a sync");
  for (const auto& request : requests_)
    traffic_.fetched_bytes += Traffic::sector_bytes * std::int64_t(request.second.size());
  requests_.clear();
}

/// A GPU's scratch starts on a word, and on no wider edge.
void Block::lay_out_scratch(std::size_t request) {
  scratch_.assign(request + 2 * margin_bytes, unwritten);
  scratch_begin_ = word_bytes * (1 + 2 * (engine_() % 8));
  scratch_end_ = scratch_begin_ + request;
  scratch_refused_ = false;
}

/// Where Kokkos would give a null pointer, this notes it and lets the team finish.
void* Block::take_scratch(int level, std::size_t& used, std::size_t bytes) {
  const std::size_t start = scratch_begin_ + used;
  used += (bytes + word_bytes - 1) / word_bytes * word_bytes;
  const bool refused = level != 0 || scratch_begin_ + used > scratch_end_;
  scratch_refused_ |= refused;
  return &scratch_[refused ? scratch_begin_ : start];
}

void Block::check_scratch() const {
  if (scratch_refused_) throw std::logic_error("a team took scratch that was not requested");
  const auto untouched = [&](std::size_t begin, std::size_t end) {
    return std::count(scratch_.data() + begin, scratch_.data() + end, unwritten) ==
           std::ptrdiff_t(end - begin);
  };
  if (!untouched(0, scratch_begin_) || !untouched(scratch_end_, scratch_.size()))
    throw std::logic_error("a team wrote outside its scratch");
}

void Block::arrive(std::vector<int>& waiting, int expected) {
  waiting.push_back(current_);
  if (int(waiting.size()) == expected) {
    ready_.insert(ready_.end(), waiting.begin(), waiting.end());
    waiting.clear();
  }
  swapcontext(&fibers_[current_].context, &scheduler_);
}

void Block::wait(bool whole_team) {
  Fiber& fiber = fibers_[current_];
  ++fiber.syncs;
  fiber.loads = 0;
  if (whole_team && fiber.barriers++ != settings_.dropped_barrier)
    arrive(at_barrier_, int(fibers_.size()));
  if (!whole_team && fiber.team.lanes() > 1)
    arrive(at_lane_sync_[fiber.team.team_rank()], fiber.team.lanes());
}

void Block::record_load(const void* address, int bytes) {
  const auto at = reinterpret_cast<std::uintptr_t>(address);
  if (at < traffic_.begin || at >= traffic_.end) return;
  Fiber& fiber = fibers_[current_];
  const int warp = current_ / (settings_.limits.hardware == impl::Hardware::cuda ? 32 : 64);
  // A device allocation starts on a sector's edge.
  requests_[{warp, fiber.syncs, fiber.loads++}].insert((at - traffic_.begin) /
                                                       Traffic::sector_bytes);
  traffic_.used_bytes += bytes;
}

}  // namespace skinnyqr::emulator
