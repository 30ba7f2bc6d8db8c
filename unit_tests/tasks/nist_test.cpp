// The linear regressions of NIST's Statistical Reference Datasets.
#include <fstream>
#include <sstream>

#include "testing/fits.hpp"

namespace skinnyqr::testing {

struct NistSet {
  const char* name;
  double digits;  // the correct digits required of the coefficients
  double digits_of_errors;
};

class Nist : public ::testing::TestWithParam<NistSet> {
 protected:
  struct Term {
    int number = 0;
    double estimate = 0, deviation = 0;
  };

  /// In NIST's files the certified values start at line 31, and the data, y first, at line 61.
  void SetUp() override {
    const char* folder = std::getenv("SKINNYQR_NIST_DIR");
    if (folder == nullptr || *folder == '\0')
      GTEST_SKIP() << "SKINNYQR_NIST_DIR names no folder of NIST StRD files";
    std::ifstream file(std::string(folder) + "/" + GetParam().name + ".dat");
    ASSERT_TRUE(file) << "cannot read the set from " << folder;
    std::vector<std::vector<double>> rows;
    std::string line;
    for (int number = 1; std::getline(file, line); ++number) {
      if (number >= 31 && number < 61) read_certified(line);
      std::istringstream words(line);
      std::vector<double> row;
      for (double value = 0; number >= 61 && words >> value;) row.push_back(value);
      if (!row.empty()) rows.push_back(row);
    }
    ASSERT_FALSE(terms.empty());
    a = {Index(rows.size()), Index(terms.size())};
    b = {a.rows, 1};
    a.for_each([&](Index i, Index j) {
      const int term = terms[j].number;
      a(i, j) = term == 0 ? 1 : rows[i].size() > 2 ? rows[i][term] : std::pow(rows[i][1], term);
      b(i, 0) = rows[i][0];
    });
  }

  void read_certified(const std::string& line) {
    char letter = 0;
    Term term;
    std::istringstream as_term(line), as_variance(line);
    if (as_term >> letter >> term.number >> term.estimate >> term.deviation && letter == 'B')
      terms.push_back(term);
    std::string source;
    if (int degrees = 0; as_variance >> source >> degrees && source == "Residual")
      freedom = degrees;
  }

  /// A certified zero is judged by the absolute error.
  static double digits(double found, double certified) {
    return -std::log10(std::abs(certified == 0 ? found : found / certified - 1));
  }

  void expect_certified(const Regressed<double>& found) const {
    ASSERT_EQ(found.fit.rank, a.cols);
    EXPECT_EQ(found.fit.degrees_of_freedom, freedom);
    for (Index j = 0; j < a.cols; ++j) {
      EXPECT_GE(digits(found.x(j, 0), terms[j].estimate), GetParam().digits) << j;
      EXPECT_GE(digits(found.errors(j, 0), terms[j].deviation), GetParam().digits_of_errors) << j;
    }
  }

  /// These two pose the fit with options.intercept instead of a column of ones, if it has one.
  Options options() const { return terms[0].number == 0 ? centring() : Options{}; }
  Matrix<double> predictors() const {
    const int ones = int(options().intercept);
    return a.block(0, ones, a.rows, a.cols - ones);
  }

  std::vector<Term> terms;
  int freedom = 0;
  Matrix<double> a{0, 0}, b{0, 0};
};

TEST_P(Nist, ReachesTheCertifiedDigits) { expect_certified(regress(a, b)); }

TEST_P(Nist, ReachesThemWithTheInterceptOption) {
  expect_certified(regress(predictors(), b, options()));
}

TEST_P(Nist, ReachesThemInBatches) {
  const auto all = side_by_side(predictors(), b);
  Accumulator<double> rows(Space(), all.cols, options());
  for (Index first = 0; first < all.rows; first += 17) {
    const Staged<double> batch(
        all.block(first, 0, std::min<Index>(17, all.rows - first), all.cols));
    ASSERT_EQ(rows.append(batch.view()).status, Status::ok);
  }
  expect_certified(regress_rows<double>(rows, options()));
}

INSTANTIATE_TEST_SUITE_P(Sets, Nist,
                         ::testing::Values(NistSet{"Norris", 11, 12}, NistSet{"Pontius", 11, 11},
                                           NistSet{"NoInt1", 14, 13}, NistSet{"NoInt2", 14, 13},
                                           NistSet{"Filip", 6.5, 6.5}, NistSet{"Longley", 10, 11},
                                           NistSet{"Wampler1", 8.5, 8.5},
                                           NistSet{"Wampler2", 12, 13},
                                           NistSet{"Wampler3", 8.5, 12}, NistSet{"Wampler4", 7, 12},
                                           NistSet{"Wampler5", 5, 12}),
                         [](const auto& set) { return set.param.name; });

}  // namespace skinnyqr::testing
