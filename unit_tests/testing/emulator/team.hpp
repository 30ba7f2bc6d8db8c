// The core of the GPU emulator: runs a kernel's functor for one team on the CPU. Most tests use it
// through gpu.hpp.
//
// Team replaces Kokkos's team handle, and the functions at the end of this file overload the
// library's lane operations for it. Block runs each lane of each thread as a fiber, which executes
// the whole functor. A fiber yields only at a sync: a team barrier, a sync of one thread's lanes,
// or an exchange between lanes. A seeded scheduler picks the next fiber, so a kernel that relies on
// an order which no sync enforces gives wrong results.
//
// Block also checks the use of scratch, injects faults (Settings), and counts loads (Traffic) and
// arithmetic (Work). It models neither time nor weak memory ordering.
#pragma once

#include <algorithm>
#include <array>
#include <csetjmp>
#include <cstdint>
#include <deque>
#include <functional>
#include <map>
#include <memory>
#include <set>
#include <vector>

#include "portability/matrix_cores.hpp"
#include "tuning/tile_shape.hpp"

namespace skinnyqr::emulator {

/// The device to emulate, the scheduler's seed, and faults to inject.
struct Settings {
  impl::DeviceLimits limits;
  unsigned seed = 1;
  // The next three inject faults, for the emulator's own tests. Every team skips its barrier or
  // lane sync of the given number, counted from 0. With unguarded_updates, all lanes run the body
  // of one_lane.
  int dropped_barrier = -1;
  bool unguarded_updates = false;
  int dropped_lane_sync = -1;
  /// The lanes per thread that a SYCL compiler grants a kernel, if fewer than limits.lanes.
  int most_lanes_of_a_kernel = 64;
  /// Whether Kokkos-Kernels, if the build has it, does the steps on small matrices between passes.
  /// Those steps are not emulated, and run on one host thread.
  bool kokkos_kernels = false;
};

/// Counts the loads from one array, whose addresses the test sets as [begin, end). used_bytes is
/// what the lanes asked for. fetched_bytes is what a GPU would move: for each load instruction of a
/// warp, every sector that one of its lanes touches.
struct Traffic {
  static constexpr int sector_bytes = 32;
  std::uintptr_t begin = 0, end = 0;
  std::int64_t used_bytes = 0;
  std::int64_t fetched_bytes = 0;
};

/// Counts the work of kernels that compute with counted.hpp's numbers.
struct Work {
  std::int64_t multiplications = 0;
  /// The multiplications that lanes execute or sit out. Between two syncs, every lane of a warp is
  /// charged as many as the warp's busiest lane.
  std::int64_t lane_turns = 0;
  std::int64_t scratch_accesses = 0;
};

class Block;

/// The numbers that one lane sends to the others in an exchange. There is room for its entries of
/// two matrix-core blocks.
using Mail = std::array<double, 8>;

/// Stands in for Kokkos's scratch memory space, as one lane sees it. It refuses whatever the
/// strictest Kokkos version would, and offers only scratch level 0.
struct Scratch {
  Block* block;
  int level;
  std::size_t* used;

  void* get_shmem(std::size_t bytes) const;
};

/// The team handle that a functor receives. Each lane has its own.
class Team {
 public:
  int league_rank() const { return league_rank_; }
  int team_rank() const { return thread_; }
  int team_size() const { return threads_; }
  void team_barrier() const;
  Scratch team_scratch(int level) const { return {block_, level, &scratch_used_}; }

  int lane() const { return lane_; }
  int lanes() const { return lanes_; }
  void sync_lanes() const;
  Block& block() const { return *block_; }

 private:
  friend class Block;
  Block* block_ = nullptr;
  int league_rank_ = 0, thread_ = 0, lane_ = 0, threads_ = 0, lanes_ = 0;
  mutable std::size_t scratch_used_ = 0;
};

/// Plays a GPU's thread block: runs one team at a time, and schedules its fibers.
class Block {
 public:
  Block(const Settings& settings, Traffic& traffic)
      : settings_(settings), traffic_(traffic), random_state_(settings.seed) {}

  /// Runs `functor` on every lane of one team. Throws std::logic_error if the shape exceeds the
  /// device's limits, if the lanes deadlock, or if the team misuses its scratch.
  void run(const impl::TileShape& shape, int league_rank,
           const std::function<void(const Team&)>& functor);
  /// A team barrier, or else a sync of the calling thread's lanes.
  void wait(bool whole_team);
  double shuffle(double x, int lane);
  /// Waits until all the thread's lanes have posted their mail. Returns an array of that mail,
  /// indexed by lane.
  const Mail* exchange(const Mail& mail);
  void record_load(const void* address, int bytes);
  void* take_scratch(int level, std::size_t& used, std::size_t bytes);
  static void count_multiplication();
  static void count_access(const void* address);
  const Work& work() const { return work_; }
  const Settings& settings() const { return settings_; }

