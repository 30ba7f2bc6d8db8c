// Contenders for the products with a wide matrix, with the BLAS's dgemm to compare them with, and
// for the variants of orthonormalize_against.
#include "contenders.hpp"

namespace skinnyqr::perf {
namespace {

template <class Call>
Run time_alone(const Call& call) {
  return timed(
      1, [&](auto /*r*/) { return call(); }, false);
}

Dense ones(Index rows, Index cols) {
  Dense a("ones", rows, cols);
  Kokkos::deep_copy(a, 1.0);
  return a;
}

/// Y = X B or C = X^T Y, on the host.
Run by_dgemm(const Problem& p, int width, bool transposed) {
  const int m = int(p.m()), k = p.n();
  Matrix<double> x(m, k), y(m, width, 1), small(k, width, 1);
  p.copy_to_host(x.entries.data());
  const double one = 1, zero = 0;
  return {seconds_for([&] {
    if (transposed) {
      dgemm_("T", "N", &k, &width, &m, &one, x.entries.data(), &m, y.entries.data(), &m, &zero,
             small.entries.data(), &k, 1, 1);
    } else {
      dgemm_("N", "N", &m, &width, &k, &one, x.entries.data(), &m, small.entries.data(), &k, &zero,
             y.entries.data(), &m, 1, 1);
    }
  })};
}

void add_products(std::vector<Contender>& all, const std::shared_ptr<Plan<double>>& plan,
                  int width) {
  const std::string by = "_by_" + std::to_string(width);
  const auto moving_y = [width](int times) {
    return [=](double k) { return std::vector<Pass>{{8 * (1 + times * width / k), 2.0 * width}}; };
  };
  const auto add = [&](const std::string& name, int moves_of_y, auto call) {
    const auto run = [=](const Problem& p) {
      const Dense y = ones(p.m(), width), small = ones(p.n(), width);
      return time_alone([&] { return call(*plan, p.x(), small, y); });
    };
    all.push_back({name + by, run, moving_y(moves_of_y)});
  };
  add("multiply", 1, [](auto&... arguments) { return multiply(arguments...); });
  add("multiply_add", 2, [](auto&... arguments) { return multiply_add(arguments...); });
  add("inner_products", 1,
      [](auto& where, auto& x, auto& c, auto& y) { return inner_products(where, x, y, c); });
  all.push_back({"dgemm_nn" + by, [=](const Problem& p) { return by_dgemm(p, width, false); }});
  all.push_back({"dgemm_tn" + by, [=](const Problem& p) { return by_dgemm(p, width, true); }});
}

/// Makes a contender that times call(V, X, C, R, storage for M X). V is the problem's first
/// basis_columns columns, and X is a copy of the rest.
template <class Call>
Contender on_basis(const char* name, const Call& call) {
  return {name, [=](const Problem& p) {
            const auto basis = Kokkos::subview(p.x(), Kokkos::ALL, std::pair(0, basis_columns));
            const Dense block = p.copy(basis_columns), c("C", basis_columns, block.extent(1));
            const Dense image = ones(p.m(), Index(block.extent(1)));
            return timed(
                int(block.extent(1)), [&](auto r) { return call(basis, block, c, r, image); },
                false);
          }};
}

}  // namespace

std::vector<Contender> basis_calls() {
  const auto plan = std::make_shared<Plan<double>>(Space());
  std::vector<Contender> all;
  for (const int width : {1, 4, 8, 16}) add_products(all, plan, width);
  all.push_back(on_basis("project", [=](auto v, auto x, auto c, auto /*r*/, auto /*image*/) {
    return project(*plan, v, x, c);
  }));
  all.push_back(on_basis("against_pivoted", [=](auto v, auto x, auto c, auto r, auto /*image*/) {
    const Kokkos::View<int*, Kokkos::HostSpace> order("permutation", x.extent(1));
    return orthonormalize_against(*plan, v, x, c, r, order);
  }));
  // M is the identity, so its cost is one copy.
  all.push_back(
      on_basis("against_in_inner_product", [=](auto v, auto x, auto c, auto r, auto image) {
        const auto copy = [](const Dense& from, const Dense& to) { Kokkos::deep_copy(to, from); };
        return orthonormalize_against(*plan, v, x, c, r, {}, InnerProduct{copy, image});
      }));
  return all;
}

}  // namespace skinnyqr::perf
