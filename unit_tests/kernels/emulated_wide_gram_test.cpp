// The GPU Gram kernels that work in blocks of 16 columns, emulated: the kernel for AMD's matrix
// cores, and CUDA's for more than 64 columns.
#include "testing/emulator/factor_error.hpp"
#include "testing/structured.hpp"

namespace skinnyqr::testing {
namespace {

namespace tasks = impl::tasks;

template <class S>
double gram_error(const Matrix<S>& g, const Matrix<S>& of) {
  return scaled_distance(convert<Wide<S>>(g), inner_products(of, of)) / eps<S>;
}

}  // namespace

template <class S>
class WideGram : public ::testing::Test {};
using RealScalars = ::testing::Types<float, double>;
TYPED_TEST_SUITE(WideGram, RealScalars, );

TYPED_TEST(WideGram, MatchesLongDoubleWithAnyPadding) {
  using S = TypeParam;
  for (const auto& device : {emulator::mi300x, emulator::h100_before_kokkos_5}) {
    for (const Index n : {9, 16, 19, 46, 64, 65, 67, 80, 81, 97, 128}) {
      if (n <= 64 && device.hardware != impl::Hardware::cdna) continue;
      SCOPED_TRACE(::testing::Message() << "hardware " << int(device.hardware) << ", n " << n);
      Gpu<S> gpu{{emulator::with_multiprocessors(device, 1), unsigned(n)}};
      auto y = random_matrix<S>(n <= 64 ? 530 : 140, n, n);
      auto r = convert<S>(factor_of(random_matrix<S>(8 * n, n)).r);
      auto x = product(y, r);
      Matrix<S> g(n, n);
      ASSERT_EQ(tasks::gram_of_solve<S>(gpu.context, x.ref(false).as_const(), r.ref().as_const(),
                                        g.ref(), {})
                    .status,
                Status::ok);
      EXPECT_LT(gram_error(g, y), few);
      // B is narrower than X, or wider.
      auto b = random_matrix<S>(n, n % 2 == 0 ? n / 3 : std::min<Index>(n + 40, 128));
      g = Matrix<S>(b.cols, b.cols);
      ASSERT_EQ(tasks::gram_of_product<S>(gpu.context, y.ref(false).as_const(), b.ref().as_const(),
                                          g.ref(), {})
                    .status,
                Status::ok);
      EXPECT_LT(gram_error(g, product(y, b)), few);
    }
  }
}

// A solve by the inverses of R's diagonal blocks would leave a residual that grows with their
// condition.
TYPED_TEST(WideGram, StoresAGoodQForABasisOfFunctions) {
  using S = TypeParam;
  for (const auto& device : {emulator::mi300x, emulator::h100}) {
    for (const Index n : {21, 70}) {
      Gpu<S> gpu{{device}};
      const double width = by_precision<S>(1.3, 2.0) / double(n);
      const auto x = basis_matrix<S>(Basis::gaussian, evenly_spaced(300), n, width);
      Matrix<S> q = x, r(n, n);
      const Result result = tasks::orthonormalize<S>(
          gpu.context, "test", {nullptr, 0, q.ref(false), {}, r.ref(), {}}, {});
      EXPECT_EQ(result.rank, n);
      EXPECT_LT(orthogonality_error(q), few) << n;
      EXPECT_LT(residual_error(x, q, r), few) << n;
    }
  }
}

// A tile's padding columns are copies of the first column, but do not get its scale. Here the
// weights make them overflow.
TYPED_TEST(WideGram, IgnoresPaddingThatOverflows) {
  using S = TypeParam;
  const Index m = 100, n = 13;
  const S huge = std::numeric_limits<S>::max() / 8;
  Gpu<S> gpu{{emulator::mi300x}};
  auto a = random_matrix<S>(m, n);
  const auto expected = random_matrix<S>(n, 1, 2);
  auto b = product(a, expected);
  a.scale_column(0, huge);
  Matrix<S> weights(m, 1, 4096), x(n, 1), norm(1, 1);
  const Result result = tasks::least_squares<S>(
      gpu.context, a.ref(false).as_const(), b.ref(false).as_const(), weights.ref(false).as_const(),
      {x.ref(), norm.ref(), std::nullopt}, {Method::cholqr2});
  ASSERT_EQ(result.status, Status::ok);
  x(0, 0) *= huge;
  EXPECT_LT(distance(x, expected) / eps<S>, 4 * few);
}

// Every tile adds the same sums, so their rounding errors do not cancel.
TYPED_TEST(WideGram, SumsALongConstantColumnAccurately) {
  using S = TypeParam;
  Gpu<S> gpu{{emulator::with_multiprocessors(emulator::mi300x, 1)}};
  Matrix<S> x(Index(256) * 256, 9), g(9, 9);
  x.for_each([&](Index i, Index j) { x(i, j) = S(0.1) * S(j + 1); });
  ASSERT_EQ(tasks::gram<S>(gpu.context, x.ref(false).as_const(), g.ref(), {}).status, Status::ok);
  EXPECT_LT(gram_error(g, x), few);
}

}  // namespace skinnyqr::testing
