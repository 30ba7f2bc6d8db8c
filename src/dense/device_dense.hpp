// The interface to small dense work by Kokkos-Kernels, for Cholesky QR, the Krylov step and the
// sampled method. The matrices are packed and row-major. The work runs where they are stored: in
// one team on a GPU, or on the calling host thread. Its bits depend only on the build.
#pragma once

#include <skinnyqr/impl/matrix_ref.hpp>

#include <memory>

namespace skinnyqr::impl {

/// The largest number of columns for which the Krylov step and the sampled method use this
/// interface. For wider matrices LAPACK is worth the host-device copies.
inline constexpr int widest_for_one_team = 64;

/// Workspace for one step. A GPU team uses its scratch instead if `room` fits in scratch_bytes.
template <class Scalar>
struct Spare {
  MatrixRef<Scalar> room;
  int scratch_bytes = 0;
};

template <class T>
struct Interval {
  T least, most;
};

/// The arguments of one round X <- (X - V C) / R without a shift: see dense/round_rules.hpp.
/// `orders` receives a sum of Order flags, which tells the next pass what to do: see Guard.
template <class Scalar>
struct PlainRound {
  bool first = true;
  Interval<Real<Scalar>> norms = {};  // the accepted range of X's column norms
  Real<Scalar> least_eigenvalue = 0;  // the smallest accepted in R^H R, for unit columns of X
  const Scalar* products = nullptr;   // [V X]^H X
  MatrixRef<Scalar> factor;           // receives this round's [C; R]
  Scalar* total = nullptr;            // receives [C; R] accumulated over the rounds so far
  Scalar* input_norms = nullptr;      // receives X's column norms in the first round
  Scalar* orders = nullptr;           // 0 if the round is rejected
  Scalar* rounds = nullptr;           // receives the number of accepted rounds
  MatrixRef<Scalar> c = {}, r = {};   // if not empty, receive `total` in the last round

  static Index spare_entries(Index k, Index n) { return (2 * k + 3 * n + 2) * n; }
};

/// The arguments of the two small steps of methods/sampled_cholqr.hpp, before and after its pass.
template <class Scalar>
struct SampleSteps {
  Interval<Real<Scalar>> norms = {};  // the accepted range of the sample's column norms
  Real<Scalar> least_eigenvalue = 0;  // the smallest accepted in `gram`, scaled to a unit diagonal
  MatrixRef<Scalar> sample_factor;
  Scalar* orders = nullptr;  // the Order for the pass (see Guard), or 0 if the sample is rejected
  Scalar* gram = nullptr;    // the Gram matrix that the pass computes
  Scalar* factor = nullptr;  // receives R, or NaN if R is not proven accurate

  static Index spare_entries(Index n) { return (3 * n + 1) * n; }
};

template <class Scalar>
class DeviceDense {
 public:
  virtual ~DeviceDense() = default;
  /// r <- the first `rows` rows of the Cholesky factor of g + shift diag(g), followed by the
  /// remaining rows of the identity. If the factorization breaks down, r contains NaN.
  virtual void cholesky(MatrixRef<Scalar> g, int rows, Real<Scalar> shift, MatrixRef<Scalar> r) = 0;
  /// c <- a b
  virtual void multiply(MatrixRef<Scalar> a, MatrixRef<Scalar> b, MatrixRef<Scalar> c) = 0;
  /// Computes a round's [C; R] and the orders for the next pass. A second round does nothing unless
  /// the first set order_solve_and_measure.
  virtual void take_round(const PlainRound<Scalar>& round, const Spare<Scalar>& spare) = 0;
  /// Decides whether the pass solves with the sample's factor, omits the solve, or does not run.
  virtual void judge_sample(const SampleSteps<Scalar>& steps, const Spare<Scalar>& spare) = 0;
  /// Computes R from the pass's Gram matrix and the sample's factor.
  virtual void correct_sample(const SampleSteps<Scalar>& steps, const Spare<Scalar>& spare) = 0;
};

/// Returns null in a build without Kokkos-Kernels.
template <class Scalar, class Space>
std::unique_ptr<DeviceDense<Scalar>> make_device_dense(const Space& space);

}  // namespace skinnyqr::impl
