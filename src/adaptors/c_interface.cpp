// The C functions that need neither a basis nor an accumulator: the factorizations, least squares,
// gram, reconstruct_q and apply_q. A macro defines them once per scalar type.
#include "adaptors/c_call.hpp"

namespace skinnyqr::impl {
namespace {

template <class S>
int factor(const CCall& call, Index m, Index n, const void* x, Index ldx, void* r, Index ldr,
           int* permutation, void* means) {
  return call.run([&] {
    const auto input = call.matrix<const S>("X", x, m, n, ldx);
    return tasks::factor<S>(*call.context<S>(), input,
                            {call.matrix<S>("R", r, n, n, ldr), CCall::optional_vector<S>(means, n),
                             CCall::optional_vector<int>(permutation, n)},
                            call.options());
  });
}

template <class S>
int orthonormalize(const CCall& call, Index m, Index n, void* x, Index ldx, void* r, Index ldr,
                   int* permutation) {
  return call.run([&] {
    const BlockProblem<S> problem{nullptr,
                                  0,
                                  call.updated<S>("X", x, m, n, ldx),
                                  {},
                                  call.matrix<S>("R", r, n, n, ldr),
                                  {},
                                  CCall::optional_vector<int>(permutation, n)};
    return tasks::orthonormalize<S>(*call.context<S>(), call.routine, problem, call.options());
  });
}

template <class S>
int least_squares(const CCall& call, Index m, Index n, Index p, const void* a, Index lda,
                  const void* b, Index ldb, const Real<S>* weights, const CFit<S>& fit) {
  return call.run([&] {
    const auto left = call.matrix<const S>("A", a, m, n, lda);
    const auto right = call.matrix<const S>("B", b, m, p, ldb);
    const Options options = call.options();
    const Index unknowns = options.intercept && n <= max_columns ? n + 1 : n;
    return fit.fill(call, unknowns, p, [&](const LeastSquaresOutputs<S>& outputs) {
      return tasks::least_squares<S>(*call.context<S>(), left, right, call.weights(weights, m),
                                     outputs, options);
    });
  });
}

}  // namespace

// NOLINTBEGIN(bugprone-macro-parentheses, readability-non-const-parameter)
#define SKINNYQR_DEFINE(letter, Entry, S)                                                          \
  extern "C" int skinnyqr_##letter##factor(int layout, int64_t m, int64_t n, const Entry* x,       \
                                           int64_t ldx, Entry* r, int64_t ldr, int64_t* rank,      \
                                           char* message) {                                        \
    const CCall call{#letter "factor", message, nullptr, layout, rank};                            \
    return factor<S>(call, m, n, x, ldx, r, ldr, nullptr, nullptr);                                \
  }                                                                                                \
  extern "C" int skinnyqr_##letter##factor_ex(                                                     \
      int layout, int64_t m, int64_t n, const Entry* x, int64_t ldx, Entry* r, int64_t ldr,        \
      int* permutation, Entry* means, const skinnyqr_options* options, int64_t* rank,              \
      char* message) {                                                                             \
    const CCall call{#letter "factor_ex", message, options, layout, rank};                         \
    return factor<S>(call, m, n, x, ldx, r, ldr, permutation, means);                              \
  }                                                                                                \
  extern "C" int skinnyqr_##letter##orthonormalize(int layout, int64_t m, int64_t n, Entry* x,     \
                                                   int64_t ldx, Entry* r, int64_t ldr,             \
                                                   int64_t* rank, char* message) {                 \
    const CCall call{#letter "orthonormalize", message, nullptr, layout, rank};                    \
    return orthonormalize<S>(call, m, n, x, ldx, r, ldr, nullptr);                                 \
  }                                                                                                \
  extern "C" int skinnyqr_##letter##orthonormalize_ex(                                             \
      int layout, int64_t m, int64_t n, Entry* x, int64_t ldx, Entry* r, int64_t ldr,              \
      int* permutation, const skinnyqr_options* options, int64_t* rank, char* message) {           \
    const CCall call{#letter "orthonormalize_ex", message, options, layout, rank};                 \
    return orthonormalize<S>(call, m, n, x, ldx, r, ldr, permutation);                             \
  }                                                                                                \
  extern "C" int skinnyqr_##letter##least_squares(                                                 \
      int layout, int64_t m, int64_t n, int64_t p, const Entry* a, int64_t lda, const Entry* b,    \
      int64_t ldb, Entry* solution, int64_t lds, Real<S>* residual_norms, int64_t* rank,           \
      char* message) {                                                                             \
    const CCall call{#letter "least_squares", message, nullptr, layout, rank};                     \
    return least_squares<S>(call, m, n, p, a, lda, b, ldb, nullptr,                                \
                            {solution, lds, residual_norms, nullptr, 0, nullptr, 0, nullptr});     \
  }                                                                                                \
  extern "C" int skinnyqr_##letter##least_squares_ex(                                              \
      int layout, int64_t m, int64_t n, int64_t p, const Entry* a, int64_t lda, const Entry* b,    \
      int64_t ldb, const Real<S>* weights, Entry* solution, int64_t lds, Real<S>* residual_norms,  \
      Entry* r, int64_t ldr, Real<S>* standard_errors, int64_t lde, double* degrees_of_freedom,    \
      const skinnyqr_options* options, int64_t* rank, char* message) {                             \
    const CCall call{#letter "least_squares_ex", message, options, layout, rank};                  \
    return least_squares<S>(                                                                       \
        call, m, n, p, a, lda, b, ldb, weights,                                                    \
        {solution, lds, residual_norms, r, ldr, standard_errors, lde, degrees_of_freedom});        \
  }                                                                                                \
  extern "C" int skinnyqr_##letter##gram(int layout, int64_t m, int64_t n, const Entry* x,         \
                                         int64_t ldx, Entry* g, int64_t ldg,                       \
                                         const skinnyqr_options* options, char* message) {         \
    const CCall call{#letter "gram", message, options, layout};                                    \
    return call.run([&] {                                                                          \
      const auto input = call.matrix<const S>("X", x, m, n, ldx);                                  \
      return tasks::gram<S>(*call.context<S>(), input, call.matrix<S>("G", g, n, n, ldg),          \
                            call.options());                                                       \
    });                                                                                            \
  }                                                                                                \
  extern "C" int skinnyqr_##letter##reconstruct_q(                                                 \
      int layout, int64_t m, int64_t n, const Entry* x, int64_t ldx, const Entry* r, int64_t ldr,  \
      Entry* q, int64_t ldq, const skinnyqr_options* options, char* message) {                     \
    const CCall call{#letter "reconstruct_q", message, options, layout};                           \
    return call.run([&] {                                                                          \
      const auto input = call.matrix<const S>("X", x, m, n, ldx);                                  \
      return tasks::reconstruct_q<S>(*call.context<S>(), input,                                    \
                                     call.matrix<const S>("R", r, n, n, ldr),                      \
                                     call.matrix<S>("Q", q, m, n, ldq), call.options());           \
    });                                                                                            \
  }                                                                                                \
  extern "C" int skinnyqr_##letter##svd(                                                           \
      int layout, int64_t m, int64_t n, int64_t k, const Entry* x, int64_t ldx, Real<S>* sigma,    \
      Entry* v, int64_t ldv, Entry* u, int64_t ldu, Entry* means, const skinnyqr_options* options, \
      int64_t* rank, char* message) {                                                              \
    const CCall call{#letter "svd", message, options, layout, rank};                               \
    return call.run([&] {                                                                          \
      const auto input = call.matrix<const S>("X", x, m, n, ldx);                                  \
      SvdOutputs<S> outputs{CCall::vector<Real<S>>(sigma, n), call.matrix<S>("V", v, n, n, ldv),   \
                            std::nullopt, CCall::optional_vector<S>(means, n)};                    \
      if (k != 0) outputs.u = call.matrix<S>("U", u, m, k, ldu);                                   \
      return tasks::svd<S>(*call.context<S>(), input, outputs, call.options());                    \
    });                                                                                            \
  }                                                                                                \
  extern "C" int skinnyqr_##letter##householder(                                                   \
      int layout, int64_t m, int64_t n, Entry* x, int64_t ldx, Entry* tau,                         \
      const skinnyqr_options* options, int64_t* rank, char* message) {                             \
    const CCall call{#letter "householder", message, options, layout, rank};                       \
    return call.run([&] {                                                                          \
      const Index room = call.communicator_of_plan() == nullptr ? std::min(m, n) : n;              \
      return tasks::householder<S>(*call.context<S>(), call.updated<S>("X", x, m, n, ldx),         \
                                   CCall::vector<S>(tau, room), call.options(), true);             \
    });                                                                                            \
  }                                                                                                \
  extern "C" int skinnyqr_##letter##apply_q(                                                       \
      int layout, int form, int64_t m, int64_t k, int64_t p, const Entry* x, int64_t ldx,          \
      const Entry* tau, Entry* c, int64_t ldc, const skinnyqr_options* options, char* message) {   \
    const CCall call{#letter "apply_q", message, options, layout};                                 \
    return call.run([&] {                                                                          \
      const auto target = call.updated<S>("C", c, m, p, ldc);                                      \
      const auto reflectors = call.matrix<const S>("X", x, m, k, ldx);                             \
      return tasks::apply_q<S>(*call.context<S>(), reflectors,                                     \
                               call.input_vector<S>("tau", tau, k), target, Apply(form),           \
                               call.options());                                                    \
    });                                                                                            \
  }

SKINNYQR_DEFINE(s, float, float)
SKINNYQR_DEFINE(d, double, double)
SKINNYQR_DEFINE(c, void, std::complex<float>)
SKINNYQR_DEFINE(z, void, std::complex<double>)
#undef SKINNYQR_DEFINE
// NOLINTEND(bugprone-macro-parentheses, readability-non-const-parameter)

}  // namespace skinnyqr::impl
