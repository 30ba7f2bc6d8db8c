// Rounds of X <- (X - V C) / R, with C = V^H X and R = chol(X^H X - C^H C), until a round starts
// from a block that is well conditioned and nearly orthogonal to V. Two rounds are CholQR2, or
// block Gram-Schmidt with re-orthogonalization. Each round is backward stable, because it leaves X
// with a norm of about 1.
//
// A block too ill-conditioned for Cholesky gets a shift, which lifts its small singular values by
// 1 / sqrt(shift) a round. Exact zeros would never rise, so a block that needs a second shift first
// gets noise the size of the input's own rounding error.
#include "tasks/explicit_q.hpp"

#include <utility>

#include "runtime/scaling.hpp"
#include "tasks/block_passes.hpp"

namespace skinnyqr::impl::tasks {
namespace {

enum class Round { last, plain, shifted, noise, impossible, overflow };

template <class Scalar>
class Orthonormalization {
 public:
  using R = Real<Scalar>;
  using Matrix = MatrixRef<Scalar>;

  Orthonormalization(const ActiveCall<Scalar>& call, const BlockProblem<Scalar>& problem)
      : call_(call),
        problem_(problem),
        k_(problem.c.rows),
        n_(problem.x.cols),
        passes_(call, problem),
        norms_(call.reals(n_)),
        exponents_(call.arena().template zeros<int>(n_, 1).data),
        r_(call.zeros(n_, n_)),
        total_(call.zeros(k_ + n_, n_)) {}

  Result run(Method method) {
    Status status = start(method);
    if (status == Status::ok) status = problem_.r ? take_rounds() : project_twice();
    if (status != Status::ok && !passes_.written()) return {status, unknown_rank, method_};

    const Matrix plain = unscaled_total();
    clamp_to_finite(plain);  // rounding may carry an entry that was just in range over the edge
    if (status != Status::ok) {
      // Even then C and R rebuild the input from X.
      undo_rounds();
      set_zero(plain);
      set_identity(plain.block(k_, 0, n_, n_));
    }
    call_.copy(problem_.c, plain.block(0, 0, k_, n_).as_const());
    if (problem_.r) call_.copy(*problem_.r, plain.block(k_, 0, n_, n_).as_const());
    return {status, rank_, method_};
  }

  Status run_from(const MatrixRef<const Scalar>& x, const Factorization<Scalar>& first) {
    passes_.x() = Operand<Scalar>(x);
    (void)start_from(first);
    const Status status = take_rounds();
    for_entries(total_, [&](Index i, Index j) { first.factor.r(i, j) = total_(i, j) * norms_[j]; });
    return status;
  }

  AlmostQ<Scalar> run_all_but_last_pass() {
    stops_short_ = true;
    Status status = start(call_.options().method);
    if (status == Status::ok) status = take_rounds();
    if (status != Status::ok && passes_.written()) undo_rounds();
    for_entries(total_, [&](Index i, Index j) { total_(i, j) *= norms_[j]; });
    const int* y_exponents =
        passes_.written() ? call_.arena().template zeros<int>(n_, 1).data : exponents_;
    return {{status, rank_, method_}, passes_.x(), y_exponents, r_, {total_, exponents_}};
  }

 private:
  Status start(Method method) {
    const bool named = method != Method::automatic && k_ == 0 && !problem_.metric;
    return named ? start_from(factorize(method, call_, passes_.x())) : measure_input();
  }

  Status measure_input() {
    return with_safe_scales(call_, passes_.x(), exponents_, norms_, [&] {
      passes_.measure();
      for (Index j = 0; j < n_; ++j) norms_[j] = std::sqrt(std::abs(passes_.gram()(j, j)));
      if (!is_finite(passes_.projections())) norms_[0] = std::numeric_limits<R>::quiet_NaN();
    });
  }

  /// The first round's R comes from a factorization, and not from a Gram matrix.
  Status start_from(const Factorization<Scalar>& first) {
    method_ = first.method;
    if (first.status != Status::ok) return first.status;
    use_scales_of(call_, passes_.x(), first.factor);
    std::copy_n(first.factor.exponents, n_, exponents_);
    assign(r_, first.factor.r);
    column_norms(r_, norms_);
    factored_ = true;
    return Status::ok;
  }

  Status take_rounds() {
    constexpr int most_rounds = 24;
    for (int count = 0; count < most_rounds; ++count) {
      Round round = Round::impossible;
      call_.decide(
          n_,
          [&] {
            round = count == 0 ? first_round() : later_round();
            if (round == Round::last) rank_ = find_rank();
          },
          round, r_, total_, rank_, clear_of_basis_);
      if (round == Round::overflow) return Status::non_finite;
      if (round == Round::impossible) break;
      if (round == Round::shifted && count == 0 && !factored_) method_ = Method::shifted_cholqr3;
      if (round == Round::last && stops_short_) return Status::ok;
      if (round == Round::shifted) passes_.keep_image_exact();
      if (clear_of_basis_) passes_.leave_basis_out();
      if (round == Round::noise) {
        passes_.add_noise(r_);
      } else {
        passes_.update(r_, round != Round::last);
      }
      if (round == Round::last) return Status::ok;
    }
    return Status::breakdown;
  }

