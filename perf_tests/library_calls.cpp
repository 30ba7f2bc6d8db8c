#include "contenders.hpp"

namespace skinnyqr::perf {
namespace {

/// call(r) returns a Result.
template <class Call>
Run timed(int n, const Call& call, bool gives_r = true) {
  Run run{0, Matrix<double>(n, n)};
  Result result;
  run.seconds = seconds_for([&] { result = call(host_view(run.r)); });
  if (!gives_r) run.r = {0, 0};
  if (result.status != Status::ok) run.r = failed(n);
  return run;
}

std::vector<Pass> passes_of(Method method, double n) {
  const Pass gram{8, n + 1}, solve{8, 2 * n + 1}, multiply{8, 3 * n + 1};
  if (method == Method::cholqr2) return {gram, solve};
  if (method == Method::svqb2) return {gram, multiply};
  if (method == Method::shifted_cholqr3) return {gram, solve, solve};
  return {{8, 2 * n}};
}

}  // namespace

std::vector<Contender> library_calls() {
  const auto plan = std::make_shared<Plan<double>>(Space());
  const auto float_plan = std::make_shared<Plan<float>>(Space());
  std::vector<Contender> all;
  for (const Method method : {Method::automatic, Method::tsqr, Method::cholqr2, Method::svqb2,
                              Method::shifted_cholqr3, Method::sampled_cholqr}) {
    all.push_back({to_string(method),
                   [=](const Problem& p) {
                     return timed(p.n(), [&](auto r) { return factor(*plan, p.x(), r, {method}); });
                   },
                   [=](double n) { return passes_of(method, n); }});
  }
  all.push_back({"gram",
                 [=](const Problem& p) {
                   return timed(
                       p.n(), [&](auto g) { return gram(*plan, p.x(), g); }, false);
                 },
                 [](double n) {
                   return std::vector<Pass>{{8, n + 1}};
                 }});
  all.push_back({"gram_of_solve",
                 [=](const Problem& p) {
                   auto r = testing::identity<double>(p.n(), p.n());
                   return timed(
                       p.n(), [&](auto g) { return gram_of_solve(*plan, p.x(), host_view(r), g); },
                       false);
                 },
                 [](double n) {
                   return std::vector<Pass>{{8, 2 * n + 1}};
                 }});
  all.push_back(
      {"gram_of_product",
       [=](const Problem& p) {
         auto b = testing::random_matrix<double>(p.n(), p.n());
         return timed(
             p.n(), [&](auto g) { return gram_of_product(*plan, p.x(), host_view(b), g); }, false);
       },
       [](double n) {
         return std::vector<Pass>{{8, 3 * n + 1}};
       }});
  all.push_back({"tsqr_float", [=](const Problem& p) {
                   const auto x = p.in_float();
                   Matrix<float> r(p.n(), p.n());
                   Run run = timed(p.n(), [&](auto) {
                     return factor(*float_plan, x, host_view(r), {Method::tsqr});
                   });
                   run.r = testing::convert<double>(r);
                   return run;
                 }});
  all.push_back({"least_squares", [=](const Problem& p) {  // the last column is b
                   const int n = p.n() - 1;
                   const Dense solution("x", n, 1);
                   const Kokkos::View<double*, Kokkos::HostSpace> norm("norm", 1);
                   const auto columns = [&](int first, int last) {
                     return Kokkos::subview(p.x(), Kokkos::ALL, std::pair(first, last));
                   };
                   return timed(
                       n + 1,
                       [&](auto) {
                         return least_squares(*plan, columns(0, n), columns(n, n + 1), solution,
                                              norm);
                       },
                       false);
                 }});
  all.push_back({"orthonormalize", [=](const Problem& p) {
                   const Dense q = p.copy();
                   return timed(p.n(), [&](auto r) { return orthonormalize(*plan, q, r); });
                 }});
  all.push_back({"accumulator", [=](const Problem& p) {
                   return timed(p.n(), [&](auto r) {
                     constexpr Index batch = 100000;
                     Accumulator<double> accumulator(*plan, p.n());
                     for (Index first = 0; first < p.m(); first += batch) {
                       (void)accumulator.append(Kokkos::subview(
                           p.x(), std::pair(first, std::min(first + batch, p.m())), Kokkos::ALL));
                     }
                     return accumulator.factor(r);
                   });
                 }});
  return all;
}

}  // namespace skinnyqr::perf
