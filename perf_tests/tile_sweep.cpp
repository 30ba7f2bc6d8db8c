// Contenders for the shapes that a kernel could have in place of its default. On the host these
// vary the tile's depth (its rows, in SIMD vectors), and on a GPU its layout in registers.
#include "contenders.hpp"
#include "portability/kokkos.hpp"
#include "runtime/context.hpp"
#include "testing/register_tunings.hpp"

namespace skinnyqr::perf {
namespace {

using SharedPlan = std::shared_ptr<Plan<double>>;

std::vector<Variant> host_depths(const SharedPlan& plan) {
  std::vector<Variant> all;
  for (const int depth : {12, 24, 48, 96, 192}) {
    const auto run = [=](const Problem& p) {
      const Options options{Method::tsqr, -1, 0, {0, 0, depth}};
      return timed(p.n(), [&](auto r) { return factor(*plan, p.x(), r, options); });
    };
    all.push_back({{"tsqr_0x0x" + std::to_string(depth), run}, "tsqr"});
  }
  return all;
}

Run call_kernel(const std::string& kernel, const Plan<double>& plan, const Problem& p) {
  auto identity = testing::identity<double>(p.n(), p.n());
  const auto call = [&](auto result) {
    if (kernel == "tsqr") return factor(plan, p.x(), result, {Method::tsqr});
    if (kernel == "gram") return gram(plan, p.x(), result);
    return gram_of_solve(plan, p.x(), host_view(identity), result);
  };
  return timed(p.n(), call, kernel == "tsqr");
}

std::vector<Variant> register_shapes(const SharedPlan& plan, int n) {
  const auto context = impl::Place<Plan<double>>::context<double>(*plan);
  std::vector<Variant> all;
  for (const std::string kernel : {"tsqr", "gram", "gram_of_solve"}) {
    const impl::RegisterNeeds needs{n, sizeof(double), sizeof(double),
                                    kernel == "gram_of_solve" ? n : 0, true};
    const auto shape_for = kernel == "tsqr" ? impl::tsqr_in_registers : impl::gram_in_registers;
    for (const auto& tuning : testing::register_tunings(context->limits, needs, shape_for)) {
      const std::string name = kernel + "_" + std::to_string(tuning.threads) + "x" +
                               std::to_string(tuning.column_lanes) + "x" +
                               std::to_string(tuning.triangles);
      const auto run = [=](const Problem& p) {
        context->register_tuning = tuning;
        return call_kernel(kernel, *plan, p);
      };
      all.push_back({{name, run}, kernel});
    }
  }
  return all;
}

}  // namespace

std::vector<Variant> tile_variants(int n) {
  const auto plan = std::make_shared<Plan<double>>(Space());
  return impl::is_host_space<Space> ? host_depths(plan) : register_shapes(plan, n);
}

}  // namespace skinnyqr::perf