  /// Only a V that is not orthonormal, or an inner product that is none, can fail a later round.
  void undo_rounds() {
    const Matrix plain = unscaled_total();
    clamp_to_finite(plain);
    passes_.undo(plain.block(0, 0, k_, n_), plain.block(k_, 0, n_, n_));
  }

  Round first_round() {
    Round round = factored_ ? round_for_factor() : choose_round(0);
    if (round == Round::impossible)
      throw_misuse(call_.routine(),
                   "V is not orthonormal, or the inner product is not positive definite");
    start_total();
    return overflows(round) ? Round::overflow : round;
  }

  /// Never the last, since X itself has not been measured.
  Round round_for_factor() {
    const Matrix unit = with_unit_columns(call_.arena(), r_, call_.reals(n_));
    if (least_singular_value_bound(call_.arena(), unit) > 4 * gram_noise<Scalar>(n_))
      return Round::plain;
    Lapack<Scalar>::multiply(Op::adjoint, r_, Op::plain, r_, passes_.gram());
    const Round round = choose_round(0);
    return round == Round::last ? Round::plain : round;
  }

  Round later_round() {
    const Round round = choose_round(eps<Scalar>);
    if (round == Round::shifted && !std::exchange(tried_noise_, true) && choose_noise())
      return Round::noise;
    clear_of_basis_ = round == Round::last && k_ > 0 && is_clear_of_basis();
    if (clear_of_basis_) passes_.leave_basis_out();
    if (round != Round::impossible) add_to_total();
    return round;
  }

  /// Sets r_. A column counts as at least least_norm long, and a zero column as 1 long.
  Round choose_round(R least_norm) {
    const Step step(call_);
    R* norms = call_.reals(n_);
    const Matrix s = copy_of(call_.arena(), passes_.gram());
    for (Index j = 0; j < n_; ++j) {
      norms[j] = s(j, j) == Scalar(0) ? 1 : std::max(std::sqrt(std::abs(s(j, j))), least_norm);
    }
    Lapack<Scalar>::multiply(Op::adjoint, passes_.projections(), Op::plain, passes_.projections(),
                             s, -1, 1);

    const R noise = gram_noise<Scalar>(n_ + k_ / 32);
    const bool well_conditioned = shifted_cholesky(s, norms, R(-0.25), r_);
    if ((well_conditioned || shifted_cholesky(s, norms, -noise, r_)) &&
        shifted_cholesky(s, norms, R(0), r_)) {
      return well_conditioned && damps_error_of_basis() ? Round::last : Round::plain;
    }
    // Half the shift must do already, or the block could come out far longer than 1.
    R shift = noise;
    while (shift < R(0.1) && !shifted_cholesky(s, norms, shift / 2, r_)) shift *= 8;
    return shift < R(0.1) && shifted_cholesky(s, norms, shift, r_) ? Round::shifted
                                                                   : Round::impossible;
  }

  /// If V^H V = I + E, a round leaves V^H Q = -E C / R, and Q is part of the next call's V. So the
  /// round can be the last only if no column of C / R sums to more than 1/2 in size. Then, however
  /// many calls follow, no entry of E passes twice one call's rounding error.
  bool damps_error_of_basis() const {
    if (k_ == 0) return true;
    const Matrix gains = call_.zeros(k_, n_);
    if (!find_gains(gains)) return false;
    for (Index j = 0; j < n_; ++j) {
      R sum = 0;
      for (Index i = 0; i < k_; ++i) sum += std::sqrt(squared(gains(i, j)));
      if (sum > R(0.5)) return false;
    }
    return true;
  }

  /// C / R is what V^H Q would be if the round left V out. At rounding level that does no harm,
  /// and since it has been measured, it does not grow from call to call.
  bool is_clear_of_basis() const {
    const Matrix gains = call_.zeros(k_, n_);
    return find_gains(gains) && largest_part(gains) <= 8 * eps<Scalar>;
  }

  /// gains <- C / R
  bool find_gains(const Matrix& gains) const {
    const Matrix inverse = copy_of(call_.arena(), r_);
    if (!Lapack<Scalar>::invert(inverse)) return false;
    Lapack<Scalar>::multiply(Op::plain, passes_.projections(), Op::plain, inverse, gains);
    return true;
  }

  Matrix total_c() const { return total_.block(0, 0, k_, n_); }
  Matrix total_r() const { return total_.block(k_, 0, n_, n_); }

