// Contenders for pivoting, the Householder form, regression, the SVD, forgetting and the C
// interface.
#include "contenders.hpp"

#ifdef SKINNYQR_HAVE_C
#include <skinnyqr/skinnyqr.h>
#endif

namespace skinnyqr::perf {
namespace {

template <class T>
using OnHost = Kokkos::View<T, Kokkos::HostSpace>;

template <class View>
auto columns(const View& x, int first, int last) {
  return Kokkos::subview(x, Kokkos::ALL, std::pair(first, last));
}

/// Times a call that returns no factor of X itself.
template <class Call>
Run time_of(const Call& call) {
  return timed(
      1, [&](auto /*r*/) { return Result(call()); }, false);
}

template <bool Quick>
Run leading_half_of_svd(const Plan<double>& plan, const Problem& p) {
  const Dense v("V", p.n(), p.n() / 2);
  const OnHost<double*> sigma("sigma", p.n());
  Options options;
  options.quick_svd = Quick;
  return time_of([&] { return svd(plan, p.x(), sigma, v, options); });
}

Run pivoted_factor(const Plan<double>& plan, const Problem& p) {
  const OnHost<int*> permutation("permutation", p.n());
  return timed(
      p.n(), [&](auto r) { return factor_pivoted(plan, p.x(), r, permutation); }, false);
}

Run pivoted_q(const Plan<double>& plan, const Problem& p) {
  const OnHost<int*> permutation("permutation", p.n());
  const Dense q = p.copy();
  return timed(
      p.n(), [&](auto r) { return orthonormalize(plan, q, r, permutation); }, false);
}

Run householder_form(const Plan<double>& plan, const Problem& p) {
  const OnHost<double*> tau("tau", p.n());
  const Dense a = p.copy();
  Run run = time_of([&] { return householder(plan, a, tau); });
  if (run.r.rows == 0) run.r = upper_triangle(a);
  return run;
}

/// The reflectors of X's left half, applied to its right half.
Run trailing_update(const Plan<double>& plan, const Problem& p) {
  const int k = p.n() / 2;
  const OnHost<double*> tau("tau", k);
  const Dense a = p.copy();
  if (householder(plan, columns(a, 0, k), tau).status != Status::ok) return {0, failed(p.n())};
  return time_of([&] { return apply_q(plan, a, tau, columns(a, k, p.n()), Apply::adjoint); });
}

/// The last column is b.
Run regression(const Plan<double>& plan, const Problem& p) {
  const int n = p.n() - 1;
  const OnHost<double**> solution("x", n + 1, 1), errors("errors", n + 1, 1);
  const OnHost<double*> norm("norm", 1);
  Options options;
  options.intercept = true;
  return time_of([&] {
    return least_squares(plan, columns(p.x(), 0, n), columns(p.x(), n, n + 1), solution, norm,
                         options, None{}, None{}, errors);
  });
}

/// The last column is b, and the first two are made equal.
Run basic_solution(const Plan<double>& plan, const Problem& p) {
  const int n = p.n() - 1;
  const OnHost<double**> solution("x", n, 1);
  const OnHost<double*> norm("norm", 1);
  const Dense a = p.copy();
  Kokkos::deep_copy(columns(a, 1, 2), columns(a, 0, 1));
  Options options;
  options.basic_solution = true;
  return time_of([&] {
    return least_squares(plan, columns(a, 0, n), columns(a, n, n + 1), solution, norm, options);
  });
}

Run principal_components(const Plan<double>& plan, const Problem& p) {
  const OnHost<double*> sigma("sigma", p.n());
  Options options;
  options.intercept = true;
  return timed(
      p.n(), [&](auto v) { return svd(plan, p.x(), sigma, v, options); }, false);
}

Run forgetting_rows(const Plan<double>& plan, const Problem& p) {
  const auto call = [&](auto r) {
    Accumulator<double> rows(plan, p.n());
    for (Index i = 0; i < p.m(); ++i) {
      rows.forget(forgetting);
      (void)rows.append(Kokkos::subview(p.x(), std::pair(i, i + 1), Kokkos::ALL));
    }
    return rows.factor(r);
  };
  return timed(p.n(), call, false);
}

#ifdef SKINNYQR_HAVE_C
Run from_c(skinnyqr_plan* plan, const Problem& p) {
  Matrix<double> x(p.m(), p.n());
  p.copy_to_host(x.entries.data());
  skinnyqr_options options = SKINNYQR_DEFAULT_OPTIONS;
  options.plan = plan;
  return timed(p.n(), [&](auto r) {
    const int code =
        skinnyqr_dfactor_ex(SKINNYQR_COL_MAJOR, x.rows, x.cols, x.entries.data(), x.rows, r.data(),
                            x.cols, nullptr, nullptr, &options, nullptr, nullptr);
    return Result{code == SKINNYQR_OK ? Status::ok : Status::breakdown};
  });
}
#endif

}  // namespace

std::vector<Contender> library_tasks() {
  const auto plan = std::make_shared<Plan<double>>(Space());
  std::vector<Contender> all;
  const auto add = [&](const char* name, Run (*task)(const Plan<double>&, const Problem&)) {
    all.push_back({name, [=](const Problem& p) { return task(*plan, p); }});
  };
  add("factor_pivoted", pivoted_factor);
  add("orthonormalize_pivoted", pivoted_q);
  add("householder_form", householder_form);
  add("apply_q", trailing_update);
  add("regression", regression);
  add("basic_solution", basic_solution);
  add("pca", principal_components);
  add("svd", leading_half_of_svd<false>);
  add("quick_svd", leading_half_of_svd<true>);
  add("forgetting_rows", forgetting_rows);
#ifdef SKINNYQR_HAVE_C
  skinnyqr_plan* made = nullptr;
  if (skinnyqr_plan_create(&made, nullptr) != SKINNYQR_OK) throw std::bad_alloc();
  const std::shared_ptr<skinnyqr_plan> c_plan(made, skinnyqr_plan_destroy);
  all.push_back({"c_with_plan", [=](const Problem& p) { return from_c(c_plan.get(), p); }});
  all.push_back({"c_without_plan", [](const Problem& p) { return from_c(nullptr, p); }});
#endif
  return all;
}

}  // namespace skinnyqr::perf
