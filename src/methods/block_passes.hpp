// The passes over the tall matrices in block orthogonalization: the products [V X]^H X and the
// update X <- (X - V C) / R, for a basis V of any width. Under an inner product M (the metric), the
// products are [V X]^H M X, and the image M X is kept up to date too. Used by
// methods/careful_rounds.hpp and by `project`.
#pragma once

#include <utility>

#include "dense/conditioning.hpp"
#include "dense/image_drift.hpp"
#include "dense/round_total.hpp"
#include "runtime/basis_pass.hpp"
#include "runtime/scaling.hpp"

namespace skinnyqr::impl {

/// MX <- M X. The caller's operator may be asynchronous, so a fence follows it.
template <class Scalar>
void apply_and_wait(const ActiveCall<Scalar>& call, const Metric<Scalar>& metric) {
  call.floating_point().suspended_for(metric.apply);
  call.transfers().fence();
}

/// Updates X in place, and keeps the products [V X]^H X of the current X on the host.
template <class Scalar>
class BlockPasses {
 public:
  using Matrix = MatrixRef<Scalar>;

  BlockPasses(const ActiveCall<Scalar>& call, const BlockProblem<Scalar>& problem)
      : call_(call),
        problem_(problem),
        k_(problem.c.rows),
        n_(problem.x.cols),
        x_(problem.x.as_const()),
        products_(call.zeros(k_ + n_, n_)) {
    if (metric() && metric()->image == Image::exact) keep_image_exact();
  }

  /// The operand that the next pass reads as X. A caller may give it column scales or point it at
  /// another matrix. Either lasts until X is first written.
  Operand<Scalar>& x() { return x_; }
  bool written() const { return written_; }
  void mark_written() { written_ = true; }
  Matrix products() const { return products_; }
  Matrix projections() const { return products_.block(0, 0, k_, n_); }
  Matrix gram() const { return products_.block(k_, 0, n_, n_); }

  void measure() {
    const Step step(call_);
    if (!metric()) return call_.transfers().copy(products_, products_of(x_).as_const());
    // Computes [V X MX]^H MX. Subnormal numbers are not flushed, since M may scale a subnormal
    // entry into the normal range.
    Operand<Scalar> both(x_.right, metric()->mx.as_const());
    both.left_scales = both.right_scales = x_.right_scales;
    const Matrix all = call_.transfers().to_host(products_of(both));
    assign(projections(), all.block(0, 0, k_, n_));
    const Matrix g = all.block(k_, 0, 2 * n_, n_);
    for_entries(gram(), [&](Index i, Index j) {
      gram()(i, j) = (g(i, j) + conj_of(g(j, i))) / Real<Scalar>(2);
    });
    Real<Scalar> size = 0;
    for (Index j = 0; j < n_; ++j) {
      if (std::real(g(j, j)) > 0)
        size = std::max(size, std::real(g(n_ + j, j)) / std::real(g(j, j)));
    }
    if (size > 0 && std::isfinite(size)) metric_size_ = size;
  }

  /// X <- (X - V C) / R, where C is projections().
  void update(const Matrix& r, bool measure_again) {
    if (metric()) return update_with_image(r, measure_again);
    transform(basis_, take_x(), projections(), r, problem_.x, measure_again);
  }

  /// X <- X - V C, without a solve. X is written with any column scales multiplied in.
  void subtract() { transform(basis_, take_x(), projections(), {}, problem_.x, false); }

  /// X <- V C + X R. For the accumulated C and R of all updates, this restores the input to
  /// rounding.
  void undo(const Matrix& c, const Matrix& r) {
    const Step step(call_);
    store_pass(call_, x_, multiply_by(call_.transfers().to_device(r)), problem_.x);
    for_entries(c, [&](Index i, Index j) { projections()(i, j) = -c(i, j); });
    if (k_ > 0)
      transform({problem_.bases, problem_.basis_count}, x_, projections(), {}, problem_.x, false);
    if (metric()) apply_metric();
  }

  /// Sets C to zero for the last update, which then does not read V.
  void leave_basis_out() {
    set_zero(projections());
    basis_ = {};
  }

  /// Tightens the limit on the error of M X to rounding level, for Image::exact or for a
  /// numerically dependent block, on which Trilinos's own orthogonalization managers also apply M
  /// again. A shifted round leaves errors as large as its shift, about gram_noise, in the block's
  /// independent columns. The looser limit for Image::trusted leaves room to remove them.
  void keep_image_exact() {
    most_drift_ = trusted() ? 8 * gram_noise<Scalar>(n_) : 16 * eps<Scalar>;
  }

