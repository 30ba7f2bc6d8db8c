// Counted, a double that reports its multiplications and its accesses in scratch to the emulator. A
// kernel that is compiled with CountedPacks computes with it, and Block::work() has the totals.
#pragma once

#include "portability/pack.hpp"
#include "portability/reciprocals.hpp"
#include "team.hpp"

namespace skinnyqr::emulator {

class Counted {
 public:
  Counted() = default;
  Counted(double x) : value_(x) {}
  Counted(const Counted& other) : value_(other.value()) {}
  Counted& operator=(const Counted& other) {
    value_ = other.value();
    Block::count_access(this);
    return *this;
  }
  double value() const {
    Block::count_access(this);
    return value_;
  }

  friend Counted operator*(const Counted& a, const Counted& b) {
    Block::count_multiplication();
    return a.value() * b.value();
  }
  friend Counted operator+(const Counted& a, const Counted& b) { return a.value() + b.value(); }
  friend Counted operator-(const Counted& a, const Counted& b) { return a.value() - b.value(); }
  friend Counted operator/(const Counted& a, const Counted& b) { return a.value() / b.value(); }
  friend bool operator<(const Counted& a, const Counted& b) { return a.value() < b.value(); }
  friend bool operator==(const Counted& a, const Counted& b) { return a.value() == b.value(); }
  friend Counted square_root(const Counted& x) { return std::sqrt(x.value()); }
  friend Counted operator-(const Counted& x) { return -x.value(); }
  friend Counted fused(const Counted& a, const Counted& b, const Counted& c) {
    return std::fma(a.value(), b.value(), c.value());
  }
  friend Counted reciprocal_if(bool wanted, const Counted& x, const Counted& rough_x) {
    return impl::reciprocal_if(wanted, x.value(), rough_x.value());
  }
  friend Counted shuffle(const Team& team, const Counted& x, int lane) {
    return team.block().shuffle(x.value(), lane);
  }

 private:
  double value_ = 0;
};

inline impl::Roots<Counted> roots_if(bool wanted, const Counted& x) {
  const auto roots = impl::roots_if(wanted, x.value());
  return {roots.root, roots.reciprocal, roots.rough_root};
}

/// Replaces impl::GpuPacks<double> as a kernel's template argument P.
struct CountedPacks : impl::GpuPacks<double> {
  using Pack = Counted;
  using RealPack = Counted;

  static Counted fill(double x) { return x; }
  static Counted load(const double* first, impl::Index /*stride*/) { return *first; }
  static Counted from_real(const Counted& x) { return x; }
  static double get(const Counted& x, int /*element*/) { return x.value(); }
};

}  // namespace skinnyqr::emulator
