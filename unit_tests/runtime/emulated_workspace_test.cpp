// Workspace on devices of every size, and when memory runs out.
#include "runtime/transfers.hpp"
#include "testing/emulator/factor_error.hpp"

namespace skinnyqr::testing {

TEST(EmulatedWorkspace, IsAFewTrianglesAtTheMostColumnsOnOneMultiprocessor) {
  Gpu<double> gpu{{emulator::with_multiprocessors(emulator::intel_max, 1)}};
  emulated_factor(gpu, random_matrix<double>(3, max_columns));
  // Room for the results of as many teams as a launch may have would take 60 n x n matrices.
  EXPECT_LT(gpu.requests.allocated_bytes, 16 * sizeof(double) * max_columns * max_columns);
}

TEST(EmulatedWorkspace, MayGrowBetweenTheMatricesThatAWideCholqrFetches) {
  Gpu<double> gpu{{emulator::h100}};
  EXPECT_LT(emulated_error(gpu, random_matrix<double>(300, 144), Method::cholqr2), few);
}

TEST(EmulatedWorkspace, ServesAWeightedBatchOnAnyNumberOfMultiprocessors) {
  for (const auto& [multiprocessors, m, n] :
       std::vector<std::array<int, 3>>{{38, 320000, 2}, {132, 500000, 1}}) {
    for (const auto& device : {emulator::h100, emulator::mi300x}) {
      const auto gpu = std::make_shared<Gpu<float>>(
          emulator::Settings{emulator::with_multiprocessors(device, multiprocessors)});
      impl::tasks::Accumulator<float> rows({gpu, &gpu->context}, n, {});
      Matrix<float> x(m, n, 1), weights(m, 1, 4), r(n, n);
      const auto batch = x.ref(false).as_const();
      ASSERT_EQ(rows.append(batch.columns(0, 0), batch, weights.ref(false).as_const(), {}).status,
                Status::ok);
      ASSERT_EQ(rows.factor({r.ref()}, {}).rank, 1);
      EXPECT_NEAR(r(0, 0) / std::sqrt(4.0 * m), 1, few * eps<float>);
      EXPECT_EQ(rows.effective_rows(), m);
    }
  }
}

/// Makes a call's first allocation fail, then its second, and so on until the call succeeds. Each
/// failure must leave X unchanged.
template <class Call>
void expect_x_to_survive_any_lack_of_memory(const Matrix<double>& input, const Call& call) {
  for (int failing = 0;; ++failing) {
    Gpu<double> gpu{{emulator::h100}};
    gpu.requests.failing_allocation = failing;
    auto x = input;
    try {
      EXPECT_EQ(call(gpu.context, x.ref(false)).status, Status::ok);
      EXPECT_GT(failing, 1);
      return;
    } catch (const std::bad_alloc&) {
      EXPECT_TRUE(x.entries == input.entries) << "allocation " << failing;
    }
  }
}

TEST(EmulatedWorkspace, RunsOutOnlyBeforeXIsWritten) {
  namespace tasks = impl::tasks;
  // At this width, only the calls that write X reserve their workspace in advance.
  constexpr Index m = 240, n = 130;
  auto x = with_condition<double>(m, n, 1e12), v = identity<double>(m, 70);
  x.scale_column(3, 0);
  Matrix<double> r(n, n), c(70, n), tau(n, 1);
  std::vector<int> order(n);
  const auto basis = v.ref(false).as_const();
  expect_x_to_survive_any_lack_of_memory(x, [&](auto& context, auto q) {
    return tasks::orthonormalize<double>(context, "test",
                                         {&basis, 1, q, c.ref(false), r.ref(false), {}}, {});
  });
  expect_x_to_survive_any_lack_of_memory(x, [&](auto& context, auto q) {
    return tasks::orthonormalize<double>(
        context, "test", {nullptr, 0, q, {}, r.ref(false), {}, {{order.data(), n, 1, 1, n}}}, {});
  });
  auto reflectors = x;
  expect_x_to_survive_any_lack_of_memory(x, [&](auto& context, auto q) {
    const Result result = tasks::householder<double>(context, q, tau.ref(false), {});
    std::copy_n(q.data, m * n, reflectors.entries.data());
    return result;
  });
  expect_x_to_survive_any_lack_of_memory(x, [&](auto& context, auto q) {
    return tasks::apply_q<double>(context, reflectors.ref(false).as_const(),
                                  tau.ref(false).as_const(), q, Apply::q, {});
  });
}

TEST(EmulatedWorkspace, CopiesBetweenDeviceMatricesWithoutTheHost) {
  Gpu<double> gpu{{emulator::h100}};
  const impl::Workspace<double> workspace(gpu.context);
  auto from = random_matrix<double>(3, 2);
  Matrix<double> to(3, 2);
  impl::Transfers<double>(workspace).copy(to.ref(false), from.ref(false).as_const());
  EXPECT_EQ(to.entries, from.entries);
  EXPECT_EQ(gpu.requests.trips, 0);
}

}  // namespace skinnyqr::testing
