// The calls with a basis, on several MPI ranks. Their first sums can share an all-reduce with the
// roll call, in which the ranks compare their arguments (src/runtime/roll_call.hpp).
#include <sstream>

#include "testing/collectives.hpp"
#include "testing/krylov_block.hpp"
#include "testing/mass_matrix.hpp"
#include "world.hpp"

namespace skinnyqr::testing {

struct MpiKrylovStep : World {
  static bool has_kokkos_kernels() {
    std::ostringstream text;
    print_configuration(text);
    return text.str().find("Kokkos-Kernels") != std::string::npos;
  }

  /// Orthonormalizes n columns against k, checks the result, and returns the number of collectives.
  template <class S, class Where>
  int take_step(const Where& where, Index k, Index n, bool uneven = false) const {
    const KrylovBlock<S> block(400, k, n);
    const Staged<S> v(share(block.v, uneven)), x(share(block.x, uneven)), c(k, n), r(n, n);
    reductions = broadcasts = 0;
    EXPECT_EQ(orthonormalize_against(where, v.view(), x.view(), c.view(), r.view()).rank, n);
    const int collectives = reductions + broadcasts;
    EXPECT_LT(distance(x.read(), share(block.q, uneven)), few * eps<S>);
    expect_same_bits(c.read());
    expect_same_bits(r.read());
    return collectives;
  }
};

TEST_F(MpiKrylovStep, TakesTwoCollectivesAsTheBasisGrows) {
  if (!has_kokkos_kernels()) GTEST_SKIP() << "this build has no Kokkos-Kernels";
  const auto grow = [&](auto scalar, Index n) {
    using S = decltype(scalar);
    const Plan<S> plan(world);
    take_step<S>(plan, n, n);
    for (Index k = 2 * n; k <= std::min<Index>(12 * n, 240); k += n)
      EXPECT_EQ(take_step<S>(plan, k, n, k % 3 == 0), size > 1 ? 2 : 0) << k << ", " << n;
  };
  for (const Index n : {1, 4, 20}) grow(double{}, n);
  grow(std::complex<float>{}, 8);
}

/// On a new communicator, the first call's sums do not fit in the roll call's message. The second
/// call's do.
TEST_F(MpiKrylovStep, EarlierCallsDoNotChangeTheBits) {
  MPI_Comm fresh = MPI_COMM_NULL;
  MPI_Comm_dup(MPI_COMM_WORLD, &fresh);
  const Staged<float> v(share(random_matrix<float>(400, 32))),
      x(share(random_matrix<float>(400, 4)));
  const Staged<float> first(32, 4), second(32, 4);
  for (const auto& c : {first.view(), second.view()})
    EXPECT_EQ(skinnyqr::inner_products(Distributed(Space(), fresh), v.view(), x.view(), c).status,
              Status::ok);
  EXPECT_EQ(first.read().entries, second.read().entries);
  MPI_Comm_free(&fresh);
}

TEST_F(MpiKrylovStep, RanksNeedNotKeepTheirPlansAlike) {
  const Plan<double> plan(world);
  for (Index k = 100; k < 130; k += 6) {
    if (k / 6 % size == rank) {
      take_step<double>(world, k, 3);
    } else {
      take_step<double>(plan, k, 3);
    }
  }
}

TEST_F(MpiKrylovStep, ARankThatDiffersIsNoticedBeforeXIsWritten) {
  if (size == 1) return;
  const Plan<double> plan(world);
  const KrylovBlock<double> block(400, 90, 4), other(400, 300, 2);
  const Staged<double> v(share(block.v)), x(share(block.x)), c(90, 4), r(4, 4);
  const Staged<double> other_v(share(other.v)), other_x(share(other.x)), other_c(300, 2),
      other_r(2, 2);
  const Staged<float> in_float(random_matrix<float>(9, 2)), float_r(2, 2);
  const std::vector<std::pair<std::function<Result()>, std::string>> odd_calls{
      {[&] { return factor(plan, x.view(), r.view()); }, "the ranks disagree"},
      {[&] { return orthonormalize(world, in_float.view(), float_r.view()); },
       "the ranks disagree"},
      {[&] { return project(plan, v.view(), x.view(), c.view()); }, "the ranks disagree"},
      {[&] {
         return orthonormalize_against(plan, other_v.view(), other_x.view(), other_c.view(),
                                       other_r.view());
       },
       "the ranks disagree"},
      {[&] { return orthonormalize_against(plan, v.view(), x.view(), c.view(), other_r.view()); },
       "R is 2 x 2"}};
  for (const auto& odd : odd_calls) {
    take_step<double>(plan, 86, 4);
    expect_misuse(
        [&] {
          return last() ? odd.first()
                        : orthonormalize_against(plan, v.view(), x.view(), c.view(), r.view());
        },
        odd.second);
    EXPECT_TRUE(x.unchanged() && other_x.unchanged() && in_float.unchanged());
  }
}

TEST_F(MpiKrylovStep, AFailedLastPassReachesTheOthersInTheNextCall) {
  if (size == 1 || !has_kokkos_kernels()) return;
  const Plan<double> plan(world);
  static int passes_left = 0;
  const auto fail_in_pass = [&](int pass) {
    take_step<double>(plan, 8, 2);
    const KrylovBlock<double> block(100, 10, 2);  // so few rows that a pass is one launch
    const Staged<double> v(share(block.v)), x(share(block.x)), c(10, 2), r(2, 2);
    passes_left = last() ? pass : -1;
    Kokkos::Tools::Experimental::set_begin_parallel_for_callback(
        [](const char* label, std::uint32_t, std::uint64_t*) {
          if (std::string(label).rfind("skinnyqr::", 0) == 0 && --passes_left == 0)
            throw std::runtime_error("the launch failed");
        });
    bool threw = false;
    try {
      (void)orthonormalize_against(plan, v.view(), x.view(), c.view(), r.view());
    } catch (const std::runtime_error&) {
      threw = true;
    }
    Kokkos::Tools::Experimental::set_callbacks({});
    return threw;
  };
  EXPECT_TRUE(fail_in_pass(1));
  EXPECT_TRUE(fail_in_pass(2));
  EXPECT_EQ(fail_in_pass(3), last());
  const Staged<double> x(random_matrix<double>(9, 2, rank)), r(2, 2);
  EXPECT_THROW((void)factor(world, x.view(), r.view()), std::runtime_error);
  EXPECT_EQ(factor(world, x.view(), r.view()).rank, 2);
}

TEST_F(MpiKrylovStep, ProductsSumOverTheRanks) {
  std::mt19937 engine(1);
  const auto x = whole_numbers<double>(300, 280, 9, engine),
             b = whole_numbers<double>(280, 3, 9, engine);
  const Staged<double> wide(share(x, true)), y(share(x, true).rows, 3), c(280, 3);
  auto bad = b;
  if (last()) bad(0, 0) = not_a_number<double>;
  EXPECT_EQ(multiply(world, wide.view(), Staged<double>(bad).view(), y.view()).status,
            Status::non_finite);
  EXPECT_TRUE(y.unchanged());
  ASSERT_EQ(multiply(world, wide.view(), Staged<double>(b).view(), y.view()).status, Status::ok);
  ASSERT_EQ(skinnyqr::inner_products(world, wide.view(), y.view(), c.view()).status, Status::ok);
  EXPECT_EQ(c.read().entries, product(adjoint(x), product(x, b)).entries);
}

TEST_F(MpiKrylovStep, ProjectsAndPivotsInAnInnerProduct) {
  KrylovBlock<double> block(300, 10, 2);
  const auto four_times = [](Matrix<double> a) {
    for (double& entry : a.entries) entry *= 4;
    return a;
  };
  const auto x = share(side_by_side(block.v.block(0, 3, 300, 1), block.x.block(0, 0, 300, 1)));
  auto first = share(block.q).block(0, 0, x.rows, 1);
  for (double& entry : block.v.entries) entry /= 2;
  const Staged<double> v(share(block.v)), q(x), y(x), image(x.rows, 2), c(10, 2), r(2, 2);
  ASSERT_EQ(project(world, v.view(), y.view(), c.view(), {}, inner_product_on(y, image, four_times))
                .status,
            Status::ok);
  EXPECT_LT(distance(y.read(), side_by_side(Matrix<double>(x.rows, 1), first)), few * eps<double>);

  const Kokkos::View<int*, Kokkos::HostSpace> order("permutation", 2);
  ASSERT_EQ(orthonormalize_against(world, v.view(), q.view(), c.view(), r.view(), order, {},
                                   inner_product_on(q, image, four_times))
                .rank,
            1);
  EXPECT_EQ(order(0), 1);
  first.scale_column(0, 0.5);
  EXPECT_LT(distance(q.read().block(0, 0, x.rows, 1), first), few * eps<double>);
  expect_same_bits(c.read());
}

}  // namespace skinnyqr::testing
