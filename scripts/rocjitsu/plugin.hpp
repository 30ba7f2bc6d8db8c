// What our plugins for rocjitsu share.
#pragma once

#include <cstdlib>
#include <iostream>
#include <string>

#include "rocjitsu/vm/amdgpu/compute_unit.h"
#include "rocjitsu/vm/amdgpu/mem_state.h"
#include "rocjitsu/vm/plugins/execution_plugin.h"

namespace skinnyqr::glue {

using rocjitsu::ExecutionPlugin;
using rocjitsu::Instruction;
using rocjitsu::amdgpu::VectorMemState;
using rocjitsu::amdgpu::Wavefront;

inline constexpr int lanes = 64;

/// Prints a line that virtual_gpu.py picks out from the program's own output.
inline void say(const std::string& text) { std::cerr << "\nGLUE " + text + "\n"; }

[[noreturn]] inline void stop(const std::string& reason) {
  say(reason);
  std::_Exit(1);
}

/// The number in an environment variable, or 0.
inline long setting(const char* variable) {
  const char* const text = std::getenv(variable);
  return text != nullptr ? std::stol(text) : 0;
}

/// The instruction's per-lane memory access, or null if it has none.
inline const VectorMemState* access_of(const Instruction& instruction) {
  if (instruction.data() == nullptr || instruction.data()->tag() == rocjitsu::amdgpu::SCALAR_MEM)
    return nullptr;
  return instruction.data_as<VectorMemState>();
}

inline bool is_in_scratch(const VectorMemState& access) {
  return access.tag() == rocjitsu::amdgpu::LOCAL_MEM;
}

/// The number of 4-byte words that each lane accesses.
inline int words_of(const VectorMemState& access) {
  return int(access.elem_size * access.num_elems + 3) / 4;
}

/// Calls body(lane, word) for each word that the active lanes access at these addresses.
template <class Addresses, class Body>
void for_each_word(const VectorMemState& access, const Addresses& addresses, const Body& body) {
  for (int lane = 0; lane < lanes; ++lane) {
    if ((access.lane_mask >> lane & 1) == 0) continue;
    for (int word = 0; word < words_of(access); ++word) body(lane, addresses[lane] / 4 + word);
  }
}

}  // namespace skinnyqr::glue
