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

/// What the default execution space runs on, and what a GPU grants the kernels.
std::string device_description();

/// Asks the library that is loaded, which need not be the one that was linked.
inline std::string lapack_name() {
  // MKL may be there for its GPU routines alone.
  Dl_info geqrf{};
  if (dladdr(dlsym(RTLD_DEFAULT, "dgeqrf_"), &geqrf) != 0 &&
      std::string(geqrf.dli_fname).find("libmkl") != std::string::npos)
    return "MKL";
  void* config = dlsym(RTLD_DEFAULT, "openblas_get_config");
  return config != nullptr ? reinterpret_cast<char* (*)()>(config)() : "the system's LAPACK";
}

}  // namespace skinnyqr::perf
