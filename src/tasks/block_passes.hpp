// The passes of block orthogonalization, for bases of any width and an optional inner product.
#pragma once

#include <utility>

#include "dense/conditioning.hpp"
#include "dense/image_drift.hpp"
#include "runtime/passes.hpp"

namespace skinnyqr::impl::tasks {

/// Keeps [V X]^H X up to date while X changes. A narrow basis shares X's tile, so that an update
/// and the next products take one pass; a wide one goes a panel at a time.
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
        products_(call.zeros(k_ + n_, n_)) {}

  /// X as the next pass will read it. Scales, or another matrix, set here last until X is first
  /// written.
  Operand<Scalar>& x() { return x_; }
  bool written() const { return written_; }
  Matrix projections() const { return products_.block(0, 0, k_, n_); }
  Matrix gram() const { return products_.block(k_, 0, n_, n_); }

  void measure() {
    const Step step(call_);
    const MatrixRef<const Scalar> right = metric() ? metric()->mx.as_const() : x_.right;
    for_panels(bases_, [&](const MatrixRef<const Scalar>& panel, Index first) {
      const Matrix g = products_with(panel, nullptr, right);
      call_.copy(products_.block(first, 0, panel.cols, n_),
                 g.block(0, 0, panel.cols, n_).as_const());
      call_.copy(gram(), g.block(panel.cols, 0, n_, n_).as_const());
    });
    if (!metric()) return;
    const Matrix g = call_.to_host(products_with(x_.right, x_.right_scales, right).as_const());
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
    const bool measured = transform(bases_, take_x(), problem_.x, r, measure_again);
    if (measure_again && !measured) measure();
  }

  /// X <- V C + X R, which undoes the updates whose totals those are, to rounding.
  void undo(const Matrix& c, const Matrix& r) {
    const Step step(call_);
    gram_pass(call_, x_, storing(multiply_by(call_.to_device(r)), problem_.x));
    const Matrix identity = call_.zeros(n_, n_);
    set_identity(identity);
    for_entries(c, [&](Index i, Index j) { projections()(i, j) = -c(i, j); });
    if (k_ > 0) transform(problem_.bases, x_, problem_.x, identity, false);
    if (metric()) apply_metric();
  }

  /// Makes C zero for the last update, which then does not read V.
  void leave_basis_out() {
    set_zero(projections());
    bases_ = nullptr;
  }

  /// For a dependent block, on which the stock managers apply the operator again too. A trusted
  /// image has room for taking out what the shift has left of the other columns.
  void keep_image_exact() {
    most_drift_ = trusted() ? 8 * gram_noise<Scalar>(n_) : 16 * eps<Scalar>;
  }

  /// X <- X + N P, where N has pseudo-random columns of norm about 1/2. Destroys P.
  void add_noise(const Matrix& p) {
    const Real<Scalar> scale = -1 / std::sqrt(Real<Scalar>(call_.global_rows()) * metric_size_);
    for_entries(p, [&](Index i, Index j) { p(i, j) *= scale; });
    Operand<Scalar> noisy = beside({nullptr, x_.rows, n_, 0, 0}, take_x());
    // Keyed on the basis's width too, since an earlier call's noise may be part of the basis.
    noisy.noise_seed = (std::uint64_t(call_.rank() + 1) << 32U) + k_;
    {
      const Step step(call_);
      subtract_and_solve(noisy, p, nullptr, problem_.x, false);
    }
    if (metric()) apply_metric();
    measure();
  }

 private:
  using Bases = const MatrixRef<const Scalar>*;

  const std::optional<Metric<Scalar>>& metric() const { return problem_.metric; }
  bool trusted() const { return metric() && metric()->trust_mx; }

  /// For the pass that writes X, after which it is read in place and unscaled.
  Operand<Scalar> take_x() {
    written_ = true;
    return std::exchange(x_, Operand<Scalar>(problem_.x.as_const()));
  }