 private:
  /// A fiber's call stack. It is reused from team to team, since starting a fiber takes system
  /// calls.
  struct Stack {
    std::unique_ptr<char[]> memory;
    std::jmp_buf paused;
    bool idle = false;  // whether its fiber waits in start() for another team
  };
  struct Fiber {
    bool started = false;
    Team team;
    int barriers = 0, lane_syncs = 0, syncs = 0, loads = 0, shuffles = 0, multiplications = 0;
  };
  static void start();
  std::size_t random_below(std::size_t limit);
  bool choose_next();
  [[noreturn]] void switch_to_next();
  void lay_out_scratch(std::size_t request);
  void check_scratch() const;
  void end_stretch();
  void arrive(std::vector<int>& waiting, int expected);

  const Settings& settings_;
  Traffic& traffic_;
  std::uint64_t random_state_;
  const std::function<void(const Team&)>* functor_ = nullptr;
  std::jmp_buf scheduler_{};
  std::vector<Fiber> fibers_;
  std::array<std::vector<Mail>, 2> mailboxes_;
  std::deque<Stack> stacks_;
  std::vector<unsigned char> scratch_;  // with a margin on each side
  std::size_t scratch_begin_ = 0, scratch_end_ = 0;
  bool scratch_refused_ = false;
  std::vector<int> at_barrier_;
  std::vector<std::vector<int>> ready_, at_lane_sync_;  // lists of fibers, one list per thread
  std::size_t thread_ = 0;
  /// The sectors that each load touches, by {warp, syncs so far, loads since the last sync}.
  std::map<std::array<int, 3>, std::set<std::uintptr_t>> requests_;
  /// The multiplications of the busiest lane, by {warp, syncs so far}.
  std::map<std::array<int, 2>, int> busiest_lanes_;
  Work work_;
  int current_ = 0;
  int finished_ = 0;
};

inline void* Scratch::get_shmem(std::size_t bytes) const {
  return block->take_scratch(level, *used, bytes);
}
inline void Team::team_barrier() const { block_->wait(true); }
inline void Team::sync_lanes() const { block_->wait(false); }

// Overloads of the functions in portability/team.hpp.
template <class Body>
void for_lanes(const Team& team, int count, const Body& body) {
  for (int i = team.lane(); i < count; i += team.lanes()) body(i);
  team.sync_lanes();
}
template <class Body>
void one_lane(const Team& team, const Body& body) {
  if (team.lane() == 0 || team.block().settings().unguarded_updates) body();
  team.sync_lanes();
}
inline void observe_load(const Team& team, const void* address, int bytes) {
  team.block().record_load(address, bytes);
}

// Overloads of the functions in portability/lanes.hpp.
inline int lane_of(const Team& team) { return team.lane(); }
inline void sync_lanes(const Team& team) { team.sync_lanes(); }
inline double shuffle(const Team& team, double x, int lane) {
  return team.block().shuffle(x, lane);
}
inline float shuffle(const Team& team, float x, int lane) {
  return float(shuffle(team, double(x), lane));
}

// Overloads of the functions in portability/matrix_cores.hpp.
template <class Real>
Mail mail_of(const impl::BlockShare<Real>& first, const impl::BlockShare<Real>& second = {}) {
  Mail mail{};
  std::copy_n(first.entries, 4, mail.begin());
  std::copy_n(second.entries, 4, mail.begin() + 4);
  return mail;
}
template <class Real>
void add_block_product(const Team& team, impl::BlockShare<Real>& sums,
                       const impl::BlockShare<Real>& left, const impl::BlockShare<Real>& right) {
  if (team.lanes() != 64) std::abort();
  const Mail* const mail = team.block().exchange(mail_of(left, right));
  for (int k = 0; k < 4; ++k) {
    for (int first = 0; first < 64; first += 16) {
      const auto b = Real(mail[first + team.lane() % 16][4 + k]);
      for (int e = 0; e < 4; ++e) {
        const auto a = Real(mail[first + impl::block_row<Real>(team.lane(), e)][k]);
        sums.entries[e] += a * b;
      }
    }
  }
}
template <class Real, int Distance>
Real rotate_lanes(const Team& team, Real x, std::integral_constant<int, Distance> /*distance*/) {
  return shuffle(team, x, team.lane() / 16 * 16 + (team.lane() + 16 - Distance) % 16);
}
template <class Real>
Real sum_over_quarters(const Team& team, Real x) {
  if (team.lanes() != 64) std::abort();
  const Mail* const mail = team.block().exchange({x});
  Real sum = 0;
  for (int lane = team.lane() % 16; lane < 64; lane += 16) sum += Real(mail[lane][0]);
  return sum;
}
template <class Real, int Column>
impl::BlockShare<Real> spread_column(const Team& team, impl::BlockShare<Real> x,
                                     std::integral_constant<int, Column> /*column*/) {
  const Mail& mail = team.block().exchange(mail_of(x))[team.lane() / 16 * 16 + Column];
  for (int k = 0; k < 4; ++k) x.entries[k] = Real(mail[k]);
  return x;
}

}  // namespace skinnyqr::emulator
