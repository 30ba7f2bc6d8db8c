#include <cstdlib>
#include <fstream>
#include <sstream>

#include "support.hpp"

namespace skinnyqr::testing {

template <class S>
struct Solved {
  Result result;
  Matrix<S> x;
  Matrix<Real<S>> norms;
};

template <class S>
Solved<S> solve(const Matrix<S>& a, const Matrix<S>& b, const Options& options = {}) {
  const Staged<S> left(a, Layout::padded), right(b, Layout::right), x(a.cols, b.cols);
  const Staged<Real<S>> norms(b.cols, 1);
  const Result result =
      least_squares(Space(), left.view(), right.view(), x.view(), norms.vector(), options);
  EXPECT_TRUE(left.unchanged() && right.unchanged());
  return {result, x.read(), norms.read()};
}

template <class S>
class LeastSquares : public ::testing::Test {};
TYPED_TEST_SUITE(LeastSquares, Scalars, );

TYPED_TEST(LeastSquares, SatisfiesTheWeightedRidgeNormalEquations) {
  using S = TypeParam;
  for (const Index n : {1, 7, 80}) {
    const Index m = 40000 / (1 + n / 8);
    auto a = random_matrix<S>(m, n, 1);
    auto b = random_matrix<S>(m, 3, 2);
    Matrix<Real<S>> weights(m, 1);
    for (Index i = 0; i < m; ++i) weights(i, 0) = Real<S>(i % 3 * (i % 3));
    const Staged<S> left(a), right(b), x(n, 3), r(n, n);
    const Staged<Real<S>> staged_weights(weights, Layout::strided), norms(3, 1);
    const double ridge = 900;
    const Result result =
        least_squares(Space(), left.view(), right.view(), x.view(), norms.vector(),
                      {Method::automatic, -1, ridge}, staged_weights.vector(), r.view());
    ASSERT_EQ(result.rank, n);

    a.for_each([&](Index i, Index j) { a(i, j) *= Real<S>(i % 3); });
    const auto solution = x.read();
    const auto fit = product(a, solution);
    b.for_each([&](Index i, Index j) { b(i, j) = b(i, j) * Real<S>(i % 3) - fit(i, j); });
    auto gradient = inner_products(a, b);
    gradient.for_each([&](Index i, Index j) { gradient(i, j) /= ridge; });
    EXPECT_LT(distance(gradient, solution), few * eps<S> * double(m) / ridge);
    for (Index j = 0; j < 3; ++j)
      EXPECT_NEAR(norms.read()(j, 0) / std::sqrt(std::abs(inner_products(b, b)(j, j))), 1,
                  few * eps<S>);
    auto normal = inner_products(a, a);
    for (Index j = 0; j < n; ++j) normal(j, j) += ridge;
    EXPECT_LT(scaled_distance(inner_products(r.read(), r.read()), normal), few * eps<S>);
  }
}

TEST(LeastSquaresCases, Conjugates) {
  using C = std::complex<double>;
  const C i(0, 1);
  const auto a = Matrix<C>::by_rows({{i, 1}, {1, i}, {i, 0}, {1, 2}});
  EXPECT_LT(distance(factor_of(a).r, Matrix<C>::by_rows({{2, 1}, {0, std::sqrt(5.0)}})), 1e-14);
  EXPECT_LT(distance(solve(a, Matrix<C>::by_rows({{2.0 * i}, {0}, {i}, {1.0 + 2.0 * i}})).x,
                     Matrix<C>::by_rows({{1}, {i}})),
            1e-14);
}

TEST(LeastSquaresCases, RankDeficientGivesTheShortestSolution) {
  auto a = Matrix<double>::by_rows({{1, 1}, {2, 2}, {3, 3}, {4, 4}});
  const auto b = Matrix<double>::by_rows({{3}, {3}, {5}, {9}});
  const auto equal = solve(a, b);
  EXPECT_EQ(equal.result.rank, 1);
  EXPECT_LT(distance(equal.x, Matrix<double>(2, 1, 1)), 1e-14);
  EXPECT_NEAR(equal.norms(0, 0), 2, 1e-14);
  a.scale_column(1, 3);
  EXPECT_LT(distance(solve(a, b).x, Matrix<double>::by_rows({{0.2}, {0.6}})), 1e-14);
  EXPECT_LT(distance(solve(Matrix<double>::by_rows({{3, 4}}), Matrix<double>(1, 1, 25)).x,
                     Matrix<double>::by_rows({{3}, {4}})),
            1e-14);
  const auto zero = solve(Matrix<double>(4, 2), b);
  EXPECT_EQ(zero.x.entries, std::vector<double>(2));
  EXPECT_NEAR(zero.norms(0, 0), std::sqrt(124.0), 1e-14);
}

TEST(LeastSquaresCases, RefusesBadData) {
  const Staged<double> a(a4()), b(Matrix<double>(4, 1, 1)), weights(Matrix<double>(4, 1, -1)),
      x(2, 1), norms(1, 1);
  expect_misuse(
      [&] {
        return least_squares(Space(), a.view(), b.view(), x.view(), norms.vector(), {},
                             weights.vector());
      },
      "a weight is negative");
  EXPECT_EQ(solve(a4(), Matrix<double>(4, 1, not_a_number<double>)).result.status,
            Status::non_finite);
}

struct NistSet {
  const char* name;
  int digits_times_ten;
};

class Nist : public ::testing::TestWithParam<NistSet> {};

/// In NIST's files the certified values start at line 31, and the data, y first, at line 61.
TEST_P(Nist, ReachesTheCertifiedDigits) {
  const char* folder = std::getenv("SKINNYQR_NIST_DIR");
  if (folder == nullptr || *folder == '\0')
    GTEST_SKIP() << "SKINNYQR_NIST_DIR names no folder of NIST StRD files";
  std::ifstream file(std::string(folder) + "/" + GetParam().name + ".dat");
  ASSERT_TRUE(file) << "cannot read the set from " << folder;
  std::vector<std::pair<int, double>> certified;
  std::vector<std::vector<double>> rows;
  std::string line;
  for (int number = 1; std::getline(file, line); ++number) {
    std::istringstream words(line);
    char letter = 0;
    std::pair<int, double> term;
    if (number >= 31 && number < 61 && words >> letter >> term.first >> term.second &&
        letter == 'B')
      certified.push_back(term);
    std::vector<double> row;
    for (double value = 0; number >= 61 && words >> value;) row.push_back(value);
    if (!row.empty()) rows.push_back(row);
  }
  ASSERT_FALSE(certified.empty());
  Matrix<double> a(Index(rows.size()), Index(certified.size())), b(a.rows, 1);
  a.for_each([&](Index i, Index j) {
    const int term = certified[j].first;
    a(i, j) = term == 0 ? 1 : rows[i].size() > 2 ? rows[i][term] : std::pow(rows[i][1], term);
    b(i, 0) = rows[i][0];
  });
  const auto found = solve(a, b);
  ASSERT_EQ(found.result.rank, a.cols);
  for (Index j = 0; j < a.cols; ++j) {
    EXPECT_GE(-10 * std::log10(std::abs(found.x(j, 0) / certified[j].second - 1)),
              GetParam().digits_times_ten)
        << j;
  }
}

INSTANTIATE_TEST_SUITE_P(Sets, Nist,
                         ::testing::Values(NistSet{"Norris", 110}, NistSet{"Pontius", 110},
                                           NistSet{"NoInt1", 140}, NistSet{"NoInt2", 140},
                                           NistSet{"Filip", 65}, NistSet{"Longley", 100},
                                           NistSet{"Wampler1", 85}, NistSet{"Wampler2", 120},
                                           NistSet{"Wampler3", 85}, NistSet{"Wampler4", 70},
                                           NistSet{"Wampler5", 50}),
                         [](const auto& set) { return set.param.name; });

}  // namespace skinnyqr::testing
