// Works round a bug in rocjitsu. An instruction in the SDWA form can read part of a scalar
// register, but rocjitsu reads the vector register with the same number. hipcc tests a kernel's
// bool argument in this way, with v_cmp_eq_u16 or v_cmp_ne_u16, and every Gram matrix would come
// out as zero. This plugin overwrites the result of such a comparison with the right one.
#pragma once

#include <optional>

#include "plugin.hpp"

namespace skinnyqr::glue {

class ByteComparison final : public ExecutionPlugin {
 public:
  ByteComparison() : ExecutionPlugin("byte comparison") {}

  void onAmdgpuBeforeExecuteInstruction(uint64_t pc, const Instruction& instruction,
                                        Wavefront& wave) override {
    constexpr std::uint32_t sdwa_form = 249, scalar_sources = 0x80800000;
    constexpr std::uint32_t scalar_byte_with_whole_vector = 0x0680, names_its_destination = 0x8000;
    right_.reset();
    const std::string_view name = instruction.mnemonic();
    if (!name.ends_with("_e32")) return;
    const std::uint32_t first = instruction.raw_encoding()[0];
    if ((first & 0x1ff) != sdwa_form) return;
    auto& unit = wave.cu();
    const std::uint32_t second = unit.memory()->fetch32(pc + 4, wave.process_id());
    if ((second & scalar_sources) == 0) return;

    const bool equal = name == "v_cmp_eq_u16_e32";
    if ((!equal && name != "v_cmp_ne_u16_e32") || second >> 16 != scalar_byte_with_whole_vector)
      stop("rocjitsu would get this wrong: " + instruction.disassemble());
    const std::uint32_t byte = unit.read_sgpr(wave.sgpr_alloc().base + (second & 0xff)) & 0xff;
    const std::uint32_t other = wave.vgpr_alloc().base + (first >> 9 & 0xff);
    std::uint64_t mask = 0;
    for (int lane = 0; lane < lanes; ++lane)
      mask |= std::uint64_t((byte == (unit.read_vgpr(other, lane) & 0xffff)) == equal) << lane;
    right_ = {(second & names_its_destination) != 0 ? second >> 8 & 0x7f : vcc, mask & wave.exec()};
  }

  void onAmdgpuAfterExecuteInstruction(uint64_t /*pc*/, const Instruction& /*instruction*/,
                                       Wavefront& wave) override {
    if (!right_) return;
    if (right_->destination == vcc) return wave.set_vcc(right_->mask);
    const std::uint32_t low = wave.sgpr_alloc().base + right_->destination;
    wave.cu().write_sgpr(low, std::uint32_t(right_->mask));
    wave.cu().write_sgpr(low + 1, std::uint32_t(right_->mask >> 32));
  }

 private:
  static constexpr std::uint32_t vcc = 106;
  struct Result {
    std::uint32_t destination;
    std::uint64_t mask;
  };
  std::optional<Result> right_;
};

}  // namespace skinnyqr::glue
