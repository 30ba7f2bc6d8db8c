// Stops a program that is too large to emulate, that has stalled, or that has an instruction which
// rocjitsu cannot decode. In the last case rocjitsu itself would silently end the wavefront.
#pragma once

#include <atomic>
#include <set>
#include <thread>

#include "plugin.hpp"

namespace skinnyqr::glue {

class Watchdog final : public ExecutionPlugin {
 public:
  /// For either limit, 0 means no limit.
  Watchdog(long most_instructions, long most_idle_seconds)
      : ExecutionPlugin("watchdog"), most_(most_instructions) {
    if (most_idle_seconds > 0) std::thread(watch_for_a_stall, most_idle_seconds).detach();
  }

  void onAmdgpuBeforeExecuteInstruction(uint64_t /*pc*/, const Instruction& instruction,
                                        Wavefront& wave) override {
    if (++executed_ == most_) stop("too large");
    if (instruction.mnemonic() == "s_endpgm") ended_.insert(&wave);
  }
  void onAmdgpuWavefrontHalted(Wavefront& wave) override {
    if (ended_.erase(&wave) == 0) stop("a wave stopped before the end of its program");
  }
  void onAmdgpuDispatchExecutionEnd(uint32_t /*launch*/) override {
    say("executed " + std::to_string(executed_));
  }

 private:
  static void watch_for_a_stall(long seconds) {
    for (long seen = -1; seen != executed_;) {
      seen = executed_;
      std::this_thread::sleep_for(std::chrono::seconds(seconds));
    }
    stop("stalled");
  }

  static inline std::atomic<long> executed_ = 0;  // the watching thread may outlive the plugin
  long most_;
  std::set<const Wavefront*> ended_;
};

}  // namespace skinnyqr::glue
