// Makes every public call, in every scalar type, on the default and on the host execution space.
#include <iostream>
#include <skinnyqr/skinnyqr.hpp>

template <class Scalar, class Real, class Space>
bool all_succeed() {
  using namespace skinnyqr;
  using Matrix = Kokkos::View<Scalar**, Kokkos::LayoutLeft, typename Space::memory_space>;
  const int m = 10000;
  const Matrix x("X", m, 2), b("B", m, 2), q("Q", m, 2), s("S", 2, 2), t("T", 2, 2);
  const Kokkos::View<Scalar**, Kokkos::HostSpace> r("R", 2, 2);
  const Kokkos::View<Real*, Kokkos::HostSpace> values("values", 2);
  const Kokkos::View<int*, typename Space::memory_space> order("permutation", 2);
  const Kokkos::View<Scalar*, typename Space::memory_space> tau("tau", 2), means("means", 2);
  const Kokkos::View<Real**, Kokkos::HostSpace> errors("standard_errors", 2, 2);
  const Matrix checkpoint("R", 4, 4);
  Options centred;
  centred.intercept = true;
  const auto host = Kokkos::create_mirror_view(x);
  for (int i = 0; i < m; ++i) host(i, i % 2) = Real(1 + i % 2);
  Kokkos::deep_copy(x, host);
  const Space space;
  const Plan<Scalar, Space> plan(space);
  Accumulator<Scalar, Space> accumulator(space, 4);
  accumulator.merge(Accumulator<Scalar, Space>(plan, 4));

  const Result results[] = {
      factor(space, x, r),
      factor_pivoted(plan, x, s, order, centred, means),
      gram(plan, x, s),
      gram_of_solve(plan, x, r, s),
      gram_of_product(plan, x, r, s),
      svqb(plan, x, s, t, values),
      svd(plan, x, values, s),
      svd(plan, x, values, s, q),
      least_squares(plan, x, b, s, values),
      least_squares(plan, x, b, s, values, {}, None{}, None{}, errors),
      reconstruct_q(plan, x, r, q),
      orthonormalize(plan, q, s),
      orthonormalize_against(plan, q, b, s, t),
      orthonormalize_against(plan, q, b, s, t, order),
      project(plan, q, b, s),
      inner_products(plan, q, b, s),
      multiply(plan, x, r, b),
      multiply_add(plan, x, r, b),
      orthonormalize(plan, q, s, order),
      householder(plan, q, tau),
      apply_q(plan, q, tau, b, Apply::adjoint),
      accumulator.append(x, b),
      accumulator.least_squares(s, values),
      accumulator.svd(Kokkos::View<Real*, Kokkos::HostSpace>("sigma", 4), checkpoint),
      accumulator.factor(checkpoint),
      accumulator.restore(checkpoint, m)};
  auto copy = accumulator;
  copy.forget(0.5);
  bool right = accumulator.rows() == m && 2 * copy.effective_rows() == m &&
               std::abs(Kokkos::abs(Kokkos::complex<Real>(r(1, 1) * r(1, 1))) / (2 * m) - 1) < 1e-5;
  for (const Result& result : results) right &= result.status == Status::ok;
  return right;
}

template <class Space>
bool all_scalars_succeed() {
  return all_succeed<float, float, Space>() && all_succeed<double, double, Space>() &&
         all_succeed<Kokkos::complex<float>, float, Space>() &&
         all_succeed<Kokkos::complex<double>, double, Space>();
}

int main(int argc, char** argv) {
  const Kokkos::ScopeGuard kokkos(argc, argv);
  skinnyqr::print_configuration(std::cout);
  if (!all_scalars_succeed<Kokkos::DefaultExecutionSpace>()) return 1;
  return all_scalars_succeed<Kokkos::DefaultHostExecutionSpace>() ? 0 : 1;
}
