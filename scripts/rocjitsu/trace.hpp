// Writes the instruction trace that compute_unit.py replays. It has two kinds of line:
//   launch                       at each launch
//   TEAM WAVE MNEMONIC COST      for each instruction; WAVE numbers the wavefront within its team
// COST depends on the instruction. It is the encoded counters of an s_waitcnt, the length of an
// s_nop, the cycles of a scratch access with its bank conflicts, or the number of 128-byte cache
// lines that a global access is the first in its launch to touch.
#pragma once

#include <algorithm>
#include <array>
#include <fstream>
#include <map>
#include <optional>
#include <set>

#include "plugin.hpp"

namespace skinnyqr::glue {

/// The cycles that a scratch access takes. The 32 banks of 4 bytes deliver 128 bytes per cycle, so
/// the lanes go in phases of that size. Lanes that read the same word do not conflict.
template <class Addresses>
int scratch_cycles(const VectorMemState& access, const Addresses& addresses) {
  const int words = words_of(access);
  std::map<int, std::set<std::uint64_t>> phases;
  for_each_word(access, addresses, [&](int lane, std::uint64_t word) {
    int phase = lane / (words == 1 ? 32 : words == 2 ? 16 : 8);
    // A 16-byte read pairs lanes 0-3 with 20-23, 4-7 with 16-19, and so on.
    if (words == 4 && access.is_load) phase = lane / 32 * 4 + (lane / 4 % 4 ^ lane / 16 % 2);
    phases[phase].insert(word);
  });
  int cycles = 0;
  for (const auto& phase : phases) {
    std::array<int, 32> in_bank{};
    for (const std::uint64_t word : phase.second) ++in_bank.at(word % in_bank.size());
    cycles += *std::ranges::max_element(in_bank);
  }
  return std::max(cycles, 2);
}

class Trace final : public ExecutionPlugin {
 public:
  explicit Trace(const char* path) : ExecutionPlugin("trace"), file_(path) {}

  void onAmdgpuBeforeExecuteInstruction(uint64_t /*pc*/, const Instruction& instruction,
                                        Wavefront& wave) override {
    if (ends(instruction)) write(instruction, wave);  // early, since it may end the launch
  }
  void onAmdgpuAfterExecuteInstruction(uint64_t /*pc*/, const Instruction& instruction,
                                       Wavefront& wave) override {
    if (!ends(instruction)) write(instruction, wave);
  }
  void onAmdgpuDispatchExecutionEnd(uint32_t /*launch*/) override { file_.flush(); }

 private:
  static bool ends(const Instruction& instruction) { return instruction.mnemonic() == "s_endpgm"; }

  int cost_of(const Instruction& instruction) {
    const std::string_view name = instruction.mnemonic();
    if (name == "s_waitcnt" || name == "s_nop") return int(instruction.raw_encoding()[0] & 0xffff);
    if (name.find("permute") != std::string_view::npos || name == "ds_swizzle_b32") return 2;
    const VectorMemState* const access = access_of(instruction);
    if (access == nullptr) return 0;
    if (is_in_scratch(*access)) {
      return scratch_cycles(*access, access->per_lane_addr) +
             (access->ds2_active ? scratch_cycles(*access, access->ds2_per_lane_addr) : 0);
    }
    const std::size_t before = cached_lines_.size();
    for_each_word(*access, access->per_lane_addr,
                  [&](int /*lane*/, std::uint64_t word) { cached_lines_.insert(word / 32); });
    return int(cached_lines_.size() - before);
  }

  /// rocjitsu announces queued launches before they run, so the start of a launch is recognized by
  /// a change in the wavefronts' dispatch id.
  void write(const Instruction& instruction, const Wavefront& wave) {
    if (launch_ != wave.dispatch_id()) {
      launch_ = wave.dispatch_id();
      file_ << "launch\n";
      cached_lines_.clear();
    }
    file_ << wave.wg_id() << ' ' << wave.wf_id() << ' ' << instruction.mnemonic() << ' '
          << cost_of(instruction) << '\n';
  }

  std::ofstream file_;
  std::optional<std::uint32_t> launch_;
  std::set<std::uint64_t> cached_lines_;
};

}  // namespace skinnyqr::glue
