// Reports two wavefronts of a team that touch the same word of scratch between two barriers, if
// either writes. rocjitsu's own detector looks only at the first word of an access. It also reports
// each instruction only once, so a harmless report about a single wavefront could hide such a race.
#pragma once

#include <map>
#include <set>
#include <unordered_map>

#include "plugin.hpp"

namespace skinnyqr::glue {

class WaveRaces final : public ExecutionPlugin {
 public:
  WaveRaces() : ExecutionPlugin("wave races") {}

  void onAmdgpuDispatchPacketProcessed(const rocjitsu::KernelDispatchInfo& launch) override {
    if (launch.wfs_per_workgroup > 1) with_several_waves_.insert(launch.dispatch_id);
  }
  void onAmdgpuRouteMemoryInstruction(const Instruction& instruction, Wavefront& wave) override {
    const VectorMemState* const access = access_of(instruction);
    if (access == nullptr || !is_in_scratch(*access) ||
        !with_several_waves_.contains(wave.dispatch_id()))
      return;
    auto& words = teams_[team_of(wave)];
    const std::uint32_t own = 1U << wave.wf_id();
    const auto touch = [&](int /*lane*/, std::uint64_t word) {
      Waves& waves = words[word];
      const std::uint32_t conflicts =
          access->is_load ? waves.writers : waves.writers | waves.readers;
      if ((conflicts & ~own) != 0 && reported_.insert(wave.pc).second)
        say("race at " + instruction.disassemble());
      (access->is_load ? waves.readers : waves.writers) |= own;
    };
    for_each_word(*access, access->per_lane_addr, touch);
    if (access->ds2_active) for_each_word(*access, access->ds2_per_lane_addr, touch);
  }
  void onAmdgpuBarrierResolved(std::span<Wavefront*> waves) override {
    teams_.erase(team_of(*waves.front()));
  }
  void onAmdgpuWorkgroupCompleted(uint32_t launch, uint32_t team) override {
    teams_.erase({launch, team});
  }

 private:
  using Team = std::pair<std::uint32_t, std::uint32_t>;
  struct Waves {  // one bit per wavefront of the team
    std::uint32_t readers = 0, writers = 0;
  };

  static Team team_of(const Wavefront& wave) { return {wave.dispatch_id(), wave.wg_id()}; }

  std::set<std::uint32_t> with_several_waves_;  // the dispatch ids of such launches
  std::map<Team, std::unordered_map<std::uint64_t, Waves>> teams_;
  std::set<std::uint64_t> reported_;
};

}  // namespace skinnyqr::glue
