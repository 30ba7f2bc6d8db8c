// The arguments of the tall kernels, on CPUs and GPUs: the matrix to read, its division among
// teams, and the steps to perform. The passes in src/runtime hand them to TallKernels.
#pragma once

#include <skinnyqr/impl/matrix_ref.hpp>

#include <cstdint>

#include "tuning/tile_shape.hpp"

namespace skinnyqr::impl {

/// A tall matrix as the tile loaders present it: diag(sqrt(weights)) [left right] diag(scales)^2.
/// The scales are applied twice because weighted entries can be far outside the exponent range.
/// With shifts, [1, [left right] diag(gains) - offsets] takes the place of [left right], where 1 is
/// a column of ones.
template <class Scalar>
struct Operand {
  MatrixRef<const Scalar> left;
  MatrixRef<const Scalar> right;
  Index rows = 0;
  MatrixRef<const Real<Scalar>> weights;
  const Real<Scalar>* right_scales = nullptr;
  const Real<Scalar>* left_scales = nullptr;  // starts with the column of ones, if there is one
  /// A pair (real gain, offset) per column. The first pair, (0, -1), makes the column of ones.
  const Scalar* shifts = nullptr;
  int ones = 0;  // the number of columns of ones: 1 with shifts, otherwise 0
  /// If not 0, `left` has no data, and its entries are pseudo-random in [-1, 1), from this seed.
  std::uint64_t noise_seed = 0;
  /// If not 0, the operand is a sample of the matrix: sample_run consecutive rows, at a
  /// pseudo-random offset, from each stretch of this many rows.
  Index sample_stretch = 0;
  /// Allows a kernel to flush subnormal numbers to zero (see flush_for). The caller must then
  /// repeat the work with scales if a subnormal product could matter. TSQR ignores this flag.
  bool may_flush = false;

  Operand() = default;
  explicit Operand(MatrixRef<const Scalar> matrix) : right(matrix), rows(matrix.rows) {}
  Operand(MatrixRef<const Scalar> left_block, MatrixRef<const Scalar> right_block)
      : left(left_block), right(right_block), rows(right_block.rows) {}

  SKINNYQR_HOST_DEVICE int columns() const { return ones + int(left.cols + right.cols); }
};

inline constexpr int sample_run = 4;

/// TSQR drops a part of a column whose squared norm is below this factor times the smallest normal
/// number. See Reflector::make.
inline constexpr int smallest_square_factor = 1024;

/// One launch: team t reads rows_per_team rows from first_row + t * rows_per_team on, and leaves a
/// small row-major result in the t-th slot of results.
template <class Scalar>
struct Launch {
  Operand<Scalar> operand;
  TileShape shape;
  Index first_row = 0;
  Index rows_per_team = 0;
  int teams = 0;
  Scalar* results = nullptr;
  Scalar* states = nullptr;  // for running results that do not fit in scratch
  /// Whether each team's rows of each column are contiguous and, on a GPU, aligned to 16 bytes.
  bool aligned = false;
};

/// Flags by which a small dense step on the device tells the passes after it what to do. To measure
/// is to compute the Gram matrix, and the products with any basis V.
enum Order : int {
  order_solve_and_measure = 1,  // solve with the step's R, and measure the result
  order_solve_and_finish = 2,   // solve with it, as the last round of forming Q
  order_measure = 4,            // measure X as it is
  order_read_basis = 8,         // read V; without this flag, C counts as zero
  all_orders = 15
};

/// Lets the host launch a pass before it knows whether the pass is wanted. The teams return at once
/// unless `orders` includes all the `needed` flags.
template <class Scalar>
struct Guard {
  /// The sum of the Order flags, in device memory. It is a Scalar so that it can be copied with the
  /// step's other results. Null stands for all_orders.
  const Scalar* orders = nullptr;
  int needed = 0;
};

/// What the Gram kernel does with each tile of X. Here and below, X / R means X R^-1.
template <class Scalar>
struct GramSteps {
  enum class Transform {
    none,     // Y = X
    solve,    // Y = X / R, for factor = R
    multiply  // Y = X B, for factor = B
  };
  Transform transform = Transform::none;
  MatrixRef<const Scalar> factor;  // row-major, in the execution space's memory
  MatrixRef<Scalar> store;         // receives Y, unless it is empty
  bool accumulate = true;          // whether to compute Y^H Y; if not, there is no result
  Guard<Scalar> guard = {};
};

template <class Scalar>
SKINNYQR_HOST_DEVICE int width_of_y(const Operand<Scalar>& x, const GramSteps<Scalar>& steps) {
  const bool multiply = steps.transform == GramSteps<Scalar>::Transform::multiply;
  return multiply ? int(steps.factor.cols) : x.columns();
}

/// What the rectangular kernel does with the operand [V X]. An X without data counts as zero.
template <class Scalar>
struct RectangularSteps {
  enum class Update {
    none,      // Y = X
    subtract,  // Y = X - V C, for factor = C
    solve      // Y = (X - V C) / R, for factor = [C; R]
  };
  enum class Sums {
    none,
    check,     // one number: 0 if Y is finite, and else NaN
    products,  // V^H Y
    with_gram  // V^H Y above Y^H Y
  };
  Update update = Update::none;
  Sums sums = Sums::none;
  const Scalar* factor = nullptr;  // packed and row-major, in the execution space's memory
  MatrixRef<Scalar> store;         // receives Y, if there is an update
  Index slot = 0;                  // entries from one team's results to the next
  Guard<Scalar> guard = {};
};

enum class Combine { sum, maximum };

/// The arguments of CombineKernel. `from` has `count` slots of `size` reals, and each `fan_in`
/// consecutive ones are combined into one slot of `to`.
template <class Scalar>
struct CombineLaunch {
  Combine operation = Combine::sum;
  const Real<Scalar>* from = nullptr;
  Real<Scalar>* to = nullptr;
  Index size = 0;
  int count = 0;
  int fan_in = 0;
};

/// The arguments of CountKernel. counts[s] receives the number of nonzero weights among slot s's
/// rows. Those are `run` consecutive rows, or every slots-th row if `run` is 0.
template <class Scalar>
struct CountLaunch {
  MatrixRef<const Real<Scalar>> weights;
  std::uint32_t* counts = nullptr;
  Index slots = 0;
  Index run = 0;
};

/// The size of one running TSQR for a tile in scratch: a packed triangle, and the panels of
/// reflectors that have yet to be applied to columns on their right. A GPU keeps one such panel,
/// and the host all but the last.
constexpr int tsqr_state(int n, int panel, bool on_host) {
  const int waiting = on_host ? (n - 1) / panel : n > panel ? 1 : 0;
  return n * (n + 1) / 2 + waiting * (3 * panel + panel * (panel - 1) / 2);
}

}  // namespace skinnyqr::impl
