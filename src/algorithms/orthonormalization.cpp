// Rounds of X <- (X - V C) / R, with C = V^H X and R = chol(X^H X - C^H C), until a round starts
// from a well-conditioned block. Two rounds are CholQR2, or block Gram-Schmidt with
// re-orthogonalization. Each round is backward stable, because it leaves X with a norm of about 1.
//
// A block too ill-conditioned for Cholesky gets a shift, which lifts its small singular values by
// 1 / sqrt(shift) a round. Exact zeros would never rise, so a block that needs a second shift first
// gets noise the size of the input's own rounding error.
#include "algorithms/orthonormalization.hpp"

#include "algorithms/block_passes.hpp"
#include "algorithms/factorization.hpp"
#include "algorithms/scaling.hpp"
#include "dense/conditioning.hpp"

namespace skinnyqr::impl {
namespace {

enum class Round { last, plain, shifted, impossible };

template <class Scalar>
class Orthonormalization {
 public:
  using R = Real<Scalar>;
  using Matrix = MatrixRef<Scalar>;

  Orthonormalization(const Call<Scalar>& call, const BlockProblem<Scalar>& problem)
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
    const bool own_first_round = method == Method::automatic || k_ > 0 || problem_.apply_metric;
    const Status status = own_first_round ? measure_input() : factor_input(method);
    if (own_first_round) method = Method::cholqr2;
    if (status != Status::ok) return {status, unknown_rank, method};
    if (!problem_.r) return project_twice();

    Round round = factored_ ? Round::plain : choose_round(0);
    if (round == Round::impossible)
      throw_misuse(call_.routine(),
                   "V is not orthonormal, or the inner product is not positive definite");
    if (round == Round::last && !own_first_round) round = Round::plain;
    if (round == Round::shifted && own_first_round) method = Method::shifted_cholqr3;
    start_total();
    if (overflows(round)) return {Status::non_finite, unknown_rank, method};

    constexpr int most_rounds = 16;
    for (int count = 1; count < most_rounds && round != Round::impossible; ++count) {
      if (count > 1) add_to_total();
      passes_.update(r_, round != Round::last);
      if (round == Round::last) return finish(Status::ok, method);
      round = choose_round(eps<Scalar>);
      if (count == 1 && round == Round::shifted) {
        add_noise();
        round = choose_round(eps<Scalar>);
      }
    }
    return finish(Status::breakdown, method);
  }

 private:
  Status measure_input() {
    return with_safe_scales(call_, passes_.x(), exponents_, norms_, [&] {
      passes_.measure();
      for (Index j = 0; j < n_; ++j) norms_[j] = std::sqrt(std::abs(passes_.gram()(j, j)));
      if (!is_finite(passes_.projections())) norms_[0] = std::numeric_limits<R>::quiet_NaN();
    });
  }

