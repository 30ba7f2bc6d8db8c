// The line through (1, 6), (2, 5), (3, 7) and (4, 10), by each new call on Views.
#include <skinnyqr/householder.hpp>
#include <skinnyqr/skinnyqr.hpp>

#include "../70df889/require.h"

using namespace skinnyqr;
using Host = Kokkos::DefaultHostExecutionSpace;
using Matrix = Kokkos::View<double**, Kokkos::LayoutLeft, Kokkos::HostSpace>;
using Vector = Kokkos::View<double*, Kokkos::HostSpace>;

Matrix by_columns(int rows, std::initializer_list<double> entries) {
  Matrix a("a", rows, entries.size() / rows);
  std::copy(entries.begin(), entries.end(), a.data());
  return a;
}

const Options centred{Method::automatic, -1, 0, Tuning{}, true, false};

struct Line {
  Matrix t = by_columns(4, {1, 2, 3, 4}), b = by_columns(4, {6, 5, 7, 10});
  Matrix a = by_columns(4, {1, 1, 1, 1, 1, 2, 3, 4});
  Matrix r{"R", 2, 2}, x{"x", 2, 1}, errors{"errors", 2, 1}, one{"one", 1, 1};
  Vector pair{"pair", 2}, single{"single", 1}, mean{"mean", 1};
  Kokkos::View<int*, Kokkos::HostSpace> order{"permutation", 2};
};

void pivots() {
  const Line line;
  REQUIRE(factor_pivoted(Host(), line.a, line.r, line.order).rank == 2 && line.order(0) == 1);
  REQUIRE(orthonormalize(Host(), line.a, line.r, line.order, {Method::tsqr}).rank == 2);
  REQUIRE_NEAR(line.r(0, 0) * line.r(0, 0), 30);
}

void reflects() {
  const Line line;
  REQUIRE(householder(Host(), line.a, line.pair).rank == 2);
  REQUIRE_NEAR(line.a(0, 0), -2);
  REQUIRE(apply_q(Host(), line.a, line.pair, line.b, Apply::adjoint).rank == unknown_rank);
  REQUIRE_NEAR(line.b(0, 0), -14);
  REQUIRE(apply_q(Host(), line.a, line.pair, line.b).status == Status::ok);
  REQUIRE(apply_q(Host(), line.a, line.pair, line.t, Apply::q, {}).status == Status::ok);
  REQUIRE_NEAR(line.b(3, 0), 10);
}

void centres() {
  const Line line;
  REQUIRE(factor(Host(), line.t, line.one, centred, line.mean).rank == 1);
  REQUIRE_NEAR(line.mean(0), 2.5);
  REQUIRE(factor_pivoted(Host(), line.a, line.r, line.order, centred, line.pair).rank == 1);
  REQUIRE(svd(Host(), line.t, line.single, line.one, centred, line.mean).rank == 1);
  REQUIRE(svd(Host(), line.t, line.single, line.one, line.b, centred, line.mean).rank == 1);
  REQUIRE_NEAR(line.single(0) * line.single(0), 5);
}

void regresses() {
  const Line line;
  const Fit fit = least_squares(Host(), line.t, line.b, line.x, line.single, centred, None{},
                                line.r, line.errors);
  const Result& result = fit;
  REQUIRE(result.rank == 2 && fit.degrees_of_freedom == 2);
  REQUIRE_NEAR(line.x(0, 0), 3.5);
  REQUIRE_NEAR(line.errors(1, 0) * line.errors(1, 0), 0.42);
  Options options;
  options.intercept = false;
  options.basic_solution = true;
  const Matrix twice = by_columns(4, {1, 1, 1, 1, 1, 1, 1, 1});
  REQUIRE(least_squares(Host(), twice, line.b, line.x, line.single, options).rank == 1);
  REQUIRE(line.x(1, 0) == 0);
}

void streams() {
  const Line line;
  Accumulator<double, Host> rows(Host(), 2, centred), assigned(Host(), 1);
  REQUIRE(rows.append(line.t, line.b).status == Status::ok);
  Accumulator<double, Host> copy = rows;
  copy.forget(0.25);
  assigned = copy;
  REQUIRE(assigned.rows() == 4 && assigned.effective_rows() == 1);
  const Vector means("means", 2);
  REQUIRE(rows.svd(line.pair, line.r, {}, means).rank == 2);
  REQUIRE_NEAR(means(1), 7);
  REQUIRE(rows.least_squares(line.x, line.single, {}, None{}, line.errors).degrees_of_freedom == 2);
  const Matrix saved("R", 3, 3);
  REQUIRE(copy.factor(saved, {}, means).rank == 2);
  REQUIRE(rows.restore(saved, copy.rows(), means, copy.effective_rows()).status == Status::ok);
  REQUIRE(rows.effective_rows() == 1);
}

/// The release wrote these for the four points, after forget(0.25).
void restores_checkpoints() {
  const Line line;
  const auto require_line = [&](const Accumulator<double, Host>& rows) {
    REQUIRE(rows.rows() == 4 && rows.least_squares(line.x, line.single).rank == 2);
    REQUIRE_NEAR(line.x(0, 0), 3.5);
    REQUIRE_NEAR(line.x(1, 0), 1.4);
    REQUIRE_NEAR(line.single(0) * line.single(0), 4.2 / 4);
  };
  Accumulator<double, Host> plain(Host(), 3), with_means(Host(), 2, centred);
  const Matrix r = by_columns(
      3, {1.0, 0, 0, 2.5, 1.118033988749895, 0, 7.0, 1.5652475842498532, 1.0246950765959597});
  REQUIRE(plain.restore(r, 4).status == Status::ok);
  require_line(plain);
  const Matrix bordered = by_columns(
      3, {1.0, 0, 0, 0, 1.118033988749895, 0, 0, 1.5652475842498523, 1.0246950765959602});
  line.pair(0) = 2.5;
  line.pair(1) = 7;
  REQUIRE(with_means.restore(bordered, 4, line.pair, 1).status == Status::ok);
  require_line(with_means);
  REQUIRE(with_means.restore(r, 4, None{}, 1).status == Status::ok);
  require_line(with_means);
}

int main(int argc, char** argv) {
  const Kokkos::ScopeGuard kokkos(argc, argv);
  pivots();
  reflects();
  centres();
  regresses();
  streams();
  restores_checkpoints();
}
