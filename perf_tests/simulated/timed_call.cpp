// Makes one public call at each of some heights, for the simulator to count its cycles.
// Usage: timed_call time|plan CALL SCALAR LAYOUT COLUMNS ROWS...
#include <map>

#include "errors.hpp"

namespace skinnyqr::simulated {

Transform transform_of(const std::string& call) {
  return call == "solve"     ? Transform::solve
         : call == "product" ? Transform::product
                             : Transform::none;
}

template <class S>
double error_of(const std::string& call, Layout layout, Index m, Index n) {
  const std::map<std::string, Method> methods{{"tsqr", Method::tsqr},
                                              {"cholqr2", Method::cholqr2},
                                              {"svqb2", Method::svqb2},
                                              {"sampled", Method::sampled_cholqr}};
  // At this condition the sampled method needs its solve.
  if (methods.count(call) != 0)
    return error_of_factor(with_condition<S>(m, n, 30), layout, {methods.at(call)});
  const auto x = random_matrix<S>(m, n);
  if (call == "fit" || call == "weighted") return error_of_fit(x, layout, call == "weighted");
  return error_of_gram(x, layout, transform_of(call));
}

/// The shim runs no kernel that would read X, so X needs no memory.
template <class S>
void plan(const std::string& call, Index m, Index n) {
  const Staged<S> corner(1, 1);
  const Kokkos::View<typename Staged<S>::Value**, Kokkos::LayoutLeft> x(corner.view().data(), m, n);
  Matrix<S> a = small_operand<S>(n, false), result(n, n);
  const auto body = [&] {
    (void)(call == "tsqr" ? factor(Space(), x, on_host(result), {Method::tsqr})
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
