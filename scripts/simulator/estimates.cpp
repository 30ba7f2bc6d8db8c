// Preloaded before an unmodified GPGPU-Sim, to correct the latency of approximate roots and
// reciprocals. The simulator gives the hardware's estimate the same latency as the correctly
// rounded result. That result is really the estimate followed by a chain of multiply-adds, so for
// an estimate in double this file subtracts the latency of the chain.
#include <dlfcn.h>

#include <cstring>

#include <gpgpu_context.h>

void ptx_instruction::set_opcode_and_latency() {
  static const auto original = reinterpret_cast<void (*)(ptx_instruction*)>(
      dlsym(RTLD_NEXT, "_ZN15ptx_instruction22set_opcode_and_latencyEv"));
  original(this);
  // The lengths of the chains are those of charge() in rewrite_ptx.py.
  constexpr unsigned multiply_add_latency = 8;
  if (std::strstr(get_source(), "rsqrt.approx.ftz.f64") != nullptr)
    latency -= 8 * multiply_add_latency;
  if (std::strstr(get_source(), "rcp.approx.ftz.f64") != nullptr)
    latency -= 5 * multiply_add_latency;
}
