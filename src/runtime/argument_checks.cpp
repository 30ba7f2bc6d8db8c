// The checks of argument_checks.hpp, with an exact test of whether two strided matrices overlap.
#include "runtime/argument_checks.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <sstream>
#include <stdexcept>

namespace skinnyqr::impl {
namespace {

template <class... Parts>
std::string text(const Parts&... parts) {
  std::ostringstream out;
  (out << ... << parts);
  return out.str();
}

/// One column in memory: `count` entries of `bytes` bytes each, `stride` bytes apart.
struct Progression {
  std::intptr_t start;
  Index count, stride, bytes;

  std::intptr_t end() const { return start + (count - 1) * stride + bytes; }
};

bool overlap(const Progression& a, const Progression& b) {
  if (a.end() <= b.start || b.end() <= a.start) return false;
  // Modulo the gcd of the strides, all entries of a progression start at the same offset.
  const Index period = std::gcd(a.count > 1 ? a.stride : 0, b.count > 1 ? b.stride : 0);
  if (period == 0) return true;
  const Index offset = ((b.start - a.start) % period + period) % period;
  if (offset >= a.bytes && offset + b.bytes <= period) return false;
  if (a.stride == b.stride || a.count == 1 || b.count == 1) return true;
  // With different strides the entries may still interleave, so test them one by one.
  const Progression& few = a.count < b.count ? a : b;
  const Progression& many = a.count < b.count ? b : a;
  for (Index i = 0; i < few.count; ++i) {
    if (overlap({few.start + i * few.stride, 1, 0, few.bytes}, many)) return true;
  }
  return false;
}

Progression column(const Footprint& a, Index j) {
  return {a.address + j * a.col_stride, a.rows, a.row_stride, a.entry_bytes};
}

/// The test is exact, so disjoint blocks of one array may be different arguments in any layout.
bool overlap(const Footprint& a, const Footprint& b) {
  if (a.rows == 0 || a.cols == 0 || b.rows == 0 || b.cols == 0) return false;
  if (column(a, a.cols - 1).end() <= b.address || column(b, b.cols - 1).end() <= a.address)
    return false;
  for (Index i = 0; i < a.cols; ++i) {
    for (Index j = 0; j < b.cols; ++j) {
      if (overlap(column(a, i), column(b, j))) return true;
    }
  }
  return false;
}

bool overlaps_itself(const Footprint& a) {
  if (a.rows == 0 || a.cols == 0) return false;
  if (a.rows > 1 && a.row_stride == 0) return true;
  for (Index j = 1; j < a.cols; ++j) {
    if (overlap(column(a, 0), column(a, j))) return true;
  }
  return false;
}

}  // namespace

Arguments::Arguments(const char* routine, const Options& options, Intercept intercept)
    : routine_(routine), options_(options) {
  if (options.method < Method::automatic || options.method > Method::sampled_cholqr) {
    fail(text("options.method is ", int(options.method), ", which names no method"));
  }
  if (std::isnan(options.rank_tolerance) || options.rank_tolerance >= 1) {
    fail(text("options.rank_tolerance is ", options.rank_tolerance, ", but must be below 1"));
  }
  if (!std::isfinite(options.ridge) || options.ridge < 0) {
    fail(text("options.ridge is ", options.ridge, ", but must be finite and not negative"));
  }
  if (std::isnan(options.truncation) || options.truncation >= 1) {
    fail(text("options.truncation is ", options.truncation, ", but must be below 1"));
  }
  if (options.intercept && intercept == Intercept::refused)
    fail("options.intercept is set, but this call does not centre its columns");
}

void Arguments::tall(const Footprint& a) {
  if (a.cols > max_columns)
    fail(text(a.name, " has ", a.cols, " columns, but the limit is ", max_columns));
  extents(a, a.rows, a.cols);
}

void Arguments::extents(const Footprint& a, Index rows, Index cols) {
  if (a.rows != rows || a.cols != cols) {
    fail(text(a.name, " is ", a.rows, " x ", a.cols, ", but must be ", rows, " x ", cols));
  } else if (a.address == 0 && rows > 0 && cols > 0) {
    fail(text(a.name, " is ", a.rows, " x ", a.cols, ", but its data pointer is null"));
  }
}

void Arguments::output(const Footprint& a, Index rows, Index cols) {
  extents(a, rows, cols);
  if (fault_.empty() && overlaps_itself(a)) {
    fail(text(a.name, " is written, but with strides ", a.row_stride / a.entry_bytes, " and ",
              a.col_stride / a.entry_bytes, " its entries overlap"));
  }
}

void Arguments::apart(const Footprint& one, std::initializer_list<Footprint> others) {
  for (const Footprint& other : others) {
    if (fault_.empty() && overlap(one, other)) {
      fail(text(one.name, " (", one.rows, " x ", one.cols, ") overlaps ", other.name, " (",
                other.rows, " x ", other.cols, ")"));
    }
  }
}

void Arguments::fail(std::string fault) {
  if (fault_.empty()) fault_ = std::move(fault);
}

void throw_misuse(const char* routine, const std::string& fault) {
  throw std::invalid_argument(text("skinnyqr::", routine, ": ", fault));
}

}  // namespace skinnyqr::impl
