// Works round a bug in rocjitsu. A matrix instruction can take either factor from accumulator
// registers, but rocjitsu reads it from the vector registers with the same numbers. This plugin
// copies the factor into those vector registers before the instruction, and restores them after it.
#pragma once

#include <vector>

#include "plugin.hpp"

namespace skinnyqr::glue {

class AccumulatorSources final : public ExecutionPlugin {
 public:
  AccumulatorSources() : ExecutionPlugin("accumulator sources") {}

  void onAmdgpuBeforeExecuteInstruction(uint64_t /*pc*/, const Instruction& instruction,
                                        Wavefront& wave) override {
    constexpr std::uint32_t first_accumulator = 256, sums_in_accumulators = 0x8000;
    const std::string_view name = instruction.mnemonic();
    if (!name.starts_with("v_mfma_")) return;
    const std::uint32_t fields = instruction.raw_encoding()[1], in_accumulators = fields >> 27 & 3;
    if (in_accumulators == 0) return;
    const std::uint32_t words = name.ends_with("_f64") ? 2 : 1;
    const std::uint32_t left = fields & 0xff, right = fields >> 9 & 0xff;
    if ((left == right && in_accumulators != 3) ||
        (instruction.raw_encoding()[0] & sums_in_accumulators) == 0)
      stop("rocjitsu would get this wrong: " + instruction.disassemble());
    auto& unit = wave.cu();
    for (const std::uint32_t factor : {0U, 1U}) {
      if ((in_accumulators >> factor & 1) == 0) continue;
      const std::uint32_t first = wave.vgpr_alloc().base + (factor == 0 ? left : right);
      for (std::uint32_t number = first; number < first + words; ++number) {
        for (int lane = 0; lane < lanes; ++lane) {
          kept_.push_back({number, lane, unit.read_vgpr(number, lane)});
          unit.write_vgpr(number, lane, unit.read_vgpr(number + first_accumulator, lane));
        }
      }
    }
  }

  void onAmdgpuAfterExecuteInstruction(uint64_t /*pc*/, const Instruction& /*instruction*/,
                                       Wavefront& wave) override {
    for (; !kept_.empty(); kept_.pop_back())
      wave.cu().write_vgpr(kept_.back().number, kept_.back().lane, kept_.back().value);
  }

 private:
  struct Word {
    std::uint32_t number;
    int lane;
    std::uint32_t value;
  };
  std::vector<Word> kept_;
};

}  // namespace skinnyqr::glue
