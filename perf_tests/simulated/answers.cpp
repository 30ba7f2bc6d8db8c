// Checks every public call and every method, at ragged heights and awkward widths.
// Usage: answers SCALAR
#include "errors.hpp"
#include "testing/krylov_block.hpp"
#include "testing/lapack_reflectors.hpp"
#include "testing/precise_regression.hpp"

namespace skinnyqr::simulated {

/// Checks orthonormalize_against with the basis v, or orthonormalize if v has no columns.
template <class S>
double error_of_orthonormalize(const Matrix<S>& v, const Matrix<S>& x, Layout layout) {
  const Index k = v.cols, n = x.cols;
  const Staged<S> basis(v, layout), q(x, layout), c(k, n), r(n, n);
  if (!succeeds([&] {
        return k == 0 ? orthonormalize(Space(), q.view(), r.view())
                      : orthonormalize_against(Space(), basis.view(), q.view(), c.view(), r.view());
      }))
    return failed;
  const auto both = side_by_side(v, q.read());
  const auto stacked = adjoint(side_by_side(adjoint(c.read()), adjoint(r.read())));
  return std::max(orthogonality_error(both), residual_error(x, both, stacked));
}

template <class S>
double error_of_products(const Matrix<S>& x, Layout layout, Index k) {
  const auto v = random_matrix<S>(x.rows, k, 98), b = random_matrix<S>(k, x.cols, 99);
  const Staged<S> wide(v, layout), small(b), y(x, layout), c(k, x.cols);
  if (!succeeds(
          [&] { return skinnyqr::inner_products(Space(), wide.view(), y.view(), c.view()); }) ||
      !succeeds([&] { return multiply(Space(), wide.view(), small.view(), y.view()); }))
    return failed;
  return std::max(column_error(c.read(), product(adjoint(v), x)),
                  column_error(y.read(), product(v, b)));
}

template <class S>
double error_of_reconstruct_q(const Matrix<S>& x, Layout layout) {
  Matrix<S> r = small_operand<S>(x.cols, false);
  const Staged<S> input(x, layout), q(x.rows, x.cols, layout);
  if (!succeeds([&] { return reconstruct_q(Space(), input.view(), on_host(r), q.view()); }))
    return failed;
  return residual_error(x, q.read(), r);
}

template <class S>
double error_of_svd(const Matrix<S>& x, Layout layout, bool by_svqb) {
  const Index n = x.cols;
  const Staged<S> input(x, layout), u(x.rows, (n + 1) / 2, layout);
  Matrix<S> b(n, n), z(n, n);
  Matrix<Real<S>> sigma(n, 1);
  if (!succeeds([&] {
        return by_svqb ? svqb(Space(), input.view(), on_host(b), on_host(z), vector_on_host(sigma))
                       : svd(Space(), input.view(), vector_on_host(sigma), on_host(b), u.view());
      }))
    return failed;
  const auto expected = lapack_singular_values(x);
  double worst = orthogonality_error(by_svqb ? product(x, b) : u.read());
  for (Index j = 0; j < n; ++j)
    keep_worst(worst, std::abs(sigma(j, 0) - expected[j]) / expected[0] / eps<S>);
  return worst;
}

template <class S>
double error_of_accumulator(const Matrix<S>& x, Layout layout) {
  Accumulator<typename Staged<S>::Value> first(Space(), int(x.cols)), second(Space(), int(x.cols));
  const Staged<S> top(x.block(0, 0, 7, x.cols), layout);
  const Staged<S> rest(x.block(7, 0, x.rows - 7, x.cols), layout);
  Matrix<S> r(x.cols, x.cols);
  if (!succeeds([&] { return first.append(top.view()); }) ||
      !succeeds([&] { return second.append(rest.view()); }))
    return failed;
  first.merge(second);
  return succeeds([&] { return first.factor(on_host(r)); }) ? distance_from_lapack(x, r) : failed;
}

/// The error in the standard errors of a weighted fit to columns with large means.
template <class S>
double error_of_regression(const Matrix<S>& x, Layout layout) {
  const auto a = with_large_means(x, 1e4), b = random_matrix<S>(x.rows, 1, 99);
  Matrix<Real<S>> weights(x.rows, 1, 2), norm(1, 1), errors(x.cols + 1, 1);
  weights(3, 0) = 0;
  const Staged<S> left(a, layout), right(b, layout), solution(x.cols + 1, 1);
  const Staged<Real<S>> staged(weights);
  Options options;
  options.intercept = true;
  if (!succeeds([&] {
        return least_squares(Space(), left.view(), right.view(), solution.view(),
                             vector_on_host(norm), options, staged.vector(), None{},
                             on_host(errors));
      }))
    return failed;
  const PreciseFit<S> expected(a, b, true, x.rows - 1,
                               {weights.entries.begin(), weights.entries.end()});
  return relative_error(errors, expected.errors) / eps<S>;
}

template <class S>
double error_of_pivoting(const Matrix<S>& x, Layout layout) {
  const Staged<S> q(x, layout), r(x.cols, x.cols), q_less(x.cols, x.cols);
  std::vector<int> order(x.cols);
  const Kokkos::View<int*, Kokkos::HostSpace> permutation(order.data(), x.cols);
  if (!succeeds([&] { return factor_pivoted(Space(), q.view(), q_less.view(), permutation); }))
    return failed;
  const double first = factor_error(columns_in_order(x, order), q_less.read());
  if (!succeeds([&] { return orthonormalize(Space(), q.view(), r.view(), permutation); }))
    return failed;
  return std::max({first, orthogonality_error(q.read()),
                   residual_error(columns_in_order(x, order), q.read(), r.read())});
}

template <class S>
double error_of_reflectors(const Matrix<S>& x, Layout layout) {
  const auto c = random_matrix<S>(x.rows, 5, 99);
  const Staged<S> a(x, layout), tau(x.cols, 1), found(c, layout);
  if (!succeeds([&] { return householder(Space(), a.view(), tau.vector()); }) ||
      !succeeds([&] { return apply_q(Space(), a.view(), tau.vector(), found.view()); }))
    return failed;
  return std::max(
      householder_error(x, a.read(), tau.read()),
      column_error(found.read(), Reflectors::stored(a.read(), tau.read()).times(c, Apply::q)));
}

template <class S>
void check_width(Verdicts& verdicts, Index n, Layout layout) {
  const auto x = random_matrix<S>(4000 / n + 3 * n + 1, n, unsigned(n));
  const auto check = [&](const std::string& what, double error) {
    verdicts.expect_below(
        error, few, what + ", n " + std::to_string(n) + ", layout " + std::to_string(int(layout)));
  };
  check("tsqr", error_of_factor(x, layout, {Method::tsqr}));
  check("gram", error_of_gram(x, layout, Transform::none));
  check("gram_of_solve", error_of_gram(x, layout, Transform::solve));
  check("gram_of_product", error_of_gram(x, layout, Transform::product));
  if (n != 3 && n != 11) return;

  for (const Method method : {Method::automatic, Method::cholqr2, Method::svqb2,
                              Method::shifted_cholqr3, Method::sampled_cholqr}) {
    check(to_string(method), error_of_factor(with_condition<S>(1001, n, 20), layout, {method}));
  }
  check("tuned", error_of_factor(x, layout, {Method::tsqr, -1, 0, {4, 8, 6}}));
  auto huge = x;
  huge.scale_column(1, std::sqrt(std::numeric_limits<Real<S>>::max()));
  check("scaled", error_of_factor(huge, layout, {Method::tsqr}));
  check("least_squares", error_of_fit(x, layout, false));
  check("weights", error_of_fit(x, layout, true));
  auto deficient = x;
  deficient.scale_column(n / 2, 0);
  for (const Index k : {0, 5}) {
    const std::string basis = " against " + std::to_string(k);
    check("a zero column" + basis,
          error_of_orthonormalize(identity<S>(x.rows, k), deficient, layout));
    const KrylovBlock<S> block(203, 7 * k, n);
    check("a Krylov block" + basis, error_of_orthonormalize(block.v, block.x, layout));
  }
  const KrylovBlock<S> wide(320, 300, n / 2);
  check("a wide basis", error_of_orthonormalize(wide.v, wide.x, n == 3 ? Layout::left : layout));
  check("products", error_of_products(x.block(0, 0, 150, n), layout, 20));
  check("reconstruct_q", error_of_reconstruct_q(x, layout));
  check("svd", error_of_svd(x, layout, false));
  check("svqb", error_of_svd(x, layout, true));
  check("regression", error_of_regression(x, layout));
  check("pivoting", error_of_pivoting(x, layout));
  check("householder", error_of_reflectors(x, layout));
  check("Accumulator", error_of_accumulator(x, layout));
}

}  // namespace skinnyqr::simulated

int main(int argc, char** argv) {
  using namespace skinnyqr::simulated;
  const Kokkos::ScopeGuard kokkos(argc, argv);
  Verdicts verdicts;
  with_scalar(argc > 1 ? argv[1] : "", [&](auto scalar) {
    bool by_rows = false;
    for (const int n : {1, 2, 3, 8, 16, 11, 27, 33, 64, 67}) {
      check_width<decltype(scalar)>(verdicts, n, by_rows ? Layout::right : Layout::padded);
      by_rows = !by_rows;
    }
    // The widest Gram kernels.
    const auto x = random_matrix<decltype(scalar)>(100, 101);
    for (const Transform transform : {Transform::solve, Transform::product})
      verdicts.expect_below(error_of_gram(x, Layout::left, transform), few, "a Gram kernel, n 101");
  });
  return verdicts.exit_code();
}
