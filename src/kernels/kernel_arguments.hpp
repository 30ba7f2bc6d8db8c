// What each tall kernel is told to do.
#pragma once

#include <skinnyqr/impl/matrix_ref.hpp>

#include <cstdint>

#include "tuning/tile_shape.hpp"

namespace skinnyqr::impl {

/// A tall matrix as the tile loader sees it: diag(sqrt(weights)) [left right] diag(scales)^2. The
/// scales act twice because weighted entries can lie far outside the exponent range. With shifts,
/// [1, [left right] diag(gains) - offsets] takes the place of [left right].
template <class Scalar>
struct Operand {
  MatrixRef<const Scalar> left;
  MatrixRef<const Scalar> right;
  Index rows = 0;
  MatrixRef<const Real<Scalar>> weights;
  const Real<Scalar>* right_scales = nullptr;
  const Real<Scalar>* left_scales = nullptr;  // those of any column of ones too
  /// A real gain and an offset for each column. The first pair, 0 and -1, makes the ones.
  const Scalar* shifts = nullptr;
  int ones = 0;  // 1 if there are shifts
  /// If not 0, left has no data: its entries are pseudo-random in [-1, 1), keyed on this.
  std::uint64_t noise_seed = 0;
  /// If not 0, the rows are a sample: a run of sample_run from each stretch of this many.
  Index sample_stretch = 0;
  /// Whether the caller will repeat the work with scales if a subnormal product could matter. TSQR
  /// makes no use of it.
  bool may_flush = false;

  Operand() = default;
  explicit Operand(MatrixRef<const Scalar> matrix) : right(matrix), rows(matrix.rows) {}
  Operand(MatrixRef<const Scalar> left_block, MatrixRef<const Scalar> right_block)
      : left(left_block), right(right_block), rows(right_block.rows) {}

  SKINNYQR_HOST_DEVICE int columns() const { return ones + int(left.cols + right.cols); }
};

inline constexpr int sample_run = 4;

/// TSQR drops a piece of a column whose square is below this many times the least normal number.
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
  bool aligned = false;      // whether each team's rows of each column are a run of whole bundles
};

/// What a small step on the device can order the passes after it to do.
enum Order : int {
  order_solve_and_measure = 1,
  order_solve_and_finish = 2,
  order_measure = 4,     // X as it is
  order_read_basis = 8,  // without it C is zero
  all_orders = 15
};

/// Lets the host launch a pass before it knows whether that is wanted. The teams do nothing unless
/// the orders include all that are needed.
template <class Scalar>
struct Guard {
  /// Their sum, in the device's memory. As a Scalar it travels with the step's other results. Null
  /// stands for all.
  const Scalar* orders = nullptr;
  int needed = 0;
};

/// What the Gram kernel makes of a tile of X.
template <class Scalar>
struct GramSteps {
  enum class Transform {
    none,     // Y = X
    solve,    // Y = X / R, for factor = R
    multiply  // Y = X B, for factor = B
  };
  Transform transform = Transform::none;
  MatrixRef<const Scalar> factor;  // row-major, in the space's memory
  MatrixRef<Scalar> store;         // takes Y, unless it is empty
  bool accumulate = true;          // whether the result is Y^H Y, or there is none
  Guard<Scalar> guard = {};
};

template <class Scalar>
SKINNYQR_HOST_DEVICE int width_of_y(const Operand<Scalar>& x, const GramSteps<Scalar>& steps) {
  const bool multiply = steps.transform == GramSteps<Scalar>::Transform::multiply;
  return multiply ? int(steps.factor.cols) : x.columns();
}

/// What the rectangular kernel makes of the operand [V X]. An X without data is zero.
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
  const Scalar* factor = nullptr;  // packed and row-major, in the space's memory
  MatrixRef<Scalar> store;         // takes Y, if there is an update
  Index slot = 0;                  // entries from one team's results to the next
  Guard<Scalar> guard = {};
};

enum class Combine { sum, maximum };

/// Combines each fan_in consecutive slots of `size` reals into one.
template <class Scalar>
struct CombineLaunch {
  Combine operation = Combine::sum;
  const Real<Scalar>* from = nullptr;
  Real<Scalar>* to = nullptr;
  Index size = 0;
  int count = 0;
  int fan_in = 0;
};

/// Each slot takes the number of its rows whose weight is not zero. A slot's rows are a run of
/// `run`, or every slots-th one if that is 0.
template <class Scalar>
struct CountLaunch {
  MatrixRef<const Real<Scalar>> weights;
  std::uint32_t* counts = nullptr;
  Index slots = 0;
  Index run = 0;
};

/// Scratch entries for one running TSQR: a packed triangle, and the reflectors that wait for
/// columns to their right. Those are one panel's on a GPU, and on the host all but the last
/// panel's.
constexpr int tsqr_state(int n, int panel, bool on_host) {
  const int waiting = on_host ? (n - 1) / panel : n > panel ? 1 : 0;
  return n * (n + 1) / 2 + waiting * (3 * panel + panel * (panel - 1) / 2);
}

}  // namespace skinnyqr::impl
