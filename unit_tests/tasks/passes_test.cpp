// Checks that each call makes as many passes over the tall matrix as its public header states.
#include "testing/host_calls.hpp"

namespace skinnyqr::testing {

/// With so few rows, each pass is a single launch of one team, so the fixture counts launches.
struct Passes : ::testing::Test {
  static constexpr Index m = 100, n = 3;
  Matrix<double> x = with_condition<double>(m, n, 1.2), ill = with_condition<double>(m, n, 1e6);
  Matrix<double> b = random_matrix<double>(m, 1, 2), u{m, n}, r = identity<double>(n, n), s{n, n};
  Matrix<double> column{n, 1}, one{1, 1};
  std::vector<double> values = std::vector<double>(n), norm = std::vector<double>(1);
  std::vector<int> order = std::vector<int>(n);
  static inline int launches = 0;
  /// Inputs, each with its expected number of passes. nvcc 11 cannot deduce this type from a braced
  /// list.
  template <class Input>
  using Cases = std::vector<std::pair<Input, int>>;

  void SetUp() override {
    launches = 0;
    Kokkos::Tools::Experimental::set_begin_parallel_for_callback(
        [](const char* label, std::uint32_t, std::uint64_t*) {
          for (const std::string tall :
               {"skinnyqr::tsqr", "skinnyqr::gram", "skinnyqr::rect", "skinnyqr::max"})
            launches += tall == label ? 1 : 0;
        });
  }
  void TearDown() override { Kokkos::Tools::Experimental::set_callbacks({}); }

  /// Returns the passes of the call that gave `result`, and restarts the count.
  static int of(const Result& result) {
    EXPECT_EQ(result.status, Status::ok);
    return std::exchange(launches, 0);
  }
};

TEST_F(Passes, FactorTakesThoseOfItsMethod) {
  for (const auto& [method, passes] : Cases<Method>{{Method::automatic, 1},
                                                    {Method::tsqr, 1},
                                                    {Method::cholqr2, 2},
                                                    {Method::svqb2, 2},
                                                    {Method::shifted_cholqr3, 3}})
    EXPECT_EQ(of(factor(Host(), on_host(ill), on_host(r), {method})), passes) << to_string(method);
}

TEST_F(Passes, AZeroColumnCostsOneMore) {
  x.scale_column(1, 0);
  EXPECT_EQ(of(factor(Host(), on_host(x), on_host(r))), 2);
}

TEST_F(Passes, AHugeColumnCostsOneMoreAndARepeat) {
  x.scale_column(1, 1e300);
  EXPECT_EQ(of(factor(Host(), on_host(x), on_host(r))), 3);
}

TEST_F(Passes, WhatNeedsOnlyRTakesOne) {
  EXPECT_EQ(of(factor_pivoted(Host(), on_host(ill), on_host(r), on_host(order))), 1);
  EXPECT_EQ(of(svd(Host(), on_host(ill), on_host(values), on_host(s))), 1);
  EXPECT_EQ(of(least_squares(Host(), on_host(ill), on_host(b), on_host(column), on_host(norm))), 1);
}

TEST_F(Passes, EachGramKernelTakesOne) {
  EXPECT_EQ(of(gram(Host(), on_host(x), on_host(s))), 1);
  EXPECT_EQ(of(gram_of_solve(Host(), on_host(x), on_host(r), on_host(s))), 1);
  EXPECT_EQ(of(gram_of_product(Host(), on_host(x), on_host(r), on_host(s))), 1);
}

TEST_F(Passes, SvqbTakesTwo) {
  EXPECT_EQ(of(svqb(Host(), on_host(ill), on_host(r), on_host(s), on_host(values))), 2);
}

TEST_F(Passes, ReconstructingQTakesTwo) {
  EXPECT_EQ(of(reconstruct_q(Host(), on_host(x), on_host(r), on_host(u))), 2);
}

TEST_F(Passes, EveryFormOfQTakesTwoOrThreeByTheCondition) {
  for (const auto& [input, passes] : Cases<Matrix<double>>{{x, 2}, {ill, 3}}) {
    auto plain = input, pivoted = input, reflectors = input;
    EXPECT_EQ(of(orthonormalize(Host(), on_host(plain), on_host(r))), passes);
    EXPECT_EQ(of(orthonormalize(Host(), on_host(pivoted), on_host(r), on_host(order))), passes);
    EXPECT_EQ(of(householder(Host(), on_host(reflectors), on_host(values))), passes);
  }
}

TEST_F(Passes, ApplyingQTakesTwo) {
  of(householder(Host(), on_host(x), on_host(values)));
  EXPECT_EQ(of(apply_q(Host(), on_host(x), on_host(values), on_host(b))), 2);
}

TEST_F(Passes, ABlockNearTheBasisTakesOneMoreThanOneFarFromIt) {
  auto v = identity<double>(m, n);
  for (const auto& [inside, passes] : Cases<double>{{0.1, 2}, {100.0, 3}}) {
    auto block = b;
    block(0, 0) = inside;
    EXPECT_EQ(of(orthonormalize_against(Host(), on_host(v), on_host(block), on_host(column),
                                        on_host(one))),
              passes);
  }
}

TEST_F(Passes, ProductsTakeOneAndAProjectionThree) {
  auto v = identity<double>(m, n);
  EXPECT_EQ(of(skinnyqr::inner_products(Host(), on_host(x), on_host(b), on_host(column))), 1);
  EXPECT_EQ(of(multiply(Host(), on_host(x), on_host(r), on_host(u))), 1);
  EXPECT_EQ(of(project(Host(), on_host(v), on_host(b), on_host(column))), 3);
}

TEST_F(Passes, LeftVectorsTakeThreeMore) {
  EXPECT_EQ(of(svd(Host(), on_host(ill), on_host(values), on_host(s), on_host(u))), 4);
  EXPECT_EQ(of(svd(Host(), on_host(ill), on_host(values), on_host(s), on_host(b))), 4);
}

}  // namespace skinnyqr::testing
