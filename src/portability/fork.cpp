// Detects a fork from the process ID, or on Linux from the process's flags.
#include "portability/fork.hpp"

#include <unistd.h>

#include <fstream>
#include <sstream>
#include <string>

namespace skinnyqr::impl {
namespace {

/// Detects a fork that happened before the library was loaded. Linux keeps a flag for that. On
/// other systems the result is false.
bool kernel_says_forked() {
  constexpr unsigned forked_without_exec = 0x40;
  constexpr int fields_before_flags = 6;  // after the program's name
  std::string line;
  std::getline(std::ifstream("/proc/self/stat"), line);
  std::istringstream fields(line.substr(line.rfind(')') + 1));
  for (int field = 0; field < fields_before_flags; ++field) fields >> line;
  unsigned flags = 0;
  fields >> flags;
  return (flags & forked_without_exec) != 0;
}

const pid_t loading_process = getpid();
const bool loaded_after_fork = kernel_says_forked();

}  // namespace

bool is_forked_child() { return loaded_after_fork || getpid() != loading_process; }

}  // namespace skinnyqr::impl
