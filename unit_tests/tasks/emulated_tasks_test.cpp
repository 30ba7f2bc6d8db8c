// Centring, regression, the SVD, pivoting and reflectors, on emulated GPUs.
#include "testing/emulator/gpu.hpp"
#include "testing/lapack_reflectors.hpp"
#include "testing/precise_regression.hpp"
#include "testing/support.hpp"

namespace skinnyqr::testing {

using emulator::devices;
using emulator::Gpu;

template <class S>
class EmulatedTask : public ::testing::Test {};
using TwoScalars = ::testing::Types<double, std::complex<float>>;
TYPED_TEST_SUITE(EmulatedTask, TwoScalars, );

TYPED_TEST(EmulatedTask, CentresInRegistersAndInScratch) {
  using S = TypeParam;
  unsigned seed = 0;
  for (const auto& device : devices) {
    for (const Index n : {1, 7, 16, 35}) {
      Gpu<S> gpu{{device, ++seed}};
      auto x = with_large_means(random_matrix<S>(3000 / n + 3 * n, n, seed), huge_mean<S>);
      if (n == 7) x.scale_column(2, std::numeric_limits<Real<S>>::min());
      for (const Method method : {Method::tsqr, Method::cholqr2}) {
        Options options = centring(method);
        if (n == 7 && method == Method::tsqr) options.tuning = {4, 8, 12};
        Matrix<S> r(n, n), means(n, 1);
        EXPECT_EQ(impl::tasks::factor<S>(gpu.context, x.ref(false).as_const(),
                                         {r.ref(false), means.ref(false)}, options)
                      .rank,
                  n);
        EXPECT_LT(PreciselyCentred<S>(x).factor_error(r), few) << n;
        EXPECT_LT(column_error(means, PreciselyCentred<S>(x).means), 2);
      }
    }
  }
}

TYPED_TEST(EmulatedTask, FitsWithAnInterceptAndStandardErrors) {
  using S = TypeParam;
  for (const auto& device : devices) {
    Gpu<S> gpu{{device}};
    auto a = with_large_means(random_matrix<S>(1400, 5), huge_mean<S>),
         b = random_matrix<S>(1400, 1, 2);
    Matrix<Real<S>> weights(1400, 1, 2), norm(1, 1), errors(6, 1);
    for (Index i = 0; i < 1400; i += 7) weights(i, 0) = 0, a(i, 0) = not_a_number<S>;
    Matrix<S> x(6, 1);
    const Fit fit = impl::tasks::least_squares<S>(
        gpu.context, a.ref(false).as_const(), b.ref(false).as_const(),
        weights.ref(false).as_const(), {x.ref(false), norm.ref(), std::nullopt, errors.ref(false)},
        centring(Method::sampled_cholqr));
    const PreciseFit<S> expected(a, b, true, 1200,
                                 {weights.entries.begin(), weights.entries.end()});
    EXPECT_EQ(fit.degrees_of_freedom, 1194);
    EXPECT_LT(relative_error(errors, expected.errors), few * eps<S>);
    EXPECT_LT(distance(x.block(1, 0, 5, 1), expected.x.block(1, 0, 5, 1)), few * eps<S>);
  }
}

TYPED_TEST(EmulatedTask, WritesPrincipalComponents) {
  using S = TypeParam;
  for (const auto& device : devices) {
    Gpu<S> gpu{{device}};
    auto x = with_large_means(random_matrix<S>(400, 6), huge_mean<S>);
    Matrix<S> u(400, 2), v(6, 6);
    Matrix<Real<S>> sigma(6, 1);
    EXPECT_EQ(impl::tasks::svd<S>(gpu.context, x.ref(false).as_const(),
                                  {sigma.ref(), v.ref(), u.ref(false)}, centring())
                  .rank,
              6);
    for (Index j = 0; j < 2; ++j) u.scale_column(j, sigma(j, 0));
    EXPECT_LT(
        column_error(u, product(convert<S>(PreciselyCentred<S>(x).rows), v.block(0, 0, 6, 2))),
        few);
  }
}

TYPED_TEST(EmulatedTask, WritesAPivotedQ) {
  using S = TypeParam;
  for (const auto& device : devices) {
    Gpu<S> gpu{{device}};
    Matrix<S> r(6, 6);
    const auto x = columns_in_order(random_matrix<S>(400, 5), {0, 1, 0, 2, 3, 4});
    auto q = x;
    std::vector<int> order(6);
    EXPECT_EQ(
        impl::tasks::orthonormalize<S>(
            gpu.context, "test",
            {nullptr, 0, q.ref(false), {}, r.ref(false), {}, {{order.data(), 6, 1, 1, 6, false}}},
            {})
            .rank,
        5);
    EXPECT_EQ(order[5], 2);
    EXPECT_LT(orthogonality_error(q), few);
    EXPECT_LT(residual_error(columns_in_order(x, order), q, r), few);
  }
}

TYPED_TEST(EmulatedTask, WritesAndAppliesReflectors) {
  using S = TypeParam;
  for (const auto& device : devices) {
    for (const auto& [n, p] : {std::pair<Index, Index>(3, 70), {20, 5}}) {
      Gpu<S> gpu{{device, unsigned(n)}};
      const auto x = with_condition<S>(200, n, 1e3), c = random_matrix<S>(200, p, 2);
      Matrix<S> a = x, tau(n, 1), found = c;
      EXPECT_EQ(impl::tasks::householder<S>(gpu.context, a.ref(false), tau.ref(false), {}).rank, n);
      EXPECT_LT(householder_error(x, a, tau), few);
      EXPECT_EQ(impl::tasks::apply_q<S>(gpu.context, a.ref(false).as_const(),
                                        tau.ref(false).as_const(), found.ref(false), Apply::q, {})
                    .status,
                Status::ok);
      EXPECT_LT(column_error(found, Reflectors::stored(a, tau).times(c, Apply::q)), few);
    }
  }
}

TEST(EmulatedTaskInDouble, PivotingAndCentringReadXOnce) {
  auto x = with_large_means(random_matrix<double>(4000, 6), 1e9);
  const auto bytes_read = [&](bool pivoted, const Options& options) {
    Gpu<double> gpu{{emulator::h100}};
    gpu.traffic.begin = reinterpret_cast<std::uintptr_t>(x.entries.data());
    gpu.traffic.end = gpu.traffic.begin + x.entries.size() * sizeof(double);
    Matrix<double> r(6, 6);
    std::vector<int> order(6);
    impl::FactorOutputs<double> outputs{r.ref()};
    if (pivoted) outputs.permutation = {order.data(), 6, 1, 1, 6};
    EXPECT_EQ(
        impl::tasks::factor<double>(gpu.context, x.ref(false).as_const(), outputs, options).rank,
        6);
    return std::size_t(gpu.traffic.used_bytes);
  };
  EXPECT_EQ(bytes_read(true, {}), x.entries.size() * sizeof(double));
  EXPECT_EQ(bytes_read(true, centring()), x.entries.size() * sizeof(double));
}

}  // namespace skinnyqr::testing
