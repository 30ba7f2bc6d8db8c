// Implements Block (team.hpp): the fibers and their scheduler, the checks on scratch, and the
// counts.
//
// A fiber is started with ucontext, and afterwards resumed with _longjmp, which needs no system
// call. The fortified _longjmp would refuse to change stacks, hence the #undef.
#undef _FORTIFY_SOURCE

#include "team.hpp"

#include <ucontext.h>

#include <algorithm>
#include <mutex>
#include <stdexcept>
#include <utility>

namespace skinnyqr::emulator {
namespace {
Block* running = nullptr;  // makecontext cannot pass a pointer
std::mutex one_team_at_a_time;
constexpr std::size_t stack_bytes = 128 << 10;
constexpr std::size_t word_bytes = 8;
constexpr std::size_t margin_bytes = 256;
constexpr unsigned char unwritten = 0xff;  // NaN, in float and in double
}  // namespace

/// The body of every fiber. Runs the functor for one lane, then waits to be reused by a later team.
void Block::start() {
  for (;;) {
    (*running->functor_)(running->fibers_[running->current_].team);
    running->end_stretch();
    ++running->finished_;
    Stack& stack = running->stacks_[running->current_];
    stack.idle = true;
    if (_setjmp(stack.paused) == 0) running->switch_to_next();
  }
}

void Block::run(const impl::TileShape& shape, int league_rank,
                const std::function<void(const Team&)>& functor) {
  const int size = shape.threads * shape.lanes;
  if (shape.lanes > settings_.limits.lanes ||
      shape.scratch_request() > std::size_t(settings_.limits.scratch_bytes)) {
    throw std::logic_error("the launch exceeds the device's limits");
  }
  const std::lock_guard<std::mutex> lock(one_team_at_a_time);
  running = this;
  functor_ = &functor;
  finished_ = 0;
  lay_out_scratch(shape.scratch_request());
  fibers_.assign(size, {});
  for (auto& boxes : mailboxes_) boxes.resize(size);
  at_lane_sync_.assign(shape.threads, {});
  ready_.assign(shape.threads, {});
  thread_ = 0;
  while (int(stacks_.size()) < size) stacks_.emplace_back().memory.reset(new char[stack_bytes]);
  for (int index = 0; index < size; ++index) {
    Fiber& fiber = fibers_[index];
    fiber.team.block_ = this;
    fiber.team.league_rank_ = league_rank;
    fiber.team.thread_ = index / shape.lanes;
    fiber.team.lane_ = index % shape.lanes;
    fiber.team.threads_ = shape.threads;
    fiber.team.lanes_ = shape.lanes;
    ready_[index / shape.lanes].push_back(index);
  }
  if (_setjmp(scheduler_) == 0) switch_to_next();
  check_scratch();
  if (finished_ != size) throw std::logic_error("deadlock: not every lane reached a sync");
  for (const auto& request : requests_)
    traffic_.fetched_bytes += Traffic::sector_bytes * std::int64_t(request.second.size());
  requests_.clear();
  for (const auto& stretch : busiest_lanes_)
    work_.lane_turns += stretch.second * settings_.limits.lanes;
  busiest_lanes_.clear();
}

/// Uses Knuth's linear congruential generator. This runs at every sync, so it avoids divisions.
std::size_t Block::random_below(std::size_t limit) {
  random_state_ = random_state_ * 6364136223846793005U + 1442695040888963407U;
  return (random_state_ >> 32U) * limit >> 32U;
}

/// Picks the next fiber, or returns false if none is ready. It usually picks a lane of the thread
/// that ran last, so that one thread can get far ahead of the others.
bool Block::choose_next() {
  if (ready_[thread_].empty() || random_below(256) == 0) thread_ = random_below(ready_.size());
  for (std::size_t tried = 1; ready_[thread_].empty(); ++tried) {
    if (tried == ready_.size()) return false;
    thread_ = (thread_ + 1) % ready_.size();
  }
  std::vector<int>& lanes = ready_[thread_];
  std::swap(lanes[random_below(lanes.size())], lanes.back());
  current_ = lanes.back();
  lanes.pop_back();
  return true;
}

/// Switches to the next fiber, or back to run() if no fiber is ready.
void Block::switch_to_next() {
  if (!choose_next()) _longjmp(scheduler_, 1);
  Stack& stack = stacks_[current_];
  if (std::exchange(fibers_[current_].started, true) || std::exchange(stack.idle, false))
    _longjmp(stack.paused, 1);
  ucontext_t context;
  getcontext(&context);
  // Stagger the stacks. At equal offsets in a page, they would all compete for a few cache sets.
  context.uc_stack = {stack.memory.get(), 0, stack_bytes - std::size_t(current_ % 64) * 64};
  context.uc_link = nullptr;
  makecontext(&context, start, 0);
  setcontext(&context);
  std::abort();
}

/// Fills the scratch and its margins with NaN. The start is aligned to only 8 bytes, since a GPU
/// promises no more.
void Block::lay_out_scratch(std::size_t request) {
  scratch_.assign(request + 2 * margin_bytes, unwritten);
  scratch_begin_ = word_bytes * (1 + 2 * random_below(8));
  scratch_end_ = scratch_begin_ + request;
  scratch_refused_ = false;
}

/// Where Kokkos would return a null pointer, this records the refusal and lets the team finish.
/// check_scratch() then throws.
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

/// Parks the current fiber in `waiting`. The last of the `expected` fibers makes them all ready.
void Block::arrive(std::vector<int>& waiting, int expected) {
  waiting.push_back(current_);
  if (int(waiting.size()) == expected) {
    for (const int lane : waiting) ready_[fibers_[lane].team.team_rank()].push_back(lane);
    waiting.clear();
  }
  if (_setjmp(stacks_[current_].paused) == 0) switch_to_next();
}

/// Adds up the current lane's multiplications since its last sync, and restarts its counts.
void Block::end_stretch() {
  Fiber& fiber = fibers_[current_];
  if (fiber.multiplications > 0) {
    const int warp = current_ / settings_.limits.lanes;
    int& busiest = busiest_lanes_[{warp, fiber.syncs}];
    busiest = std::max(busiest, fiber.multiplications);
    work_.multiplications += fiber.multiplications;
  }
  ++fiber.syncs;
  fiber.loads = fiber.multiplications = 0;
}

void Block::wait(bool whole_team) {
  end_stretch();
  Fiber& fiber = fibers_[current_];
  if (whole_team && fiber.barriers++ != settings_.dropped_barrier)
    arrive(at_barrier_, int(fibers_.size()));
  if (!whole_team && fiber.lane_syncs++ != settings_.dropped_lane_sync && fiber.team.lanes() > 1)
    arrive(at_lane_sync_[fiber.team.team_rank()], fiber.team.lanes());
}

void Block::count_multiplication() { ++running->fibers_[running->current_].multiplications; }

void Block::count_access(const void* address) {
  const auto offset = reinterpret_cast<std::uintptr_t>(address) -
                      reinterpret_cast<std::uintptr_t>(running->scratch_.data());
  if (offset < running->scratch_.size()) ++running->work_.scratch_accesses;
}

/// Each lane alternates between two mailboxes, so a lane that runs ahead cannot overwrite what
/// another has yet to read.
const Mail* Block::exchange(const Mail& mail) {
  Fiber& fiber = fibers_[current_];
  Mail* const own = &mailboxes_[fiber.shuffles++ % 2][current_];
  *own = mail;
  arrive(at_lane_sync_[fiber.team.team_rank()], fiber.team.lanes());
  return own - fiber.team.lane();
}

double Block::shuffle(double x, int lane) {
  if (lane < 0 || lane >= fibers_[current_].team.lanes()) std::abort();
  return exchange({x})[lane][0];
}

void Block::record_load(const void* address, int bytes) {
  const auto at = reinterpret_cast<std::uintptr_t>(address);
  if (at < traffic_.begin || at >= traffic_.end) return;
  Fiber& fiber = fibers_[current_];
  const int warp = current_ / settings_.limits.lanes;
  // Count sectors from the array's start, since a device allocation is aligned to a sector.
  requests_[{warp, fiber.syncs, fiber.loads++}].insert((at - traffic_.begin) /
                                                       Traffic::sector_bytes);
  traffic_.used_bytes += bytes;
}

}  // namespace skinnyqr::emulator
