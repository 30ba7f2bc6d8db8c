// A fiber starts by ucontext, and then switches by _longjmp, which needs no system call. The
// fortified _longjmp would refuse to change stacks.
#undef _FORTIFY_SOURCE

#include "team.hpp"

#include <algorithm>
#include <stdexcept>
#include <utility>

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
  running->end_stretch();
  ++running->finished_;
  _longjmp(running->scheduler_, 1);
}

void Block::run(const impl::TileShape& shape, int league_rank,
                const std::function<void(const Team&)>& functor) {
  const int size = shape.threads * shape.lanes;
  if (shape.scratch_request() > std::size_t(settings_.limits.scratch_bytes)) {
    throw std::logic_error("the launch exceeds the device's limits");
  }
  running = this;
  functor_ = &functor;
  finished_ = 0;
  lay_out_scratch(shape.scratch_request());
  fibers_.assign(size, {});
  at_lane_sync_.assign(shape.threads, {});
  ready_.assign(shape.threads, {});
  thread_ = 0;
  while (int(stacks_.size()) < size) stacks_.emplace_back(new char[stack_bytes]);
  for (int index = 0; index < size; ++index) {
    Fiber& fiber = fibers_[index];
    fiber.team.block_ = this;
    fiber.team.league_rank_ = league_rank;
    fiber.team.index_ = index;
    fiber.team.threads_ = shape.threads;
    fiber.team.lanes_ = shape.lanes;
    getcontext(&fiber.context);
    fiber.context.uc_stack = {stacks_[index].get(), 0, stack_bytes};
    makecontext(&fiber.context, start, 0);
    ready_[index / shape.lanes].push_back(index);
  }
  while (choose_next()) resume(fibers_[current_]);
  check_scratch();
  if (finished_ != size) throw std::logic_error("deadlock: not every lane reached a sync");
  for (const auto& request : requests_)
    traffic_.fetched_bytes += Traffic::sector_bytes * std::int64_t(request.second.size());
  requests_.clear();
  for (const auto& stretch : busiest_lanes_)
    work_.lane_turns += stretch.second * impl::warp_size(settings_.limits.hardware);
  busiest_lanes_.clear();
}

/// Mostly a lane of the thread that ran last, so that it can get far ahead of the others.
bool Block::choose_next() {
  if (ready_[thread_].empty() || engine_() % 256 == 0) thread_ = engine_() % ready_.size();
  for (std::size_t tried = 1; ready_[thread_].empty(); ++tried) {
    if (tried == ready_.size()) return false;
    thread_ = (thread_ + 1) % ready_.size();
  }
  std::vector<int>& lanes = ready_[thread_];
  std::swap(lanes[engine_() % lanes.size()], lanes.back());
  current_ = lanes.back();
  lanes.pop_back();
  return true;
}

void Block::resume(Fiber& fiber) {
  if (_setjmp(scheduler_) != 0) return;
  if (std::exchange(fiber.started, true)) _longjmp(fiber.paused, 1);
  setcontext(&fiber.context);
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
    for (const int lane : waiting) ready_[fibers_[lane].team.team_rank()].push_back(lane);
    waiting.clear();
  }
  if (_setjmp(fibers_[current_].paused) == 0) _longjmp(scheduler_, 1);
}

void Block::end_stretch() {
  Fiber& fiber = fibers_[current_];
  if (fiber.multiplications > 0) {
    const int warp = current_ / impl::warp_size(settings_.limits.hardware);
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

/// Two mailboxes take turns, so a lane that runs ahead cannot overwrite what another has yet to
/// read.
double Block::shuffle(double x, int lane) {
  Fiber& fiber = fibers_[current_];
  const int turn = fiber.shuffles++ % 2;
  const int source = current_ - fiber.team.lane() + lane;
  if (lane < 0 || lane >= fiber.team.lanes()) std::abort();
  fiber.mailboxes[turn] = x;
  arrive(at_lane_sync_[fiber.team.team_rank()], fiber.team.lanes());
  return fibers_[source].mailboxes[turn];
}

void Block::record_load(const void* address, int bytes) {
  const auto at = reinterpret_cast<std::uintptr_t>(address);
  if (at < traffic_.begin || at >= traffic_.end) return;
  Fiber& fiber = fibers_[current_];
  const int warp = current_ / impl::warp_size(settings_.limits.hardware);
  // A device allocation starts on a sector's edge.
  requests_[{warp, fiber.syncs, fiber.loads++}].insert((at - traffic_.begin) /
                                                       Traffic::sector_bytes);
  traffic_.used_bytes += bytes;
}

}  // namespace skinnyqr::emulator