  /// The first round's R comes from the method that the user named.
  Status factor_input(Method& method) {
    const auto first = Factorization<Scalar>::of(call_, passes_.x());
    method = first.method;
    if (first.status != Status::ok) return first.status;
    std::copy_n(first.factor.exponents, n_, exponents_);
    if (std::any_of(exponents_, exponents_ + n_, [](int e) { return e != 0; })) {
      set_column_scales(call_, passes_.x(), exponents_);
    }
    const Step step(call_);
    assign(r_, first.factor.r);
    const Matrix unit = with_unit_columns(call_.arena(), r_, norms_);
    factored_ = least_singular_value_bound(call_.arena(), unit) > 4 * gram_noise<Scalar>(n_);
    Lapack<Scalar>::multiply(Op::adjoint, r_, Op::plain, r_, passes_.gram());
    return Status::ok;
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
    const bool last = shifted_cholesky(s, norms, R(-0.25), r_);
    if ((last || shifted_cholesky(s, norms, -noise, r_)) && shifted_cholesky(s, norms, R(0), r_)) {
      return last ? Round::last : Round::plain;
    }
    // Half the shift must do already, or the block could come out far longer than 1.
    R shift = noise;
    while (shift < R(0.1) && !shifted_cholesky(s, norms, shift / 2, r_)) shift *= 8;
    return shift < R(0.1) && shifted_cholesky(s, norms, shift, r_) ? Round::shifted
                                                                   : Round::impossible;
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

  void add_noise() {
    const Step step(call_);
    const Matrix p = copy_of(call_.arena(), total_r());
    if (!Lapack<Scalar>::invert(p)) return;
    for_entries(p, [&](Index i, Index j) { p(i, j) *= eps<Scalar> / 2; });
    passes_.add_noise(p);
  }

  Matrix unscaled_total() const {
    const Matrix plain = copy_of(call_.arena(), total_);
    for_entries(plain, [&](Index i, Index j) { plain(i, j) *= norms_[j]; });
    for (Index j = 0; j < n_; ++j) scale_by_power_of_two(plain.columns(j, 1), exponents_[j]);
    return plain;
  }

  /// Asked before X is written. A shifted round's R is no guide, so the column norms decide.
  bool overflows(Round round) const {
    const Step step(call_);
    for (Index j = 0; round == Round::shifted && j < n_; ++j) {
      if (!std::isfinite(std::ldexp(norms_[j], exponents_[j]))) return true;
    }
    return round != Round::shifted && !is_finite(unscaled_total());
  }

  Result finish(Status status, Method method) const {
    const Matrix plain = unscaled_total();
    // Rounding may carry an entry that was just in range over the edge.
    auto* parts = reinterpret_cast<R*>(plain.data);
    for (Index i = 0; i < plain.rows * plain.cols * (is_complex<Scalar> ? 2 : 1); ++i) {
      parts[i] =
          std::clamp(parts[i], std::numeric_limits<R>::lowest(), std::numeric_limits<R>::max());
    }
    call_.copy(problem_.c, plain.block(0, 0, k_, n_).as_const());
    if (problem_.r) call_.copy(*problem_.r, plain.block(k_, 0, n_, n_).as_const());
    if (status != Status::ok || !problem_.r) return {status, unknown_rank, method};
    for_entries(total_, [&](Index i, Index j) { total_(i, j) *= R(norms_[j] > 0 ? 1 : 0); });
    return {status,
            rank_of_scaled(call_.arena(), total_r(), rank_tolerance<Scalar>(call_.options(), n_)),
            method};
  }

  /// Classical Gram-Schmidt, twice. The first R undoes any scales.
  Result project_twice() {
    for (Index j = 0; j < n_; ++j) r_(j, j) = std::ldexp(R(1), -exponents_[j]);
    start_total();
    if (overflows(Round::shifted)) return {Status::non_finite, unknown_rank, Method::cholqr2};
    passes_.update(r_, true);
    set_identity(r_);
    add_to_total();
    passes_.update(r_, false);
    return finish(Status::ok, Method::cholqr2);
  }

  const Call<Scalar>& call_;
  const BlockProblem<Scalar>& problem_;
  Index k_, n_;
  BlockPasses<Scalar> passes_;
  R* norms_;        // of the input's columns, after scaling
  int* exponents_;  // of that scaling
  Matrix r_;        // of the round in hand
  Matrix total_;
  bool factored_ = false;  // whether r_ holds a first factor that is safe to divide by
};

}  // namespace

template <class Scalar>
Result orthonormalize_block(const Call<Scalar>& call, const BlockProblem<Scalar>& problem,
                            Method first_method) {
  const Index needed = problem.c.rows + (problem.r ? problem.x.cols : 0);
  if (call.global_rows() < needed) {
    throw_misuse(call.routine(), std::to_string(needed) + " orthonormal columns do not fit in " +
                                     std::to_string(call.global_rows()) + " rows");
  }
  if (problem.x.cols == 0) return {Status::ok, 0, first_method};
  return Orthonormalization<Scalar>(call, problem).run(first_method);
}

// NOLINTBEGIN(bugprone-macro-parentheses): the argument is a type.
#define SKINNYQR_ORTHONORMALIZE(Scalar) \
  template Result orthonormalize_block(const Call<Scalar>&, const BlockProblem<Scalar>&, Method);
SKINNYQR_FOR_EACH_SCALAR(SKINNYQR_ORTHONORMALIZE)
// NOLINTEND(bugprone-macro-parentheses)

}  // namespace skinnyqr::impl
