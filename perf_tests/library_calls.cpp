// Contenders for the library's main calls. scripts/compare also builds this file against older
// versions of the library.
#include "contenders.hpp"

namespace skinnyqr::perf {
namespace {

std::vector<Pass> passes_of(Method method, double n) {
  const Pass gram{8, n + 1}, solve{8, 2 * n + 1}, multiply{8, 3 * n + 1};
  if (method == Method::cholqr2) return {gram, solve};
  if (method == Method::svqb2) return {gram, multiply};
  if (method == Method::shifted_cholqr3) return {gram, solve, solve};
  return {{8, 2 * n}};
}

using Timing = decltype(Contender::run);

Timing in_float(const std::shared_ptr<Plan<float>>& plan, Method method, double scale) {
  return [=](const Problem& p) {
    const auto x = p.in_float(scale);
    Matrix<float> r(p.n(), p.n());
    Run run = timed(p.n(), [&](auto) { return factor(*plan, x, host_view(r), {method}); });
    r.for_each([&](Index i, Index j) { run.r(i, j) += r(i, j) / scale; });
    return run;
  };
}

Timing gram_in_float(const std::shared_ptr<Plan<float>>& plan, double scale) {
  return [=](const Problem& p) {
    const auto x = p.in_float(scale);
    Matrix<float> g(p.n(), p.n());
    return timed(
        p.n(), [&](auto) { return gram(*plan, x, host_view(g)); }, false);
  };
}

Timing against_basis(const std::shared_ptr<Plan<double>>& plan) {
  return [=](const Problem& p) {
    const auto basis = Kokkos::subview(p.x(), Kokkos::ALL, std::pair(0, basis_columns));
    const Dense block = p.copy(basis_columns), c("C", basis_columns, block.extent(1));
    const auto call = [&](auto r) { return orthonormalize_against(*plan, basis, block, c, r); };
    return timed(int(block.extent(1)), call, false);
  };
}

Timing in_batches(const std::shared_ptr<Plan<double>>& plan, Index batch) {
  return [=](const Problem& p) {
    return timed(p.n(), [&](auto r) {
      Accumulator<double> accumulator(*plan, p.n());
      for (Index first = 0; first < p.m(); first += batch) {
        (void)accumulator.append(
            Kokkos::subview(p.x(), std::pair(first, std::min(first + batch, p.m())), Kokkos::ALL));
      }
      return accumulator.factor(r);
    });
  };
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
  all.push_back({"tsqr_float", in_float(float_plan, Method::tsqr, 1)});
  all.push_back({"automatic_float", in_float(float_plan, Method::automatic, 1)});
  all.push_back({"tsqr_float_tiny", in_float(float_plan, Method::tsqr, 1e-21)});
  all.push_back({"automatic_float_tiny", in_float(float_plan, Method::automatic, 1e-21)});
  all.push_back({"gram_float", gram_in_float(float_plan, 1)});
  all.push_back({"gram_float_tiny", gram_in_float(float_plan, 1e-21)});
  all.push_back({"against_in_one_round", against_basis(plan), [](double n) {
                   return std::vector<Pass>{{8 * (3 - basis_columns / n), 0}};
                 }});
  // Counts only the bytes that the call is sure to move: its last round of Gram-Schmidt may not
  // read the basis.
  all.push_back({"against_in_two_rounds", against_basis(plan), [](double n) {
                   return std::vector<Pass>{{8 * (5 - 3 * basis_columns / n), 0}};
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
  all.push_back({"accumulator", in_batches(plan, 100000)});
  all.push_back({"single_rows", in_batches(plan, 1)});
  return all;
}

}  // namespace skinnyqr::perf
