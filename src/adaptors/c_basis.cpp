// The C functions that work with a basis of any width: orthonormalize_against, project, multiply
// and inner_products.
#include "adaptors/c_call.hpp"

namespace skinnyqr::impl {
namespace {

/// A matrix as C passes it.
template <class Pointer>
struct CMatrix {
  Pointer data;
  Index ld;
};

/// Converts the caller's inner product, which may be null, for an m x n X.
template <class S>
std::optional<Metric<S>> metric_from(const CCall& call, const skinnyqr_inner_product* given,
                                     Index m, Index n) {
  if (given == nullptr) return std::nullopt;
  if (given->apply == nullptr) call.refuse("metric->apply is null");
  call.inputs.may_miss_the_cause();  // NaN or Inf may come from the operator
  const auto apply = [&call, given] {
    if (const int code = given->apply(given->data); code != 0) {
      throw std::runtime_error(std::string("skinnyqr::") + call.routine +
                               ": metric->apply returned " + std::to_string(code));
    }
  };
  return Metric<S>{call.matrix<S>("MX", given->image, m, n, given->ld), true, Image::exact, nullptr,
                   apply};
}

/// Implements orthonormalize_against, or project if there is no r.
template <class S>
int against_basis(const CCall& call, Index m, Index k, Index n, CMatrix<const void*> v,
                  CMatrix<void*> x, CMatrix<void*> c, std::optional<CMatrix<void*>> r,
                  int* permutation, const skinnyqr_inner_product* metric) {
  return call.run([&] {
    const auto basis = call.matrix<const S>("V", v.data, m, k, v.ld);
    BlockProblem<S> problem{&basis,
                            1,
                            call.updated<S>("X", x.data, m, n, x.ld),
                            call.matrix<S>("C", c.data, k, n, c.ld),
                            {},
                            metric_from<S>(call, metric, m, n),
                            CCall::optional_vector<int>(permutation, n)};
    if (r) problem.r = call.matrix<S>("R", r->data, n, n, r->ld);
    return tasks::orthonormalize<S>(*call.context<S>(), call.routine, problem, call.options());
  });
}

}  // namespace

// NOLINTBEGIN(bugprone-macro-parentheses, readability-non-const-parameter)
#define SKINNYQR_DEFINE(letter, Entry, S)                                                         \
  extern "C" int skinnyqr_##letter##orthonormalize_against(                                       \
      int layout, int64_t m, int64_t k, int64_t n, const Entry* v, int64_t ldv, Entry* x,         \
      int64_t ldx, Entry* c, int64_t ldc, Entry* r, int64_t ldr, const skinnyqr_options* options, \
      int64_t* rank, char* message) {                                                             \
    const CCall call{#letter "orthonormalize_against", message, options, layout, rank};           \
    return against_basis<S>(call, m, k, n, {v, ldv}, {x, ldx}, {c, ldc}, {{r, ldr}}, nullptr,     \
                            nullptr);                                                             \
  }                                                                                               \
  extern "C" int skinnyqr_##letter##orthonormalize_against_ex(                                    \
      int layout, int64_t m, int64_t k, int64_t n, const Entry* v, int64_t ldv, Entry* x,         \
      int64_t ldx, Entry* c, int64_t ldc, Entry* r, int64_t ldr, int* permutation,                \
      const skinnyqr_inner_product* metric, const skinnyqr_options* options, int64_t* rank,       \
      char* message) {                                                                            \
    const CCall call{#letter "orthonormalize_against_ex", message, options, layout, rank};        \
    return against_basis<S>(call, m, k, n, {v, ldv}, {x, ldx}, {c, ldc}, {{r, ldr}}, permutation, \
                            metric);                                                              \
  }                                                                                               \
  extern "C" int skinnyqr_##letter##project(                                                      \
      int layout, int64_t m, int64_t k, int64_t n, const Entry* v, int64_t ldv, Entry* x,         \
      int64_t ldx, Entry* c, int64_t ldc, const skinnyqr_inner_product* metric,                   \
      const skinnyqr_options* options, char* message) {                                           \
    const CCall call{#letter "project", message, options, layout};                                \
    return against_basis<S>(call, m, k, n, {v, ldv}, {x, ldx}, {c, ldc}, std::nullopt, nullptr,   \
                            metric);                                                              \
  }                                                                                               \
  extern "C" int skinnyqr_##letter##multiply(int layout, int adds, int64_t m, int64_t k,          \
                                             int64_t n, const Entry* x, int64_t ldx,              \
                                             const Entry* b, int64_t ldb, Entry* y, int64_t ldy,  \
                                             const skinnyqr_options* options, char* message) {    \
    const CCall call{#letter "multiply", message, options, layout};                               \
    return call.run([&] {                                                                         \
      const auto input = call.matrix<const S>("X", x, m, k, ldx);                                 \
      if (x == y) call.inputs.forget(); /* Y overwrites any NaN or Inf in X */                    \
      if (x == y || adds != 0) call.inputs.may_miss_the_cause();                                  \
      return tasks::multiply<S>(*call.context<S>(), input,                                        \
                                call.matrix<const S>("B", b, k, n, ldb),                          \
                                call.matrix<S>("Y", y, m, n, ldy), adds != 0, call.options());    \
    });                                                                                           \
  }                                                                                               \
  extern "C" int skinnyqr_##letter##inner_products(                                               \
      int layout, int64_t m, int64_t k, int64_t n, const Entry* x, int64_t ldx, const Entry* y,   \
      int64_t ldy, Entry* c, int64_t ldc, const skinnyqr_options* options, char* message) {       \
    const CCall call{#letter "inner_products", message, options, layout};                         \
    return call.run([&] {                                                                         \
      const auto input = call.matrix<const S>("X", x, m, k, ldx);                                 \
      return tasks::inner_products<S>(*call.context<S>(), input,                                  \
                                      call.matrix<const S>("Y", y, m, n, ldy),                    \
                                      call.matrix<S>("C", c, k, n, ldc), call.options());         \
    });                                                                                           \
  }

SKINNYQR_DEFINE(s, float, float)
SKINNYQR_DEFINE(d, double, double)
SKINNYQR_DEFINE(c, void, std::complex<float>)
SKINNYQR_DEFINE(z, void, std::complex<double>)
#undef SKINNYQR_DEFINE
// NOLINTEND(bugprone-macro-parentheses, readability-non-const-parameter)

}  // namespace skinnyqr::impl
