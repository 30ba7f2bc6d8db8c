// The lines that a program prints for scripts/simulate to find among the simulator's own output.
#pragma once

#include <dlfcn.h>

#include <iostream>
#include <string>

namespace skinnyqr::simulated {

/// Marks the launches of body() as one call. `x` is the address of X, by which runtime_shim.cpp
/// recognizes the launches that read X.
template <class Body>
void marked_call(const Body& body, const void* x = nullptr) {
  if (void* tell_shim = dlsym(RTLD_DEFAULT, "simulated_call_begins"))
    reinterpret_cast<void (*)(const void*)>(tell_shim)(x);
  std::cout << "\nCALL BEGINS" << std::endl;
  body();
  std::cout << "\nCALL ENDS" << std::endl;
}

class Verdicts {
 public:
  void expect_below(double error, double limit, const std::string& what) {
    const bool right = error < limit;
    std::cout << (right ? "\nRIGHT " : "\nWRONG ") << what << ": error " << error << std::endl;
    all_right_ &= right;
  }
  int exit_code() const {
    if (all_right_) std::cout << "\nALL RIGHT" << std::endl;
    return all_right_ ? 0 : 1;
  }

 private:
  bool all_right_ = true;
};

}  // namespace skinnyqr::simulated
