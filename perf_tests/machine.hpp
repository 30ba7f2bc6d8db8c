#pragma once

#include <dlfcn.h>

#include <fstream>
#include <string>

namespace skinnyqr::perf {

inline std::string cpu_name() {
  std::ifstream info("/proc/cpuinfo");
  for (std::string line; std::getline(info, line);) {
    if (line.rfind("model name", 0) == 0) return line.substr(line.find(':') + 2);
  }
  return "an unnamed CPU";
}

/// Asks the library that is loaded, which need not be the one that was linked.
inline std::string lapack_name() {
  if (dlsym(RTLD_DEFAULT, "MKL_Get_Version") != nullptr) return "MKL";
  void* config = dlsym(RTLD_DEFAULT, "openblas_get_config");
  return config != nullptr ? reinterpret_cast<char* (*)()>(config)() : "the system's LAPACK";
}

}  // namespace skinnyqr::perf
