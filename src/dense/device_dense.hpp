// Small dense work by Kokkos-Kernels, on packed, row-major matrices. It runs where they lie: in one
// team of a GPU, or on the calling thread. Its bits depend on the build alone.
#pragma once

#include <skinnyqr/impl/matrix_ref.hpp>

#include <memory>

namespace skinnyqr::impl {

/// One team works on no more columns than these. Beyond, LAPACK is worth a trip to the host.
inline constexpr int widest_for_one_team = 64;

/// Workspace for one step. A GPU's team takes scratch instead, if it has enough.
template <class Scalar>
struct Spare {
  MatrixRef<Scalar> room;
  int scratch_bytes = 0;
};

template <class T>
struct Interval {
  T least, most;
};

/// One round of X <- (X - V C) / R, for a block that needs no shift.
template <class Scalar>
struct PlainRound {
  bool first = true;
  Interval<Real<Scalar>> norms = {};  // that X's columns may have
  Real<Scalar> least_eigenvalue = 0;  // of R^H R, for columns of X of length 1
  const Scalar* products = nullptr;   // [V X]^H X
  MatrixRef<Scalar> factor;           // takes [C; R]
  Scalar* total = nullptr;            // the same, of all rounds so far
  Scalar* input_norms = nullptr;      // the first round writes them
  Scalar* orders = nullptr;           // see Guard. None if the round is not a plain one
  Scalar* rounds = nullptr;           // how many have been
  MatrixRef<Scalar> c = {}, r = {};   // the last round copies the total here, unless they are empty

  static Index spare_entries(Index k, Index n) { return (2 * k + 3 * n + 2) * n; }
};

/// The small steps of Cholesky QR from a sample.
template <class Scalar>
struct SampleSteps {
  Interval<Real<Scalar>> norms = {};  // that the sample's columns may have
  Real<Scalar> least_eigenvalue = 0;  // of the Gram matrix, scaled to a unit diagonal
  MatrixRef<Scalar> sample_factor;
  Scalar* orders = nullptr;  // see Guard. None if the sample is of no use
  Scalar* gram = nullptr;    // of the pass
  Scalar* factor = nullptr;  // takes R, or NaN if that is not proven accurate

  static Index spare_entries(Index n) { return (3 * n + 1) * n; }
};

template <class Scalar>
class DeviceDense {
 public:
  virtual ~DeviceDense() = default;
  /// r <- the leading rows of the Cholesky factor of g + shift diag(g), with NaN if there are none,
  /// above the identity's other rows.
  virtual void cholesky(MatrixRef<Scalar> g, int rows, Real<Scalar> shift, MatrixRef<Scalar> r) = 0;
  /// c <- a b
  virtual void multiply(MatrixRef<Scalar> a, MatrixRef<Scalar> b, MatrixRef<Scalar> c) = 0;
  /// A second round does nothing unless the first has ordered new products.
  virtual void take_round(const PlainRound<Scalar>& round, const Spare<Scalar>& spare) = 0;
  /// Writes the orders for the pass.
  virtual void judge_sample(const SampleSteps<Scalar>& steps, const Spare<Scalar>& spare) = 0;
  /// Writes the factor.
  virtual void correct_sample(const SampleSteps<Scalar>& steps, const Spare<Scalar>& spare) = 0;
};

/// Null in a build without Kokkos-Kernels.
template <class Scalar, class Space>
std::unique_ptr<DeviceDense<Scalar>> make_device_dense(const Space& space);

}  // namespace skinnyqr::impl
