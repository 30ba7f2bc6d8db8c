// Sets the default floating-point environment while the library computes on the host. The library
// detects overflow and breakdown from Inf and NaN, and so does LAPACK, so neither can run with a
// program's traps on. The environment belongs to a thread, so each thread that computes for the
// library needs its own DefaultFloatingPoint.
#pragma once

#include <cfenv>
#include <optional>
#include <thread>

#if defined(__FAST_MATH__) || defined(__ASSOCIATIVE_MATH__) || __FINITE_MATH_ONLY__
#error "skinnyqr cannot be compiled with -ffast-math, -Ofast or their parts: results would be wrong"
#endif

namespace skinnyqr::impl {

/// While this object exists, the thread rounds to nearest, keeps subnormals and traps nothing. The
/// destructor restores the caller's modes and flags.
class DefaultFloatingPoint {
 public:
  DefaultFloatingPoint() {
    std::fegetenv(&callers_);
    std::fesetenv(FE_DFL_ENV);
  }
  DefaultFloatingPoint(const DefaultFloatingPoint&) = delete;
  DefaultFloatingPoint& operator=(const DefaultFloatingPoint&) = delete;
  ~DefaultFloatingPoint() { std::fesetenv(&callers_); }

  /// Runs the caller's own code in the caller's environment.
  template <class Body>
  auto suspended_for(const Body& body) const {
    const DefaultFloatingPoint back_to_ours;
    std::fesetenv(&callers_);
    return body();
  }

 private:
  std::fenv_t callers_{};
};

/// Wraps a host functor, so that it has the default environment on whichever thread runs it. The
/// thread that constructs the wrapper is skipped, and must have a DefaultFloatingPoint already: a
/// second one would add noticeably to the time of a small call.
template <class Functor>
struct WithDefaultFloatingPoint {
  Functor functor;
  std::thread::id guarded = std::this_thread::get_id();

  template <class Work>
  void operator()(const Work& work) const {
    std::optional<DefaultFloatingPoint> guard;
    if (std::this_thread::get_id() != guarded) guard.emplace();
    functor(work);
  }
};

}  // namespace skinnyqr::impl
