// A seeded tall matrix in the default execution space, and the error of its factor.
#pragma once

#include <chrono>
#include <optional>

#include "testing/reference.hpp"
#include "testing/staged.hpp"

namespace skinnyqr::perf {

using testing::Index;
using testing::Matrix;
using testing::Space;

inline constexpr Index paper_entries = 65536000;

template <class T>
using Tall = Kokkos::View<T**, Kokkos::LayoutStride, Space::memory_space>;
using Dense = Kokkos::View<double**, Kokkos::LayoutLeft, Space::memory_space>;
using Rows = Kokkos::RangePolicy<Space, Kokkos::IndexType<Index>>;

inline constexpr int basis_columns = 64;

enum class Kind {
  plain,
  by_rows,
  power_of_two_stride,
  krylov,
  half_rank,       // the later columns are combinations of the first half
  beside_basis,    // the first basis_columns columns are an orthonormal basis; the rest are random
  half_in_basis,   // the rest are as much in the basis's span as outside it, as in a Krylov solver
  mostly_in_basis  // the rest are in the basis's span, but for 0.6% of their norm
};

inline bool has_basis(Kind kind) {
  return kind == Kind::beside_basis || kind == Kind::half_in_basis || kind == Kind::mostly_in_basis;
}

class Problem {
 public:
  Problem(Index rows, int columns, double condition = 1e6, Kind kind = Kind::plain);

  Index m() const { return Index(x_.extent(0)); }
  int n() const { return int(x_.extent(1)); }
  const Tall<double>& x() const { return x_; }
  /// Column-major copies, for calls that overwrite their input.
  Dense copy(int first_column = 0) const;
  Tall<float> in_float(double scale = 1) const;
  void copy_to_host(double* to) const;

  /// The largest entry of R^T R - X^T X, each divided by the norms of its two columns of X. X^T X
  /// is computed in chunks of rows, which are summed in long double.
  double error(const Matrix<double>& r) const;

 private:
  Kokkos::View<double*, Space::memory_space> memory_;
  Tall<double> x_;
  mutable std::optional<Matrix<long double>> gram_;
};

template <class T>
auto host_view(Matrix<T>& a) {
  return Kokkos::View<T**, Kokkos::LayoutLeft, Kokkos::HostSpace>(a.entries.data(), a.rows, a.cols);
}

template <class Body>
double seconds_for(const Body& body) {
  Kokkos::fence();
  const auto start = std::chrono::steady_clock::now();
  body();
  Kokkos::fence();
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

}  // namespace skinnyqr::perf
