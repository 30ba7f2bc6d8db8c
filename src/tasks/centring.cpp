// Centring (centring.hpp) takes these steps:
// 1. Estimate the origin from a few rows on each MPI rank, and average it over the ranks.
// 2. Factor [1, X - origin], which gives the means and the centred factor.
// 3. If the origin was far from the means, repeat step 2 with the means as the origin.
#include "tasks/centring.hpp"

#include <array>
#include <numeric>

#include "runtime/scaling.hpp"

namespace skinnyqr::impl::tasks {
namespace {

constexpr int origin_rows = 15;

/// Selects up to origin_rows evenly spaced rows. Their distance has no prime factor below 17, so
/// that they do not fall in step with a short period in the data.
template <class T>
MatrixRef<T> spaced_rows(const MatrixRef<T>& a, Index rows) {
  if (a.empty()) return {nullptr, std::min<Index>(rows, origin_rows), 0};
  if (rows <= origin_rows) return a;
  Index distance = rows / origin_rows;
  while (std::gcd(distance, Index(2 * 3 * 5 * 7 * 11 * 13)) > 1) --distance;
  MatrixRef<T> spaced = a.block((rows - (origin_rows - 1) * distance) / 2, 0, origin_rows, a.cols);
  spaced.row_stride *= distance;
  return spaced;
}

/// The weighted median of those value(i) that are finite and have a positive weight, or 0 if there
/// are none.
template <class RealType, class Value>
RealType weighted_median(const std::array<WideReal, origin_rows>& weights, const Value& value) {
  std::array<std::pair<RealType, WideReal>, origin_rows> sorted{};
  WideReal total = 0;
  for (int i = 0; i < origin_rows; ++i) {
    if (weights[i] == 0 || !std::isfinite(value(i))) continue;
    sorted[i] = {value(i), weights[i]};
    total += weights[i];
  }
  std::sort(sorted.begin(), sorted.end());
  WideReal so_far = 0;
  for (const auto& [x, weight] : sorted) {
    so_far += weight;
    if (weight > 0 && 2 * so_far >= total) return x;
  }
  return 0;
}

/// Estimates this MPI rank's means by the medians of a few rows, and its total weight from theirs.
/// A median is one of its column's values, so subtracting it makes a constant column exactly zero.
template <class Scalar>
void guess_means(const ActiveCall<Scalar>& call, const Operand<Scalar>& x, Means<Scalar>& guess) {
  using RealType = Real<Scalar>;
  if (x.rows == 0) return;
  const Step step(call);
  const auto left = call.transfers().to_host(spaced_rows(x.left, x.rows));
  const auto right = call.transfers().to_host(spaced_rows(x.right, x.rows));
  const RealType* given =
      x.weights.empty() ? nullptr : call.transfers().to_host(spaced_rows(x.weights, x.rows)).data;
  std::array<WideReal, origin_rows> weights{};
  for (Index i = 0; i < right.rows; ++i) {
    const RealType weight = given != nullptr ? given[i] : 1;
    weights[i] = std::isfinite(weight) && weight > 0 ? weight : 0;
    guess.weight += weights[i] * WideReal(x.rows) / WideReal(right.rows);
  }
  for (Index j = 0; j < guess.n; ++j) {
    const Scalar* column = j < left.cols ? &left(0, j) : &right(0, j - left.cols);
    Scalar median = weighted_median<RealType>(weights, [&](int i) { return std::real(column[i]); });
    if constexpr (is_complex<Scalar>)
      median.imag(weighted_median<RealType>(weights, [&](int i) { return column[i].imag(); }));
    guess.columns[j] = {median};
  }
}

/// How often the loader halves a column with this origin. Where x - origin might overflow, it
/// computes x / 2 - origin / 2, which cannot.
template <class Scalar>
int halvings(const Scalar& origin) {
  return std::abs(std::real(origin)) > 1 || std::abs(std::imag(origin)) > 1 ? 1 : 0;
}

/// Returns the operand [1, X - origin], with column j of X - origin divided by
/// 2^halvings(origin(j)).
template <class Scalar>
Operand<Scalar> shifted(const ActiveCall<Scalar>& call, Operand<Scalar> x,
                        const MatrixRef<Scalar>& origin) {
  const auto shifts = call.zeros(origin.rows + 1, 2);
  shifts(0, 1) = -1;
  for (Index j = 0; j < origin.rows; ++j) {
    const Real<Scalar> gain = std::ldexp(Real<Scalar>(1), -halvings(origin(j, 0)));
    shifts(j + 1, 0) = gain;
    shifts(j + 1, 1) = origin(j, 0) * gain;
  }
  x.shifts = call.transfers().to_device(shifts).data;
  x.ones = 1;
  return x;
}

/// Whether each column's origin is within two standard deviations of its mean, or equals the
/// rounded mean. Rounding errors are relative to the columns of X - origin, so those must not be
/// much longer than the centred columns.
template <class Scalar>
bool is_origin_near(const MatrixRef<Scalar>& bordered, const MatrixRef<Scalar>& origin,
                    const Means<Scalar>& means) {
  for (Index j = 0; j < means.n; ++j) {
    const Real<Scalar> spread = norm_of(bordered.block(1, j + 1, means.n, 1));
    if (std::abs(bordered(0, j + 1)) > 2 * spread && means.columns[j].rounded() != origin(j, 0))
      return false;
  }
  return true;
}

}  // namespace

template <class Scalar>
Factorization<Scalar> factorize_centred(Method method, const ActiveCall<Scalar>& call,
                                        const Operand<Scalar>& x, int rhs_count) {
  constexpr int most_passes = 4;  // each shrinks the origin's error by a factor of eps
  const Index n = x.columns();
  Factorization<Scalar> result{Status::ok, method, ScaledFactor<Scalar>::zeros(call.arena(), n)};
  Means<Scalar>& means = result.means.emplace(Means<Scalar>::zeros(call.arena(), n));
  call.collectives().all_reduce(means, [&] { guess_means(call, x, means); });
  for (int pass = 0; pass < most_passes; ++pass) {
    const Step step(call);
    const auto origin = means.rounded(call.arena());
    const auto bordered = factorize(method, call, shifted(call, x, origin), rhs_count);
    result.status = bordered.status;
    result.method = bordered.method;
    result.whole = bordered.whole;
    if (result.status != Status::ok) break;
    for (Index j = 0; j < n; ++j) bordered.factor.exponents[j + 1] += halvings(origin(j, 0));
    result.factor.take_from(without_border(bordered.factor, origin.data, means));
    if (is_origin_near(bordered.factor.r, origin, means)) break;
  }
  return result;
}

template <class Scalar>
void multiply_centred(const ActiveCall<Scalar>& call, const MatrixRef<const Scalar>& x,
                      const Factorization<Scalar>& centred, const MatrixRef<Scalar>& b,
                      const MatrixRef<Scalar>& to) {
  const Step step(call);
  const Index n = x.cols;
  const Means<Scalar>& means = *centred.means;
  const int* held = centred.factor.exponents;
  const auto origin = means.rounded(call.arena());
  Operand<Scalar> y = shifted(call, Operand<Scalar>(x), origin);
  int* exponents = call.arena().template zeros<int>(n + 1, 1).data;
  std::copy_n(held, n, exponents + 1);
  set_column_scales(call, y, exponents);

  // The origin is the means rounded to Scalar, which leaves d = means - origin to be subtracted.
  // Apart from the scales, (X - means) b = [1, X - origin] [-d b; b].
  const auto bordered = call.zeros(n + 1, b.cols);
  for (Index j = 0; j < n; ++j) {
    const Scalar left(times_power_of_two(means.columns[j] - Mean<Scalar>{origin(j, 0)}, -held[j]));
    for (Index k = 0; k < b.cols; ++k) {
      bordered(0, k) -= left * b(j, k);
      bordered(j + 1, k) =
          times_power_of_two(b(j, k), exponents[j + 1] + halvings(origin(j, 0)) - held[j]);
    }
  }
  store_pass(call, y, multiply_by(call.transfers().to_device(bordered)), to);
}

SKINNYQR_INSTANTIATE_FUNCTION(factorize_centred);
SKINNYQR_INSTANTIATE_FUNCTION(multiply_centred);

}  // namespace skinnyqr::impl::tasks
