// Makes one public call at each of some heights, for the simulator to count its cycles.
// Usage: timed_call time|plan CALL SCALAR LAYOUT COLUMNS ROWS...
// The call krylovK is orthonormalize_against, with a basis of K columns and a kept plan.
#include <map>

#include "errors.hpp"
#include "testing/krylov_block.hpp"

namespace skinnyqr::simulated {

Transform transform_of(const std::string& call) {
  return call == "solve"     ? Transform::solve
         : call == "product" ? Transform::product
                             : Transform::none;
}

/// Returns K for the call krylovK, and 0 for any other call.
Index basis_of(const std::string& call) {
  const std::string name = "krylov";
  return call.rfind(name, 0) == 0 ? std::stol(call.substr(name.size())) : 0;
}

template <class S>
double error_of_krylov_step(Layout layout, Index m, Index k, Index n) {
  const KrylovBlock<S> block(m, k, n);
  const Staged<S> v(block.v, layout), x(block.x, layout);
  Matrix<S> c(k, n), r(n, n);
  const Plan<S> plan{Space()};
  if (!succeeds(
          [&] { return orthonormalize_against(plan, v.view(), x.view(), on_host(c), on_host(r)); }))
    return failed;
  return column_error(x.read(), block.q);
}

template <class S>
double error_of(const std::string& call, Layout layout, Index m, Index n) {
  if (const Index k = basis_of(call); k > 0) return error_of_krylov_step<S>(layout, m, k, n);
  const std::map<std::string, Method> methods{{"tsqr", Method::tsqr},
                                              {"cholqr2", Method::cholqr2},
                                              {"svqb2", Method::svqb2},
                                              {"sampled", Method::sampled_cholqr}};
  // At this condition number, sampled_cholqr needs its triangular solve.
  if (methods.count(call) != 0)
    return error_of_factor(with_condition<S>(m, n, 30), layout, {methods.at(call)});
  const auto x = random_matrix<S>(m, n);
  if (call == "fit" || call == "weighted") return error_of_fit(x, layout, call == "weighted");
  return error_of_gram(x, layout, transform_of(call));
}

/// Makes the call only to show what it launches. runtime_shim.cpp then runs no kernel that would
/// read X, so X needs no memory.
template <class S>
void plan(const std::string& call, Index m, Index n) {
  const Staged<S> corner(1, 1);
  const Index k = basis_of(call);
  const Kokkos::View<typename Staged<S>::Value**, Kokkos::LayoutLeft> x(corner.view().data(), m, n),
      v(x.data() + m * n, m, k);
  Matrix<S> a = small_operand<S>(n, false), c(k, n), result(n, n);
  const auto body = [&] {
    (void)(k > 0            ? orthonormalize_against(Space(), v, x, on_host(c), on_host(result))
           : call == "tsqr" ? factor(Space(), x, on_host(result), {Method::tsqr})
                            : call_gram(transform_of(call), x, a, result));
  };
  marked_call(body, x.data());
}

}  // namespace skinnyqr::simulated

int main(int argc, char** argv) {
  using namespace skinnyqr::simulated;
  const Kokkos::ScopeGuard kokkos(argc, argv);
  const std::vector<std::string> words(argv + 1, argv + argc);
  const std::map<std::string, Layout> layouts{
      {"left", Layout::left}, {"right", Layout::right}, {"padded", Layout::padded}};
  Verdicts verdicts;
  with_scalar(words.at(2), [&](auto scalar) {
    using S = decltype(scalar);
    const Index n = std::stol(words.at(4));
    for (std::size_t k = 5; k < words.size(); ++k) {
      const Index m = std::stol(words[k]);
      if (words[0] == "plan") {
        plan<S>(words[1], m, n);
      } else {
        verdicts.expect_below(error_of<S>(words[1], layouts.at(words[3]), m, n), few, words[k]);
      }
    }
  });
  return verdicts.exit_code();
}
