// The "glue": a library that adds our plugins to an unmodified rocjitsu, and works round its bugs.
// It is preloaded ahead of librocjitsu.so, so that these functions are called first.
#include <dlfcn.h>
#include <hsa/hsa.h>
#include <linux/ioctl.h>

#include <array>
#include <cstdarg>
#include <cstring>

#include "rocjitsu/vm/rj_vm.h"
#include "rocjitsu/vm/rj_vm_impl.h"

#include "accumulator_sources.hpp"
#include "byte_comparison.hpp"
#include "trace.hpp"
#include "watchdog.hpp"
#include "wave_races.hpp"

// The function of that name in the libraries that follow this one.
#define SKINNYQR_NEXT(name) reinterpret_cast<decltype(&(name))>(dlsym(RTLD_NEXT, #name))

/// rocjitsu has no way to load a plugin, but starts its GPU through this exported function.
extern "C" rj_status_t rj_vm_run(rj_vm_t* vm, uint64_t* ticks_executed) {
  using namespace skinnyqr::glue;
  auto& plugins = vm->soc->plugin_group();
  plugins.add(std::make_unique<AccumulatorSources>());
  plugins.add(std::make_unique<ByteComparison>());
  plugins.add(std::make_unique<WaveRaces>());
  plugins.add(std::make_unique<Watchdog>(setting("SKINNYQR_MOST_INSTRUCTIONS"),
                                         setting("SKINNYQR_MOST_IDLE_SECONDS")));
  if (const char* const path = std::getenv("SKINNYQR_TRACE"))
    plugins.add(std::make_unique<Trace>(path));
  say("attached");
  return SKINNYQR_NEXT(rj_vm_run)(vm, ticks_executed);
}

/// The runtime would spin while it waits for a kernel, and take a core from the emulator.
extern "C" hsa_signal_value_t hsa_signal_wait_scacquire(hsa_signal_t signal,
                                                        hsa_signal_condition_t condition,
                                                        hsa_signal_value_t compare_value,
                                                        uint64_t timeout_hint,
                                                        hsa_wait_state_t wait_state_hint) {
  static const auto next = SKINNYQR_NEXT(hsa_signal_wait_scacquire);
  static const auto load = SKINNYQR_NEXT(hsa_signal_load_relaxed);
  const bool until_done = condition == HSA_SIGNAL_CONDITION_LT && timeout_hint == UINT64_MAX;
  while (until_done && load(signal) >= compare_value)
    std::this_thread::sleep_for(std::chrono::microseconds(50));
  return next(signal, condition, compare_value, timeout_hint, wait_state_hint);
}

/// The ioctl request that creates a queue has grown by 8 bytes since ROCm 6.3. Linux pads an older
/// runtime's request with zeros, but rocjitsu refuses it, so it is padded here.
extern "C" int ioctl(int file, unsigned long request, ...) noexcept {  // NOLINT(cert-dcl50-cpp)
  using OldRecord = std::array<std::uint64_t, 11>;
  using NewRecord = std::array<std::uint64_t, 12>;
  static const auto next = SKINNYQR_NEXT(ioctl);
  va_list rest;
  va_start(rest, request);
  void* const record = va_arg(rest, void*);
  va_end(rest);
  if (unsigned(request) != _IOWR('K', 2, OldRecord)) return next(file, request, record);
  NewRecord padded{};
  std::memcpy(padded.data(), record, sizeof(OldRecord));
  const int status = next(file, _IOWR('K', 2, NewRecord), padded.data());
  std::memcpy(record, padded.data(), sizeof(OldRecord));
  return status;
}
