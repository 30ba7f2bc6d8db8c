// The passes of block orthogonalization, for bases of any width and an optional inner product.
#pragma once

#include "algorithms/passes.hpp"
#include "dense/small_matrix.hpp"

namespace skinnyqr::impl {

/// Keeps [V X]^H X up to date while X changes. A narrow basis shares X's tile, so that an update
/// and the next products take one pass; a wide one goes a panel at a time.
template <class Scalar>
class BlockPasses {
 public:
  using Matrix = MatrixRef<Scalar>;

  BlockPasses(const Call<Scalar>& call, const BlockProblem<Scalar>& problem)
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
    const MatrixRef<const Scalar> right =
        problem_.apply_metric ? call_.floating_point().suspended_for(problem_.apply_metric)
                              : x_.right;
    for_panels([&](const MatrixRef<const Scalar>& panel, Index first, bool /*last*/) {
      const Matrix g = products_with(panel, nullptr, right);
      call_.copy(products_.block(first, 0, panel.cols, n_),
                 g.block(0, 0, panel.cols, n_).as_const());
      call_.copy(gram(), g.block(panel.cols, 0, n_, n_).as_const());
    });
    if (!problem_.apply_metric) return;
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
    bool measured = false;
    for_panels([&](const MatrixRef<const Scalar>& panel, Index first, bool last) {
      measured = measure_again && last && first == 0 && !problem_.apply_metric;
      const Matrix g =
          subtract_and_solve(beside(panel, x_.right), products_.block(first, 0, panel.cols, n_),
                             last ? &r : nullptr, measured);
      if (measured) call_.copy(products_, g.as_const());
    });
    if (measure_again && !measured) measure();
  }

  /// X <- X + N P, where N has pseudo-random columns of norm about 1/2. Destroys P.
  void add_noise(const Matrix& p) {
    const Real<Scalar> scale = -1 / std::sqrt(Real<Scalar>(call_.global_rows()) * metric_size_);
    for_entries(p, [&](Index i, Index j) { p(i, j) *= scale; });
    Operand<Scalar> noisy = beside({nullptr, x_.rows, n_, 0, 0}, x_.right);
    // Keyed on the basis's width too, since an earlier call's noise may be part of the basis.
    noisy.noise_seed = (std::uint64_t(call_.rank() + 1) << 32U) + k_;
    {
      const Step step(call_);
      subtract_and_solve(noisy, p, nullptr, false);
    }
    measure();
  }

 private:
  /// Calls body(panel, its first column, whether it is the last), at least once.
  template <class Body>
  void for_panels(const Body& body) const {
    const auto visit = [&](const MatrixRef<const Scalar>& panel, Index first) {
      const Step step(call_);
      body(panel, first, first + panel.cols == k_);
    };
    if (k_ == 0) visit({}, 0);
    const Index most = basis_panel(call_.context().limits, n_);
    Index first = 0;
    for (int b = 0; b < problem_.basis_count; ++b) {
      const auto& basis = problem_.bases[b];
      for (Index j = 0; j < basis.cols; j += most)
        visit(basis.columns(j, std::min(most, basis.cols - j)), first + j);
      first += basis.cols;
    }
  }

  Operand<Scalar> beside(const MatrixRef<const Scalar>& left,
                         const MatrixRef<const Scalar>& right) const {
    Operand<Scalar> both(left, right);
    both.right_scales = x_.right_scales;
    return both;
  }

  Matrix products_with(const MatrixRef<const Scalar>& left, const Real<Scalar>* left_scales,
                       const MatrixRef<const Scalar>& right) const {
    Operand<Scalar> both = beside(left, right);
    both.left_scales = left_scales;
    GramSteps<Scalar> steps;
    steps.basis = int(left.cols);
    return Passes<Scalar>::gram(call_, both, steps);
  }

  /// No r stands for the identity.
  Matrix subtract_and_solve(const Operand<Scalar>& both, const Matrix& c, const Matrix* r,
                            bool accumulate) {
    const Matrix factor = call_.zeros(c.rows + n_, n_);
    assign(factor.block(0, 0, c.rows, n_), c);
    set_identity(factor.block(c.rows, 0, n_, n_));
    if (r != nullptr) assign(factor.block(c.rows, 0, n_, n_), *r);
    x_ = Operand<Scalar>(problem_.x.as_const());
    written_ = true;
    return Passes<Scalar>::gram(
        call_, both, storing(solve_with(call_.to_device(factor)), problem_.x, accumulate));
  }

  const Call<Scalar>& call_;
  const BlockProblem<Scalar>& problem_;
  Index k_, n_;
  Operand<Scalar> x_;
  Matrix products_;
  bool written_ = false;
  Real<Scalar> metric_size_ = 1;  // an estimate of the norm of M
};

}  // namespace skinnyqr::impl
