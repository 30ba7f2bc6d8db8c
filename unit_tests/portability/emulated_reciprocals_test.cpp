// The GPU code's 1 / x and 1 / sqrt(x), against long double. They run on the CPU here, and start
// from estimates as rough as any GPU's.
#include "portability/reciprocals.hpp"

#include "kernels/reflector.hpp"
#include "testing/support.hpp"

namespace skinnyqr::testing {
namespace {

/// The largest relative error and the sum of the signed errors, in eps. The sum reveals a bias,
/// whose effect would grow with the number of tiles.
struct Errors {
  double worst = 0, sum = 0;

  template <class Real>
  void add(Real found, long double exact) {
    const auto error = double(found / exact - 1) / eps<Real>;
    keep_worst(worst, std::abs(error));
    sum += error;
  }
};

template <class Real>
void expect_full_precision() {
  using Limits = std::numeric_limits<Real>;
  constexpr int count = 100000;
  std::mt19937 engine(1);
  std::uniform_real_distribution<Real> mantissa(1, 1.999);
  std::uniform_int_distribution<int> exponent(Limits::min_exponent + 9, Limits::max_exponent - 1);
  std::array<Errors, 3> errors;
  for (int k = 0; k < count; ++k) {
    const Real x = std::ldexp(mantissa(engine), exponent(engine));
    const auto roots = impl::roots_if(true, x);
    const long double root = std::sqrt(static_cast<long double>(x));
    errors[0].add(roots.root, root);
    errors[1].add(roots.reciprocal, 1 / root);
    errors[2].add(impl::reciprocal_if(true, roots.root, roots.rough_root), 1.0L / roots.root);
  }
  for (const Errors& found : errors) {
    EXPECT_LT(found.worst, 0.8);
    EXPECT_LT(std::abs(found.sum / count), 0.01);
  }
}

}  // namespace

TEST(Reciprocals, AreAccurateAndUnbiasedOverTheExponentRange) {
  expect_full_precision<float>();
  expect_full_precision<double>();
}

TEST(Reciprocals, GiveTheReflectorOfASingleEntryItsExactMagnitude) {
  using Reflector = impl::Reflector<impl::GpuPacks<float>>;
  int inexact = 0;
  for (int k = 0; k < 1 << 23; ++k) {  // every mantissa
    const float x = 1 + float(k) * 0x1p-23F, square = x * x;
    inexact += Reflector::from_estimates(0, square).new_diagonal(0, square) != x ? 1 : 0;
  }
  EXPECT_EQ(inexact, 0);
}

TEST(Reciprocals, AreZeroIfNotWanted) {
  for (const double x : {0.0, 1e-320, 1.0}) {
    EXPECT_EQ(impl::reciprocal_if(false, x, x), 0);
    EXPECT_EQ(impl::roots_if(false, x).root, 0);
    EXPECT_EQ(impl::roots_if(false, x).reciprocal, 0);
  }
}

TEST(Reciprocals, DoNotHideAnOverflow) {
  for (const double x : {std::numeric_limits<double>::infinity(), not_a_number<double>})
    EXPECT_FALSE(std::isfinite(impl::roots_if(true, x).root));
}

}  // namespace skinnyqr::testing
