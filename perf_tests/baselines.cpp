// Simpler or costlier algorithms that the library's methods are compared with.
#include "contenders.hpp"
#include "methods/svqb.hpp"

namespace skinnyqr::perf {
namespace {

/// The dot product of columns j and k, below row j.
double dot(const Dense& a, int j, int k) {
  double total = 0;
  Kokkos::parallel_reduce(
      "dot", Rows(j + 1, a.extent(0)),
      KOKKOS_LAMBDA(Index i, double& sum) { sum += a(i, j) * a(i, k); }, total);
  return total;
}

void subtract(const Dense& a, int j, int k, double multiple) {
  Kokkos::parallel_for(
      "axpy", Rows(j + 1, a.extent(0)), KOKKOS_LAMBDA(Index i) { a(i, k) -= multiple * a(i, j); });
}

/// The paper's standard Householder QR: each reflector is applied to the whole matrix.
Run householder(const Problem& problem) {
  const Dense a = problem.copy();
  const int n = problem.n();
  Run run{0, Matrix<double>(n, n)};
  run.seconds = seconds_for([&] {
    for (int j = 0; j < n; ++j) {
      const auto top = upper_triangle(a);
      const double beta =
          -std::copysign(std::sqrt(top(j, j) * top(j, j) + dot(a, j, j)), top(j, j));
      const double head = top(j, j) - beta;
      run.r(j, j) = beta;
      for (int k = j + 1; k < n; ++k) {
        const double multiple = -(head * top(j, k) + dot(a, j, k)) / (beta * head);
        run.r(j, k) = top(j, k) - multiple * head;
        subtract(a, j, k, multiple);
      }
    }
  });
  return run;
}

/// SVQB2 on the library's own kernels, but with Q = X B written out and read again.
Run svqb2_storing_q(impl::Context<double>& context, const Problem& problem) {
  using namespace impl;
  const int n = problem.n();
  const Dense q = problem.copy();
  Run run{0, Matrix<double>(n, n)};
  run.seconds = seconds_for([&] {
    const ActiveCall<double> call(context, Arguments("svqb2_storing_q", {}), {problem.m(), n});
    const auto step_for = [&](const Operand<double>& x) {
      const auto u = call.transfers().to_host(gram_pass(call, x));
      double* roots = call.reals(n);
      Lapack<double>::eigen(call.arena(), u, roots);
      for (int j = 0; j < n; ++j) roots[j] = std::sqrt(std::max(roots[j], 0.0));
      const SvqbFactors<double> step{call.zeros(n, n), call.zeros(n, n)};
      svqb_step(u, u, roots, step);
      return step;
    };
    const Operand<double> x(tall<const double, Space>(problem.x()));
    const auto first = step_for(x);
    store_pass(call, x, multiply_by(call.transfers().to_device(first.b)), tall<double, Space>(q));
    const auto second = step_for(Operand<double>(tall<const double, Space>(q)));
    Lapack<double>::multiply(Op::plain, second.z, Op::plain, first.z, run.r.ref());
    Lapack<double>::triangularize(call.arena(), run.r.ref());
  });
  return run;
}

/// Block Gram-Schmidt, which the paper advises beyond 64 columns. It needs a copy of X.
Run block_gram_schmidt(const Plan<double>& plan, const Problem& problem) {
  const Dense q = problem.copy();
  Run run{0, Matrix<double>(problem.n(), problem.n())};
  run.seconds = seconds_for([&] {
    for (int k = 0; k < problem.n(); k += 64) {
      const std::pair done(0, k), next(k, std::min(k + 64, problem.n()));
      (void)orthonormalize_against(plan, Kokkos::subview(q, Kokkos::ALL, done),
                                   Kokkos::subview(q, Kokkos::ALL, next),
                                   Kokkos::subview(host_view(run.r), done, next),
                                   Kokkos::subview(host_view(run.r), next, next));
    }
  });
  return run;
}

}  // namespace

Matrix<double> upper_triangle(const Dense& a) {
  const int n = int(a.extent(1));
  const Dense top("top", n, n);
  Kokkos::parallel_for(
      "top", Rows(0, n), KOKKOS_LAMBDA(Index i) {
        for (Index j = i; j < n; ++j) top(i, j) = a(i, j);
      });
  Matrix<double> r(n, n);
  Kokkos::deep_copy(host_view(r), top);
  return r;
}

std::vector<Contender> baselines() {
  const auto context = impl::make_context<double>(Space(), nullptr);
  const auto plan = std::make_shared<Plan<double>>(Space());
  return {{"householder", householder},
          {"svqb2_storing_q", [=](const Problem& p) { return svqb2_storing_q(*context, p); }},
          {"block_gram_schmidt", [=](const Problem& p) { return block_gram_schmidt(*plan, p); }}};
}

}  // namespace skinnyqr::perf
