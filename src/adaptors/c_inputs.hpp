// Records the arrays that a call from C reads. A task only reports that something is not finite.
// After such a failure, CInputs searches the arrays so that the message can name the entry.
#pragma once

#include <skinnyqr/impl/matrix_ref.hpp>

#include <array>
#include <optional>
#include <string>

namespace skinnyqr::impl {

class CInputs {
 public:
  template <class Scalar>
  void add(const char* name, const MatrixRef<const Scalar>& a) {
    inputs_.at(count_++) = Array::of(name, a, false);
  }
  template <class Scalar>
  void add_vector(const char* name, const MatrixRef<const Scalar>& a) {
    inputs_.at(count_++) = Array::of(name, a, true);
  }
  /// The search skips the rows of the other arrays whose weight is zero.
  template <class Scalar>
  void add_weights(const MatrixRef<const Scalar>& a) {
    weights_ = Array::of("weights", a, true);
  }
  /// Drops the arrays added so far from the search.
  void forget() { count_ = 0; }
  /// Notes that NaN or Inf may come from data that the search does not cover. If the search finds
  /// nothing, explain() then does not blame an overflow.
  void may_miss_the_cause() { complete_ = false; }

  /// Returns the message for a call that ended with Status::non_finite.
  std::string explain(bool distributed) const;

 private:
  /// A matrix of any scalar type, whose entries are read as complex doubles.
  struct Array {
    const char* name;
    bool is_vector;
    MatrixRef<const char> bytes;  // the first byte of each entry
    std::complex<double> (*read)(const char* entry);

    template <class Scalar>
    static Array of(const char* name, const MatrixRef<const Scalar>& a, bool is_vector) {
      constexpr Index size = sizeof(Scalar);
      return {name,
              is_vector,
              {reinterpret_cast<const char*>(a.data), a.rows, a.cols, a.row_stride * size,
               a.col_stride * size},
              [](const char* entry) {
                return std::complex<double>(*reinterpret_cast<const Scalar*>(entry));
              }};
    }
    std::complex<double> operator()(Index row, Index col) const { return read(&bytes(row, col)); }
  };

  /// Describes the first NaN or Inf in the first column that has one.
  std::optional<std::string> find_non_finite(const Array& a) const;

  std::array<Array, 3> inputs_{};
  std::size_t count_ = 0;
  std::optional<Array> weights_;
  bool complete_ = true;
};

}  // namespace skinnyqr::impl
