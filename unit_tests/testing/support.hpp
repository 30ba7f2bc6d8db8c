// The header that most tests start from. It offers the typed suites, the usual tolerance, and
// helpers that call factor or expect an exception. It also includes Matrix (matrix.hpp), Staged
// (staged.hpp) and the error measures (reference.hpp).
#pragma once

#include <gtest/gtest.h>

#include <cstdlib>

#include "testing/reference.hpp"
#include "testing/staged.hpp"

namespace skinnyqr::testing {

#ifdef SKINNYQR_SAMPLE_SCALARS  // covers both precisions, and both real and complex
using Scalars = ::testing::Types<double, std::complex<float>>;
#else
using Scalars = ::testing::Types<float, double, std::complex<float>, std::complex<double>>;
#endif

// NOLINTBEGIN(bugprone-macro-parentheses): the argument names a class.
#define SKINNYQR_SUITE_FOR_EACH_SCALAR(Name) \
  template <class S>                         \
  class Name : public ::testing::Test {};    \
  TYPED_TEST_SUITE(Name, Scalars, )
// NOLINTEND(bugprone-macro-parentheses)

/// The usual tolerance in units of eps: the "small multiple of eps" that the manual promises.
inline constexpr double few = 32;

inline constexpr std::array all_methods{Method::automatic,       Method::tsqr,
                                        Method::cholqr2,         Method::svqb2,
                                        Method::shifted_cholqr3, Method::sampled_cholqr};

/// Returns `rows`, raised if necessary so that sampled_cholqr has enough for n columns. With fewer
/// rows, that method would fall back to TSQR.
inline Index rows_for(Method method, Index n, Index rows) {
  return method == Method::sampled_cholqr ? std::max(rows, 64 * n + 256) : rows;
}

/// Checks that the call ran `method`, unless that is Method::automatic.
inline void expect_method(const Result& result, Method method) {
  if (method == Method::automatic) return;
  EXPECT_STREQ(to_string(result.method), to_string(method));
}

/// The number of seeds for a randomized test: `usual`, times the environment variable
/// SKINNYQR_TRIALS if that is set.
inline unsigned trials(unsigned usual) {
  const char* factor = std::getenv("SKINNYQR_TRIALS");
  return factor == nullptr ? usual : usual * std::stoul(factor);
}

/// A number that differs between single and double precision.
template <class S, class T>
constexpr T by_precision(T in_float, T in_double) {
  return sizeof(Real<S>) == sizeof(float) ? in_float : in_double;
}

inline Options centring(Method method = Method::automatic) {
  Options options{method};
  options.intercept = true;
  return options;
}

/// A mean so large that entries with a spread of 1 keep only two or three digits of that spread.
template <class S>
inline constexpr double huge_mean = by_precision<S>(1e5, 1e13);

/// A 4 x 2 example, and its exact R.
inline Matrix<double> a4() { return Matrix<double>::by_rows({{1, 1}, {1, 2}, {1, 3}, {1, 4}}); }
inline Matrix<double> r4() { return Matrix<double>::by_rows({{2, 5}, {0, std::sqrt(5.0)}}); }

template <class S>
struct Factored {
  Result result;
  Matrix<S> r;
};

/// Calls factor on x. Checks that x is unchanged, and R too if the call fails.
template <class S>
Factored<S> factor_of(const Matrix<S>& x, const Options& options = {},
                      Layout layout = Layout::left) {
  const Staged<S> input(x, layout), r(x.cols, x.cols, layout);
  const Result result = factor(Space(), input.view(), r.view(), options);
  EXPECT_TRUE(input.unchanged());
  if (result.status != Status::ok) {
    EXPECT_TRUE(r.unchanged());
  }
  return {result, r.read()};
}

/// Like factor_of, but also expects success and an accurate R.
template <class S>
Factored<S> expect_good_factor(const Matrix<S>& x, const Options& options = {},
                               Layout layout = Layout::left) {
  SCOPED_TRACE(::testing::Message() << x.rows << " x " << x.cols << ", "
                                    << to_string(options.method) << ", layout " << int(layout));
  auto found = factor_of(x, options, layout);
  EXPECT_EQ(found.result.status, Status::ok);
  EXPECT_TRUE(is_canonical_triangle(found.r));
  EXPECT_LT(factor_error(x, found.r), few);
  return found;
}

/// Expects call() to throw std::invalid_argument, with `words` in its message.
template <class Call>
void expect_misuse(const Call& call, const std::string& words) {
  try {
    (void)call();
    ADD_FAILURE() << "nothing was thrown, for: " << words;
  } catch (const std::invalid_argument& error) {
    EXPECT_PRED_FORMAT2(::testing::IsSubstring, words, error.what());
  }
}

}  // namespace skinnyqr::testing