  /// X <- X + N P, where N has pseudo-random columns of norm about 1/2. Destroys p.
  void add_noise(const Matrix& p) {
    const Real<Scalar> scale =
        -1 / std::sqrt(Real<Scalar>(call_.collectives().global_rows()) * metric_size_);
    for_entries(p, [&](Index i, Index j) { p(i, j) *= scale; });
    Operand<Scalar> noisy = take_x();
    noisy.left = {nullptr, x_.rows, n_, 0, 0};
    // The seed depends on the width of V too, since an earlier call's noise may be part of V.
    noisy.noise_seed = (std::uint64_t(call_.collectives().rank() + 1) << 32U) + k_;
    transform({}, noisy, p, {}, problem_.x, false);
    if (metric()) apply_metric();
    measure();
  }

 private:
  const std::optional<Metric<Scalar>>& metric() const { return problem_.metric; }
  bool trusted() const { return metric() && metric()->image == Image::trusted; }

  /// Returns the operand for a pass that writes X. Later passes read X in place, without scales.
  Operand<Scalar> take_x() {
    written_ = true;
    return std::exchange(x_, Operand<Scalar>(problem_.x.as_const()));
  }

  /// update() under an inner product. To save applications of M, the image M X is given the same
  /// update as X for as long as its estimated error is within the limit (see
  /// dense/image_drift.hpp).
  void update_with_image(const Matrix& r, bool measure_again) {
    Operand<Scalar> mx(metric()->mx.as_const());
    mx.right_scales = x_.right_scales;
    transform(basis_, take_x(), projections(), r, problem_.x, false);
    if (!measure_again && !metric()->keep_mx) return;
    const Basis<Scalar> images{metric()->m_bases, metric()->m_bases != nullptr ? basis_.count : 0};
    call_.collectives().on_first_rank(
        [&] {
          drift_ = image_drift(call_.arena(), drift_, gram(), problem_.r ? r : Matrix{},
                               images.count > 0 ? Matrix{} : projections());
        },
        drift_);
    if (drift_ <= most_drift_) {
      transform(images, mx, projections(), r, metric()->mx, false);
    } else {
      apply_metric();
    }
    if (measure_again) measure();
  }

  void apply_metric() {
    apply_and_wait(call_, *metric());
    drift_ = 0;
  }

  Matrix products_of(const Operand<Scalar>& y) const {
    return basis_pass(call_, basis_, y,
                      {Update<Scalar>::none, Sums<Scalar>::with_gram, nullptr, {}});
  }

  /// to <- (y - V c) / r, where an empty r means the identity. If `measures` is set, the same pass
  /// computes the products of the result.
  void transform(const Basis<Scalar>& basis, const Operand<Scalar>& y, const Matrix& c,
                 const Matrix& r, const Matrix& to, bool measures) {
    const Step step(call_);
    const Index k = basis.columns() + y.left.cols;
    const Matrix factor = call_.zeros(k + r.rows, n_);
    assign(factor.block(0, 0, k, n_), c);
    assign(factor.block(k, 0, r.rows, n_), r);
    const Matrix sums = basis_pass(call_, basis, y,
                                   {r.empty() ? Update<Scalar>::subtract : Update<Scalar>::solve,
                                    measures ? Sums<Scalar>::with_gram : Sums<Scalar>::none,
                                    call_.transfers().to_device(factor).data, to});
    if (measures) call_.transfers().copy(products_, sums.as_const());
  }

  const ActiveCall<Scalar>& call_;
  const BlockProblem<Scalar>& problem_;
  Index k_, n_;
  Basis<Scalar> basis_{problem_.bases, problem_.basis_count};
  Operand<Scalar> x_;
  Matrix products_;
  bool written_ = false;
  Real<Scalar> metric_size_ = 1;  // an estimate of the norm of M
  Real<Scalar> drift_ = 0;        // the relative error of M X
  Real<Scalar> most_drift_ = most_image_drift<Scalar>(trusted());
};

/// Computes the input's products, with column scales if they would overflow or underflow, and
/// stores the column norms and scales in `total`. If the unscaled products are `known`, the first
/// pass is skipped.
template <class Scalar>
Status measure_input(const ActiveCall<Scalar>& call, BlockPasses<Scalar>& passes,
                     const RoundTotal<Scalar>& total, MatrixRef<Scalar> known = {}) {
  return with_safe_scales(call, passes.x(), total.exponents, total.norms, [&] {
    if (known.empty()) {
      passes.measure();
    } else {
      call.transfers().copy(passes.products(), std::exchange(known, {}).as_const());
    }
    for (Index j = 0; j < total.unit.cols; ++j)
      total.norms[j] = std::sqrt(std::abs(passes.gram()(j, j)));
    if (!is_finite(passes.projections()))
      total.norms[0] = std::numeric_limits<Real<Scalar>>::quiet_NaN();
  });
}

}  // namespace skinnyqr::impl
