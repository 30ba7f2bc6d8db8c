// The members of Accumulator, which keeps the triangular factor of rows that arrive in batches.
// append factors a batch and merges it into the state (accumulator_state.hpp). factor, svd and
// least_squares merge the state into one factor, over all MPI ranks, and then finish like the calls
// of the same names. The other members are local to one MPI rank.
#include <sstream>

#include "runtime/passes.hpp"
#include "tasks/accumulator_state.hpp"
#include "tasks/centring.hpp"
#include "tasks/factor.hpp"
#include "tasks/least_squares.hpp"
#include "tasks/svd.hpp"

namespace skinnyqr::impl::tasks {
namespace {

/// Whether an accumulator centres its columns is fixed when it is made, so `centred` replaces
/// options.intercept in every call.
Arguments arguments_for(const char* routine, Options options, bool centred) {
  const bool refused = options.intercept && !centred;
  options.intercept = centred;
  Arguments arguments(routine, options, Intercept::allowed);
  if (refused) arguments.fail("options.intercept is set, but the accumulator was made without it");
  return arguments;
}

/// The number of rows and columns that the caller's R must have. With an intercept, R may have an
/// extra first row and column for the column of ones: see add_border.
Index size_of_factor(Index given, Index n, bool centred) {
  return centred && given == n + 1 ? given : n;
}

std::string in_words(double number) {
  std::ostringstream text;
  text << number;
  return text.str();
}

template <class Scalar>
void require_triangle(const char* routine, const MatrixRef<Scalar>& r) {
  for_entries(r, [&](Index i, Index j) {
    if (i < j || (i > j ? r(i, j) == Scalar(0) : std::imag(r(i, j)) == 0)) return;
    throw_misuse(routine, "R(" + std::to_string(i) + ", " + std::to_string(j) +
                              (i > j ? ") is not zero" : ") is not real") +
                              ", but R must be upper triangular with a real diagonal");
  });
}

}  // namespace

template <class Scalar>
Accumulator<Scalar>::Accumulator(std::shared_ptr<Context<Scalar>> context, Index n,
                                 const Options& options) {
  if (n < 0 || n > Index(2) * max_columns) {
    throw_misuse("Accumulator", "n is " + std::to_string(n) + ", but must be 0 to " +
                                    std::to_string(2 * max_columns));
  }
  state_ = std::make_unique<State>(std::move(context), n, options.intercept);
}

template <class Scalar>
Accumulator<Scalar>::Accumulator(const Accumulator& other) {
  const State& s = other.state();
  const DefaultFloatingPoint floating_point;
  state_ = std::make_unique<State>(s.context->another(), s.n, s.centred);
  state_->take_from(s);
}

template <class Scalar>
Accumulator<Scalar>& Accumulator<Scalar>::operator=(const Accumulator& other) {
  if (this != &other) *this = Accumulator(other);
  return *this;
}

template <class Scalar>
Accumulator<Scalar>::Accumulator(Accumulator&& other) noexcept = default;
template <class Scalar>
Accumulator<Scalar>& Accumulator<Scalar>::operator=(Accumulator&& other) noexcept = default;
template <class Scalar>
Accumulator<Scalar>::~Accumulator() = default;

template <class Scalar>
typename Accumulator<Scalar>::State& Accumulator<Scalar>::state() const {
  if (state_ == nullptr) throw_misuse("Accumulator", "it has been moved from");
  return *state_;
}

template <class Scalar>
Result Accumulator<Scalar>::append(MatrixRef<const Scalar> left, MatrixRef<const Scalar> right,
                                   std::optional<MatrixRef<const Real<Scalar>>> weights,
                                   const Options& options) {
  State& s = state();
  Arguments arguments = arguments_for("Accumulator::append", options, s.centred);
  if (left.cols + right.cols != s.n) {
    arguments.fail("the batch has " + std::to_string(left.cols + right.cols) +
                   " columns, but the accumulator has " + std::to_string(s.n));
  }
  arguments.extents({"A", left}, left.rows, left.cols);
  arguments.extents({left.cols > 0 ? "B" : "rows", right}, left.rows, right.cols);
  if (weights) arguments.extents({"weights", *weights}, left.rows, 1);
  Operand<Scalar> batch(left, right);
  if (weights) batch.weights = *weights;
  // A batch of a few rows is just buffered if possible, and factored later with others.
  if (s.let_wait(arguments, batch)) return {Status::ok, unknown_rank, Method::tsqr};

  const ActiveCall<Scalar> call(*s.context, arguments, s.size_of_change(right.rows), false);
  if (right.rows == 0) return {Status::ok, unknown_rank, Method::tsqr};
  const auto by = [&](Method method, int rhs_count) {
    return s.centred ? factorize_centred(method, call, batch, rhs_count)
                     : factorize(method, call, batch, rhs_count);
  };
  auto factorization = by(options.method, left.cols > 0 ? int(right.cols) : 0);
  // A Gram method may drop weak directions, or keep only the norms of B's residuals. Later calls
  // could not recover the loss, so TSQR factors such a batch again.
  if (factorization.status == Status::ok && !factorization.whole)
    factorization = by(Method::tsqr, 0);
  if (factorization.status == Status::ok) {
    const Index counted = rows_that_count(call, batch);
    s.push(call.arena(), RowSummary<Scalar>::of_one_batch(call.arena(), factorization.factor,
                                                          factorization.means));
    s.rows.append(right.rows, counted);
  }
  return {factorization.status, unknown_rank, factorization.method};
}

template <class Scalar>
void Accumulator<Scalar>::merge(const Accumulator& other) {
  State& s = state();
  Arguments arguments("Accumulator::merge", {});
  if (other.columns() != s.n) {
    arguments.fail("the other has " + std::to_string(other.columns()) +
                   " columns, but this one has " + std::to_string(s.n));
  }
  if (other.state().centred != s.centred)
    arguments.fail("one of the two was made with options.intercept, and the other without");
  const ActiveCall<Scalar> call(*s.context, arguments, s.size_of_change(), false);
  s.add(call.arena(), other.state());
}

template <class Scalar>
void Accumulator<Scalar>::forget(double factor) {
  State& s = state();
  const DefaultFloatingPoint floating_point;
  if (std::isnan(factor) || factor < 0 || factor > 1)
    throw_misuse("Accumulator::forget",
                 "the factor is " + in_words(factor) + ", but must be 0 to 1");
  if (factor == 0) return s.clear();
  if (factor < 1) s.fade(factor);
}

template <class Scalar>
Result Accumulator<Scalar>::restore(MatrixRef<const Scalar> r, Index rows,
                                    std::optional<MatrixRef<const Scalar>> means,
                                    std::optional<double> effective_rows) {
  State& s = state();
  const DefaultFloatingPoint floating_point;
  const double effective = effective_rows.value_or(double(rows));
  const Index size = size_of_factor(r.cols, s.n, s.centred);
  Arguments arguments("Accumulator::restore", {});
  arguments.extents({"R", r}, size, size);
  if (rows < 0) arguments.fail("rows is " + std::to_string(rows) + ", but must not be negative");
  // A row count that has saturated stands for any larger count.
  const double most = rows == RowCounts::most ? std::numeric_limits<double>::max() : double(rows);
  if (std::isnan(effective) || effective < 0 || effective > most) {
    arguments.fail("effective_rows is " + in_words(effective) + ", but must be 0 to rows, " +
                   std::to_string(rows));
  }
  if (means && !s.centred) arguments.fail("means is given, but the accumulator has no intercept");
  if (means) arguments.extents({"means", *means}, s.n, 1);
  if (s.centred && size == s.n) {
    arguments.fail(
        "R is " + std::to_string(size) + " x " + std::to_string(size) +
        ", but with an intercept it must be the factor that has one more row and column");
  }
  const ActiveCall<Scalar> call(*s.context, arguments, s.size_of_change(), false);

  const ScaledFactor<Scalar> given{call.transfers().to_host(r),
                                   call.arena().template zeros<int>(size, 1).data};
  const auto origin = means ? call.transfers().to_host(*means) : call.zeros(s.n, 1);
  if (!is_finite(given.r) || !is_finite(origin)) return {Status::non_finite};
  require_triangle(call.routine(), given.r);
  const Communicator* const communicator = s.context->communicator.get();
  if (communicator == nullptr && rows == 0 && largest_part(given.r) > 0)
    throw_misuse(call.routine(), "rows is 0, but R is not zero");
  if (s.centred && given.r(0, 0) == Scalar(0) && largest_part(given.r) > 0)
    throw_misuse(call.routine(), "R(0, 0) is zero, but must be the root of the sum of the weights");
  // Split a bordered R into the means and the centred factor, and treat that as one batch.
  std::optional<Means<Scalar>> centre;
  if (s.centred) centre = Means<Scalar>::zeros(call.arena(), s.n);
  const auto factor = centre ? without_border(given, origin.data, *centre) : given;
  make_diagonal_non_negative(factor.r);
  factor.normalize();
  const auto part = RowSummary<Scalar>::of_one_batch(call.arena(), factor, centre);

  s.clear();
  // Every MPI rank is given the factor of all ranks' rows, so only one of them may keep it.
  if (communicator == nullptr || communicator->rank() == 0) s.push(call.arena(), part);
  s.rows = {rows, 0, {effective}};
  return {};
}

template <class Scalar>
Result Accumulator<Scalar>::factor(const FactorOutputs<Scalar>& outputs,
                                   const Options& options) const {
  const State& s = state();
  const Index size = size_of_factor(outputs.r.cols, s.n, s.centred);
  const Footprint r("R", outputs.r);
  Arguments arguments = arguments_for("Accumulator::factor", options, s.centred);
  arguments.output(r, size, size);
  arguments.means(outputs.means, s.n, {r});
  const ActiveCall<Scalar> call(
      *s.context, arguments, s.size_of_query(size > s.n ? 1 + int(outputs.means.has_value()) : 0));
  return write_factor(call, s.total(call), outputs);
}

template <class Scalar>
Result Accumulator<Scalar>::svd(const SvdOutputs<Scalar>& outputs, const Options& options) const {
  const State& s = state();
  Arguments arguments = arguments_for("Accumulator::svd", options, s.centred);
  check_svd(arguments, outputs, {}, s.n);
  const ActiveCall<Scalar> call(*s.context, arguments,
                                s.size_of_query(variant_of_svd(outputs, s.n)));
  return write_svd(call, s.total(call), {}, outputs);
}

template <class Scalar>
Fit Accumulator<Scalar>::least_squares(const LeastSquaresOutputs<Scalar>& outputs,
                                       const Options& options) const {
  const State& s = state();
  const Index unknowns = outputs.solution.rows;
  const Index p = outputs.solution.cols;
  const Index intercepts = s.centred ? 1 : 0;
  Arguments arguments = arguments_for("Accumulator::least_squares", options, s.centred);
  if (unknowns + p != s.n + intercepts || p > s.n) {
    arguments.fail("solution is " + std::to_string(unknowns) + " x " + std::to_string(p) +
                   ", but its extents must add up to the accumulator's " + std::to_string(s.n) +
                   (s.centred ? " columns and a row for the intercept" : " columns"));
  }
  check_fit(arguments, outputs, unknowns - intercepts, p);
  const ActiveCall<Scalar> call(*s.context, arguments, s.size_of_query(variant_of_fit(outputs)));
  return write_fit(call, s.total(call), effective_rows(), outputs);
}

template <class Scalar>
Index Accumulator<Scalar>::rows() const {
  return state().rows.all;
}

template <class Scalar>
double Accumulator<Scalar>::effective_rows() const {
  const DefaultFloatingPoint floating_point;
  return state().rows.effective();
}

template <class Scalar>
int Accumulator<Scalar>::columns() const {
  return int(state().n);
}

SKINNYQR_INSTANTIATE(class Accumulator);

}  // namespace skinnyqr::impl::tasks
