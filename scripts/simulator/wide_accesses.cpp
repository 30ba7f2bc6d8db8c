// Preloaded before an unmodified GPGPU-Sim, to charge for all the words of a shared-memory access
// of 8 or 16 bytes per lane. The simulator looks only at each lane's first word, so it would charge
// one cycle for a 16-byte load of a few addresses.
//
// The banks deliver 128 bytes per cycle, so such an access handles half or a quarter of the warp at
// a time. A load handles twice as many lanes at once if they read the same addresses in pairs.
#include <dlfcn.h>

#include <algorithm>
#include <array>
#include <set>

#include <gpgpu_context.h>

namespace {

constexpr unsigned lanes = 32, banks = 32, word_bytes = 4;

bool reads_in_pairs(const warp_inst_t& access, unsigned distance) {
  for (unsigned lane = 0; lane < lanes; ++lane) {
    const unsigned other = lane ^ distance;
    if (access.active(lane) && access.active(other) &&
        access.get_addr(lane) != access.get_addr(other))
      return false;
  }
  return true;
}

unsigned cycles_for(const warp_inst_t& access, unsigned words) {
  const bool paired = access.is_load() && (reads_in_pairs(access, 1) || reads_in_pairs(access, 2));
  const unsigned at_once = (paired ? 2 : 1) * lanes / words;
  unsigned cycles = 0;
  for (unsigned first = 0; first < lanes; first += at_once) {
    std::set<new_addr_type> touched;
    for (unsigned lane = first; lane < first + at_once; ++lane) {
      for (unsigned k = 0; access.active(lane) && k < words; ++k)
        touched.insert(access.get_addr(lane) / word_bytes + k);
    }
    std::array<unsigned, banks> in_bank{};
    for (const new_addr_type word : touched) ++in_bank.at(word % banks);
    cycles += *std::max_element(in_bank.begin(), in_bank.end());
  }
  return cycles;
}

}  // namespace

void warp_inst_t::generate_mem_accesses() {
  static const auto original = reinterpret_cast<void (*)(warp_inst_t*)>(
      dlsym(RTLD_NEXT, "_ZN11warp_inst_t21generate_mem_accessesEv"));
  const bool is_new = !m_mem_accesses_created;
  original(this);
  if (!is_new || !m_mem_accesses_created || space.get_type() != shared_space) return;
  const ptx_instruction& source = *m_config->gpgpu_ctx->pc_to_instruction(pc);
  const operand_info& data = is_load() ? source.dst() : source.src1();
  const unsigned words = data_size * (data.is_vector() ? data.get_vect_nelem() : 1) / word_bytes;
  if (words > 1) cycles = cycles_for(*this, words);
}
