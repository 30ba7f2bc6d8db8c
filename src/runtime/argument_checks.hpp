// Checks a call's arguments. It keeps the first fault and does not throw, so that the other ranks
// can be told.
#pragma once

#include <skinnyqr/impl/matrix_ref.hpp>
#include <skinnyqr/types.hpp>

#include <cstdint>
#include <optional>
#include <string>
#include <type_traits>

namespace skinnyqr::impl {

/// The bytes that an argument occupies.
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

  /// A tall matrix whose width is limited.
  void tall(const Footprint& a);
  void extents(const Footprint& a, Index rows, Index cols);
  /// The same, for an argument that is written: its entries must be distinct.
  void output(const Footprint& a, Index rows, Index cols);
  /// The argument must share no memory with any of the others.
  void apart(const Footprint& one, std::initializer_list<Footprint> others);
  /// An optional output for the means of n columns, apart from the others.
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
