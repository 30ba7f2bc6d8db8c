#pragma once

#include <gtest/gtest.h>

#include <cstdlib>

#include "testing/reference.hpp"
#include "testing/staged.hpp"

namespace skinnyqr::testing {

#ifdef SKINNYQR_SAMPLE_SCALARS  // each precision and each field once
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

/// The "small multiple of eps" of the promises.
inline constexpr double few = 32;

inline constexpr std::array all_methods{Method::automatic,       Method::tsqr,
                                        Method::cholqr2,         Method::svqb2,
                                        Method::shifted_cholqr3, Method::sampled_cholqr};

/// `rows`, or for the sampled method enough to sample n columns. With fewer it would run TSQR.
inline Index rows_for(Method method, Index n, Index rows) {
  return method == Method::sampled_cholqr ? std::max(rows, 64 * n + 256) : rows;
}

/// A method that is named must be the one that ran.
inline void expect_method(const Result& result, Method method) {
  if (method == Method::automatic) return;
  EXPECT_STREQ(to_string(result.method), to_string(method));
}

/// How many seeds a property test tries: SKINNYQR_TRIALS times the usual.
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

/// A mean that leaves the spread about two digits.
template <class S>
inline constexpr double huge_mean = by_precision<S>(1e5, 1e13);

inline Matrix<double> a4() { return Matrix<double>::by_rows({{1, 1}, {1, 2}, {1, 3}, {1, 4}}); }
inline Matrix<double> r4() { return Matrix<double>::by_rows({{2, 5}, {0, std::sqrt(5.0)}}); }

template <class S>
struct Factored {
  Result result;
  Matrix<S> r;
};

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
