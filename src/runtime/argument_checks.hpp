// Checks a call's options, extents and aliasing. Every task starts with these checks. They record
// the first fault instead of throwing, so that ActiveCall can throw it on all MPI ranks.
#pragma once

#include <skinnyqr/impl/matrix_ref.hpp>
#include <skinnyqr/types.hpp>

#include <cstdint>
#include <optional>
#include <string>
#include <type_traits>

namespace skinnyqr::impl {

/// The name of an argument and the memory that it occupies. Strides are in bytes.
struct Footprint {
  const char* name;
  std::intptr_t address;
  Index rows, cols, row_stride, col_stride, entry_bytes;

  template <class T>
  Footprint(const char* argument, const MatrixRef<T>& a)
      : name(argument),
        address(reinterpret_cast<std::intptr_t>(a.data)),
        rows(a.rows),
        cols(a.cols),
        row_stride(a.row_stride * Index(sizeof(T))),
        col_stride(a.col_stride * Index(sizeof(T))),
        entry_bytes(sizeof(T)) {}
};

/// Whether a call can centre its columns.
enum class Intercept { refused, allowed };

class Arguments {
 public:
  Arguments(const char* routine, const Options& options, Intercept intercept = Intercept::refused);

  /// Requires at most max_columns columns, and data unless the matrix is empty.
  void tall(const Footprint& a);
  /// Requires these extents, and data unless the matrix is empty.
  void extents(const Footprint& a, Index rows, Index cols);
  /// Like extents(), for an argument that is written: no two of its entries may overlap.
  void output(const Footprint& a, Index rows, Index cols);
  /// The argument must share no memory with any of the others.
  void apart(const Footprint& one, std::initializer_list<Footprint> others);
  /// Checks the optional output for the means of n columns, which must not overlap `others`.
  template <class Scalar>
  void means(const std::optional<MatrixRef<Scalar>>& given, Index n,
             std::initializer_list<Footprint> others) {
    if (!given) return;
    if (!options_.intercept) fail("means is given, but options.intercept is not set");
    const Footprint footprint("means", *given);
    output(footprint, n, 1);
    apart(footprint, others);
  }
  void fail(std::string fault);

  const char* routine() const { return routine_; }
  const Options& options() const { return options_; }
  const std::string& fault() const { return fault_; }

 private:
  const char* routine_;
  Options options_;
  std::string fault_;
};

[[noreturn]] void throw_misuse(const char* routine, const std::string& fault);

}  // namespace skinnyqr::impl
