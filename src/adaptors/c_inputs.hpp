// The arrays that a call from C reads. The library only finds that something is not finite, so
// after such a failure they are searched for the entry to name.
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
  /// A row of weight zero is ignored in the other arrays.
  template <class Scalar>
  void add_weights(const MatrixRef<const Scalar>& a) {
    weights_ = Array::of("weights", a, true);
  }
  /// Leaves out the arrays so far.
  void forget() { count_ = 0; }
  /// Says that finite arrays do not prove an overflow.
  void may_miss_the_cause() { complete_ = false; }

  /// Why the call ended with Status::non_finite.
  std::string explain(bool distributed) const;

 private:
  /// A matrix of any scalar type.
  struct Array {
    const char* name;
    bool is_vector;
    MatrixRef<const char> bytes;  // the first of each entry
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

  /// Names the first such entry of the first column that has one.
  std::optional<std::string> find_non_finite(const Array& a) const;

  std::array<Array, 3> inputs_{};
  std::size_t count_ = 0;
  std::optional<Array> weights_;
  bool complete_ = true;
};

}  // namespace skinnyqr::impl
