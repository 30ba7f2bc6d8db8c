// Names the CPU, the device and the LAPACK, for the benchmarks' reports.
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

/// Names the hardware of the default execution space. For a GPU, adds the limits that the kernels
/// must keep to.
std::string device_description();

/// The LAPACK that is loaded, which need not be the one that was linked, and the kernels that it
/// has chosen for this CPU.
inline std::string lapack_name() {
  // Look for the library that provides dgeqrf, since MKL may be loaded for its GPU routines alone.
  Dl_info geqrf{};
  if (dladdr(dlsym(RTLD_DEFAULT, "dgeqrf_"), &geqrf) != 0 &&
      std::string(geqrf.dli_fname).find("libmkl") != std::string::npos) {
    struct Version {
      int numbers[4];
      const char *status, *build, *processor, *platform;
    } version{};
    void* const get_version = dlsym(RTLD_DEFAULT, "MKL_Get_Version");
    if (get_version == nullptr) return "MKL";
    reinterpret_cast<void (*)(Version*)>(get_version)(&version);
    return std::string("MKL, with its kernels for ") + version.processor;
  }
  const auto ask = [](const char* name) {
    void* const function = dlsym(RTLD_DEFAULT, name);
    return std::string(function != nullptr ? reinterpret_cast<char* (*)()>(function)() : "");
  };
  const std::string config = ask("openblas_get_config");
  if (config.empty()) return "the system's LAPACK";
  const std::string version = config.substr(0, config.find(' ', config.find(' ') + 1));
  return version + ", with its " + ask("openblas_get_corename") + " kernels";
}

}  // namespace skinnyqr::perf
