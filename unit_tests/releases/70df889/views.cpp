// The line through (1, 6), (2, 5), (3, 7) and (4, 10), by each call on Views.
#include <complex>
#include <skinnyqr/accumulator.hpp>
#include <skinnyqr/factor.hpp>
#include <skinnyqr/gram.hpp>
#include <skinnyqr/least_squares.hpp>
#include <skinnyqr/orthonormalize.hpp>
#include <skinnyqr/plan.hpp>
#include <skinnyqr/skinnyqr.hpp>
#include <skinnyqr/svd.hpp>
#include <skinnyqr/types.hpp>
#include <sstream>

#include "require.h"

using namespace skinnyqr;
using Host = Kokkos::DefaultHostExecutionSpace;
using Matrix = Kokkos::View<double**, Kokkos::LayoutLeft, Kokkos::HostSpace>;
using Vector = Kokkos::View<double*, Kokkos::HostSpace>;

struct Line {
  Matrix a{"A", 4, 2}, b{"b", 4, 1}, q{"Q", 4, 2}, r{"R", 2, 2}, s{"S", 2, 2}, x{"x", 2, 1};
  Vector sigma{"sigma", 2}, norm{"norm", 1}, weights{"weights", 4};

  Line() {
    const double heights[] = {6, 5, 7, 10};
    for (int i = 0; i < 4; ++i) {
      a(i, 0) = 1;
      a(i, 1) = i + 1;
      b(i, 0) = heights[i];
      weights(i) = 4;
    }
  }
};

void factors_by_each_method() {
  for (const Method method : {Method::automatic, Method::tsqr, Method::cholqr2, Method::svqb2,
                              Method::shifted_cholqr3, Method::sampled_cholqr}) {
    const Line line;
    const auto [status, rank, ran] =
        factor(Host(), line.a, line.r, {method, -1, 0, Tuning{0, 0, 6}});
    REQUIRE(status == Status::ok && rank == 2 && ran != Method::automatic);
    REQUIRE_NEAR(line.r(0, 1), 5);
  }
}

template <class Scalar>
void factors_in() {
  const Kokkos::View<Scalar**, Kokkos::LayoutRight, Kokkos::HostSpace> x("X", 2, 1), r("R", 1, 1);
  x(0, 0) = 3;
  x(1, 0) = 4;
  REQUIRE(factor(Host(), x, r).rank == 1);
  using std::abs;
  REQUIRE_NEAR(abs(r(0, 0)), 5);
}

void fits() {
  const Line line;
  Options options;
  options.rank_tolerance = 1e-10;
  options.ridge = 0;
  // The result's type was Result, whichever arguments followed.
  auto result = least_squares(Host(), line.a, line.b, line.x, line.norm);
  REQUIRE_NEAR(line.x(1, 0), 1.4);
  result = least_squares(Host(), line.a, line.b, line.x, line.norm, options, None{}, line.r);
  REQUIRE_NEAR(line.r(0, 0), 2);
  const auto [status, rank, method] =
      least_squares(Host(), line.a, line.b, line.x, line.norm, options, line.weights, line.r);
  REQUIRE(status == Status::ok && rank == result.rank && method == result.method);
  REQUIRE_NEAR(line.norm(0) * line.norm(0), 4 * 4.2);
}

void writes_q() {
  const Line line;
  const Plan<double, Host> plan{Host()};
  REQUIRE(factor(plan, line.a, line.r).rank == 2);
  REQUIRE(reconstruct_q(plan, line.a, line.r, line.q).rank == unknown_rank);
  REQUIRE(orthonormalize(plan, line.a, line.r, {}).rank == 2);
  REQUIRE_NEAR(line.a(3, 1), line.q(3, 1));
  const Matrix rest("R", 1, 1);
  REQUIRE(orthonormalize_against(plan, line.a, line.b, line.x, rest).rank == 1);
  REQUIRE_NEAR(rest(0, 0) * rest(0, 0), 4.2);
}

void decomposes() {
  const Line line;
  REQUIRE(svd(Host(), line.a, line.sigma, line.s, {}).rank == 2);
  REQUIRE_NEAR(line.sigma(0) * line.sigma(1), std::sqrt(20.0));
  REQUIRE(svd(Host(), line.a, line.sigma, line.s, line.q, {Method::tsqr}).rank == 2);
  REQUIRE(gram(Host(), line.q, line.s).status == Status::ok);
  REQUIRE_NEAR(line.s(1, 1), 1);
}

void makes_gram_matrices() {
  const Line line;
  const Matrix g("G", 2, 2);
  REQUIRE(svqb(Host(), line.a, line.s, line.r, line.sigma).rank == 2);
  REQUIRE(gram_of_product(Host(), line.a, line.s, g).status == Status::ok);
  REQUIRE_NEAR(g(1, 1), 1);
  REQUIRE(factor(Host(), line.a, line.r).rank == 2);
  REQUIRE(gram_of_solve(Host(), line.a, line.r, line.s).status == Status::ok);
  REQUIRE_NEAR(line.s(1, 1), 1);
}

void accumulates() {
  const Line line;
  Accumulator<double, Host> fit(Host(), 3), other(Host(), 3), rows(Host(), 2);
  REQUIRE(fit.append(line.a, line.b).status == Status::ok);
  REQUIRE(other.append(line.a, line.b, {}, line.weights).status == Status::ok);
  fit.merge(other);
  REQUIRE(fit.rows() == 8 && fit.columns() == 3);
  REQUIRE(fit.least_squares(line.x, line.norm, {}, line.r).rank == 2);
  REQUIRE_NEAR(line.x(0, 0), 3.5);
  REQUIRE(rows.append(line.a).rank == unknown_rank && rows.factor(line.r).rank == 2);
  REQUIRE_NEAR(line.r(0, 1), 5);
}

void reports_failures() {
  const Line line;
  line.a(0, 0) = std::numeric_limits<double>::quiet_NaN();
  REQUIRE(factor(Host(), line.a, line.r).status == Status::non_finite);
  REQUIRE(factor(Host(), line.q, line.r, {Method::cholqr2}).status == Status::breakdown);
  bool thrown = false;
  try {
    (void)factor(Host(), line.q, line.x);
  } catch (const std::invalid_argument&) {
    thrown = true;
  }
  REQUIRE(thrown);
}

void describes_itself() {
  std::ostringstream text;
  text << to_string(Method::tsqr) << ' ' << to_string(Status::ok) << ' ';
  print_configuration(text);
  REQUIRE(text.str().rfind("tsqr ok skinnyqr", 0) == 0 && max_columns >= 512);
}

int main(int argc, char** argv) {
  const Kokkos::ScopeGuard kokkos(argc, argv);
  factors_by_each_method();
  factors_in<float>();
  factors_in<std::complex<float>>();
  factors_in<Kokkos::complex<double>>();
  fits();
  writes_q();
  decomposes();
  makes_gram_matrices();
  accumulates();
  reports_failures();
  describes_itself();
}