  /// M X follows X by the same update for as long as that is accurate, which spares the operator.
  void update_with_image(const Matrix& r, bool measure_again) {
    Operand<Scalar> mx(metric()->mx.as_const());
    mx.right_scales = x_.right_scales;
    transform(bases_, take_x(), problem_.x, r, false);
    if (!measure_again && !metric()->keep_mx) return;
    const Bases m_bases = bases_ != nullptr ? metric()->m_bases : nullptr;
    call_.on_first_rank(
        [&] {
          drift_ = image_drift(call_.arena(), drift_, gram(), problem_.r ? r : Matrix{},
                               m_bases != nullptr ? Matrix{} : projections());
        },
        drift_);
    if (drift_ <= most_drift_) {
      transform(m_bases, mx, metric()->mx, r, false);
    } else {
      apply_metric();
    }
    if (measure_again) measure();
  }

  void apply_metric() {
    call_.floating_point().suspended_for(metric()->apply);
    drift_ = 0;
  }

  /// to <- (y - V C) / R, where null bases count as zero. Returns whether it measured the result
  /// too, which it does on request if one pass is all it takes.
  bool transform(Bases bases, Operand<Scalar> y, const Matrix& to, const Matrix& r, bool request) {
    bool measured = false;
    for_panels(bases, [&](const MatrixRef<const Scalar>& panel, Index first) {
      const bool last = bases == nullptr || first + panel.cols == k_;
      measured = request && last && first == 0;
      const Matrix g =
          subtract_and_solve(beside(panel, y), products_.block(first, 0, panel.cols, n_),
                             last ? &r : nullptr, to, measured);
      if (measured) call_.copy(products_, g.as_const());
      y = Operand<Scalar>(to.as_const());
    });
    return measured;
  }

  /// Calls body(panel, its first column), at least once.
  template <class Body>
  void for_panels(Bases bases, const Body& body) const {
    const auto visit = [&](const MatrixRef<const Scalar>& panel, Index first) {
      const Step step(call_);
      body(panel, first);
    };
    if (k_ == 0 || bases == nullptr) return visit({}, 0);
    const Index most = basis_panel(call_.context().limits, n_);
    Index first = 0;
    for (int b = 0; b < problem_.basis_count; ++b) {
      const auto& basis = bases[b];
      for (Index j = 0; j < basis.cols; j += most)
        visit(basis.columns(j, std::min(most, basis.cols - j)), first + j);
      first += basis.cols;
    }
  }

  static Operand<Scalar> beside(const MatrixRef<const Scalar>& left, const Operand<Scalar>& right) {
    Operand<Scalar> both(left, right.right);
    both.right_scales = right.right_scales;
    return both;
  }

  Matrix products_with(const MatrixRef<const Scalar>& left, const Real<Scalar>* left_scales,
                       const MatrixRef<const Scalar>& right) const {
    Operand<Scalar> both(left, right);
    both.left_scales = left_scales;
    both.right_scales = x_.right_scales;
    both.may_flush = x_.may_flush && !metric();  // M may lift a subnormal entry into range
    GramSteps<Scalar> steps;
    steps.basis = int(left.cols);
    return gram_pass(call_, both, steps);
  }

  /// No r stands for the identity.
  Matrix subtract_and_solve(const Operand<Scalar>& both, const Matrix& c, const Matrix* r,
                            const Matrix& to, bool accumulate) const {
    const Matrix factor = call_.zeros(c.rows + n_, n_);
    assign(factor.block(0, 0, c.rows, n_), c);
    set_identity(factor.block(c.rows, 0, n_, n_));
    if (r != nullptr) assign(factor.block(c.rows, 0, n_, n_), *r);
    return gram_pass(call_, both, storing(solve_with(call_.to_device(factor)), to, accumulate));
  }

  const ActiveCall<Scalar>& call_;
  const BlockProblem<Scalar>& problem_;
  Index k_, n_;
  Bases bases_ = problem_.bases;
  Operand<Scalar> x_;
  Matrix products_;
  bool written_ = false;
  Real<Scalar> metric_size_ = 1;  // an estimate of the norm of M
  Real<Scalar> drift_ = 0;        // the relative error of M X
  Real<Scalar> most_drift_ = most_image_drift<Scalar>(trusted());
};

}  // namespace skinnyqr::impl::tasks