  /// total_ is [C; R] for the input with unit columns.
  void start_total() {
    assign(total_c(), passes_.projections());
    assign(total_r(), r_);
    divide_columns(total_, norms_);
  }

  /// [C; R] <- [C + C' R; R' R], for the round in hand.
  void add_to_total() {
    const Step step(call_);
    const Matrix before = copy_of(call_.arena(), total_r());
    Lapack<Scalar>::multiply(Op::plain, passes_.projections(), Op::plain, before, total_c(), 1, 1);
    Lapack<Scalar>::multiply(Op::plain, r_, Op::plain, before, total_r());
  }

  /// Sets r_ to the mix of noise that changes each column of the input by under eps, and that does
  /// not swamp the block in hand.
  bool choose_noise() {
    const Matrix p = copy_of(call_.arena(), total_r());
    if (!Lapack<Scalar>::invert(p)) return false;
    const R scale = std::min(eps<Scalar> / 2, 1 / largest_part(p));
    for_entries(p, [&](Index i, Index j) { r_(i, j) = p(i, j) * scale; });
    return true;
  }

  int find_rank() const {
    const Matrix r = copy_of(call_.arena(), total_r());
    for_entries(r, [&](Index i, Index j) { r(i, j) *= R(norms_[j] > 0 ? 1 : 0); });
    return rank_of_scaled(call_.arena(), r, rank_tolerance<Scalar>(call_.options(), n_));
  }

  Matrix unscaled_total() const {
    const Matrix plain = copy_of(call_.arena(), total_);
    for_entries(plain, [&](Index i, Index j) { plain(i, j) *= norms_[j]; });
    for (Index j = 0; j < n_; ++j) scale_by_power_of_two(plain.columns(j, 1), exponents_[j]);
    return plain;
  }

  /// Asked before X is written. A shifted round's R is no guide, nor is one that is yet to be
  /// rotated, so then the column norms decide.
  bool overflows(Round round) const {
    const Step step(call_);
    const bool by_norms = round == Round::shifted || stops_short_;
    for (Index j = 0; by_norms && j < n_; ++j) {
      if (!std::isfinite(times_power_of_two(norms_[j], exponents_[j]))) return true;
    }
    return !by_norms && !is_finite(unscaled_total());
  }

  /// Classical Gram-Schmidt, twice. Each R undoes half of any scales.
  Status project_twice() {
    for (Index j = 0; j < n_; ++j) r_(j, j) = std::ldexp(R(1), -exponents_[j] / 2);
    start_total();
    if (overflows(Round::shifted)) return Status::non_finite;
    passes_.update(r_, true);
    call_.decide(
        n_, [&] { add_to_total(); }, total_);
    passes_.update(r_, false);
    return Status::ok;
  }

  const ActiveCall<Scalar>& call_;
  const BlockProblem<Scalar>& problem_;
  Index k_, n_;
  BlockPasses<Scalar> passes_;
  R* norms_;        // of the input's columns, after scaling
  int* exponents_;  // of that scaling
  Matrix r_;        // of the round in hand
  Matrix total_;
  Method method_ = Method::cholqr2;
  int rank_ = unknown_rank;
  bool factored_ = false;  // whether r_ started as a factor of X
  bool tried_noise_ = false;
  bool stops_short_ = false;
  bool clear_of_basis_ = false;  // whether the last round need not read V
};

}  // namespace

template <class Scalar>
Result orthonormalize_block(const ActiveCall<Scalar>& call, const BlockProblem<Scalar>& problem,
                            Method first_method) {
  if (problem.r) require_room(call, problem.c.rows + problem.x.cols);
  if (problem.x.cols == 0) return {Status::ok, 0, first_method};
  return Orthonormalization<Scalar>(call, problem).run(first_method);
}

template <class Scalar>
AlmostQ<Scalar> almost_orthonormalize(const ActiveCall<Scalar>& call, const MatrixRef<Scalar>& x) {
  BlockProblem<Scalar> problem;
  problem.x = x;
  return Orthonormalization<Scalar>(call, problem).run_all_but_last_pass();
}

template <class Scalar>
Status orthonormalize_into(const ActiveCall<Scalar>& call, const MatrixRef<const Scalar>& x,
                           const Factorization<Scalar>& first, const MatrixRef<Scalar>& q) {
  const Step step(call);
  BlockProblem<Scalar> problem;
  problem.x = q;
  return Orthonormalization<Scalar>(call, problem).run_from(x, first);
}

SKINNYQR_INSTANTIATE_FUNCTION(orthonormalize_block);
SKINNYQR_INSTANTIATE_FUNCTION(almost_orthonormalize);
SKINNYQR_INSTANTIATE_FUNCTION(orthonormalize_into);

}  // namespace skinnyqr::impl::tasks
