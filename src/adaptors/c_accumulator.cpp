// The C functions for accumulators, and the struct behind their opaque handle.
#include <variant>

#include "adaptors/c_call.hpp"

struct skinnyqr_accumulator {  // NOLINT(readability-identifier-naming)
  skinnyqr::impl::ForEachScalar<std::variant, skinnyqr::impl::tasks::Accumulator> typed;
  bool intercept;
  std::shared_ptr<skinnyqr::impl::Communicator> communicator;
};

namespace skinnyqr::impl {
namespace {

/// Returns the handle's accumulator, after checking that the handle is not null and has the scalar
/// type S. Handle is skinnyqr_accumulator, with or without const.
template <class S, class Handle>
auto& held_by(const CCall& call, Handle* handle, const char* name = "accumulator") {
  auto& held = call.pointee(name, handle).typed;
  if (auto* typed = std::get_if<tasks::Accumulator<S>>(&held)) return *typed;
  call.refuse(std::string(name) + " has another scalar type: it was made by skinnyqr_" +
              "sdcz"[held.index()] + "accumulator_create");
}

std::shared_ptr<Communicator> communicator_of(const skinnyqr_accumulator* handle) {
  return handle == nullptr ? nullptr : handle->communicator;
}

/// Stores in *created a new handle that holds make(), or null after a failure.
template <class Make>
int create(const CCall& call, skinnyqr_accumulator** created, const Make& make) {
  return call.run_locally([&] {
    skinnyqr_accumulator*& result = call.pointee("created", created);
    result = nullptr;
    result = new skinnyqr_accumulator(make());
    return Result{};
  });
}

/// Checks p, the number of columns of B, and returns the number of columns of A.
template <class S>
Index columns_beside(const CCall& call, const tasks::Accumulator<S>& typed, Index p) {
  if (p < 0 || p > typed.columns()) {
    call.refuse("p is " + std::to_string(p) + ", but must be 0 to the accumulator's " +
                std::to_string(typed.columns()) + " columns");
  }
  return typed.columns() - p;
}

template <class S>
void merge(const CCall& call, tasks::Accumulator<S>& typed, const skinnyqr_accumulator* other) {
  typed.merge(held_by<S>(call, other, "other"));
}

}  // namespace

// NOLINTBEGIN(bugprone-macro-parentheses, readability-non-const-parameter)
#define SKINNYQR_DEFINE(letter, Entry, S)                                                          \
  extern "C" int skinnyqr_##letter##accumulator_create(                                            \
      int64_t n, const skinnyqr_options* options, skinnyqr_accumulator** created, char* message) { \
    const CCall call{#letter "accumulator_create", message, options};                              \
    return create(call, created, [&] {                                                             \
      const Options chosen = call.options();                                                       \
      return skinnyqr_accumulator{tasks::Accumulator<S>(call.context<S>(), n, chosen),             \
                                  chosen.intercept, call.communicator_of_plan()};                  \
    });                                                                                            \
  }                                                                                                \
  extern "C" int skinnyqr_##letter##accumulator_append(                                            \
      skinnyqr_accumulator* accumulator, int layout, int64_t m, int64_t p, const Entry* a,         \
      int64_t lda, const Entry* b, int64_t ldb, const Real<S>* weights,                            \
      const skinnyqr_options* options, char* message) {                                            \
    const CCall call{#letter "accumulator_append", message, options, layout};                      \
    return call.run_locally([&] {                                                                  \
      auto& typed = held_by<S>(call, accumulator);                                                 \
      const auto left = call.matrix<const S>("A", a, m, columns_beside(call, typed, p), lda);      \
      const auto row_weights = call.weights(weights, m);                                           \
      if (p == 0) return typed.append(left.columns(0, 0), left, row_weights, call.options());      \
      return typed.append(left, call.matrix<const S>("B", b, m, p, ldb), row_weights,              \
                          call.options());                                                         \
    });                                                                                            \
  }                                                                                                \
  extern "C" int skinnyqr_##letter##accumulator_factor(                                            \
      const skinnyqr_accumulator* accumulator, int layout, int64_t size, Entry* r, int64_t ldr,    \
      Entry* means, const skinnyqr_options* options, int64_t* rank, char* message) {               \
    const CCall call{#letter "accumulator_factor", message, options, layout, rank};                \
    return call.run_on(communicator_of(accumulator), [&] {                                         \
      const auto& typed = held_by<S>(call, accumulator);                                           \
      return typed.factor({call.matrix<S>("R", r, size, size, ldr),                                \
                           CCall::optional_vector<S>(means, typed.columns())},                     \
                          call.options());                                                         \
    });                                                                                            \
  }                                                                                                \
  extern "C" int skinnyqr_##letter##accumulator_svd(                                               \
      const skinnyqr_accumulator* accumulator, int layout, Real<S>* sigma, Entry* v, int64_t ldv,  \
      Entry* means, const skinnyqr_options* options, int64_t* rank, char* message) {               \
    const CCall call{#letter "accumulator_svd", message, options, layout, rank};                   \
    return call.run_on(communicator_of(accumulator), [&] {                                         \
      const auto& typed = held_by<S>(call, accumulator);                                           \
      const Index n = typed.columns();                                                             \
      return typed.svd({CCall::vector<Real<S>>(sigma, n), call.matrix<S>("V", v, n, n, ldv),       \
                        std::nullopt, CCall::optional_vector<S>(means, n)},                        \
                       call.options());                                                            \
    });                                                                                            \
  }                                                                                                \
  extern "C" int skinnyqr_##letter##accumulator_least_squares(                                     \
      const skinnyqr_accumulator* accumulator, int layout, int64_t p, Entry* solution,             \
      int64_t lds, Real<S>* residual_norms, Entry* r, int64_t ldr, Real<S>* standard_errors,       \
      int64_t lde, double* degrees_of_freedom, const skinnyqr_options* options, int64_t* rank,     \
      char* message) {                                                                             \
    const CCall call{#letter "accumulator_least_squares", message, options, layout, rank};         \
    const CFit<S> fit{solution,        lds, residual_norms,    r, ldr,                             \
                      standard_errors, lde, degrees_of_freedom};                                   \
    return call.run_on(communicator_of(accumulator), [&] {                                         \
      const auto& typed = held_by<S>(call, accumulator);                                           \
      const Index unknowns = columns_beside(call, typed, p) + (accumulator->intercept ? 1 : 0);    \
      return fit.fill(call, unknowns, p, [&](const LeastSquaresOutputs<S>& outputs) {              \
        return typed.least_squares(outputs, call.options());                                       \
      });                                                                                          \
    });                                                                                            \
  }                                                                                                \
  extern "C" int skinnyqr_##letter##accumulator_restore(                                           \
      skinnyqr_accumulator* accumulator, int layout, int64_t size, const Entry* r, int64_t ldr,    \
      const Entry* means, int64_t rows, double effective_rows, char* message) {                    \
    const CCall call{#letter "accumulator_restore", message, nullptr, layout};                     \
    return call.run_locally([&] {                                                                  \
      auto& typed = held_by<S>(call, accumulator);                                                 \
      return typed.restore(                                                                        \
          call.matrix<const S>("R", r, size, size, ldr), rows,                                     \
          means == nullptr ? std::nullopt                                                          \
                           : std::optional(call.input_vector<S>("means", means, typed.columns())), \
          effective_rows);                                                                         \
    });                                                                                            \
  }

SKINNYQR_DEFINE(s, float, float)
SKINNYQR_DEFINE(d, double, double)
SKINNYQR_DEFINE(c, void, std::complex<float>)
SKINNYQR_DEFINE(z, void, std::complex<double>)
#undef SKINNYQR_DEFINE
// NOLINTEND(bugprone-macro-parentheses, readability-non-const-parameter)

extern "C" int skinnyqr_accumulator_copy(const skinnyqr_accumulator* accumulator,
                                         skinnyqr_accumulator** created, char* message) {
  const CCall call{"accumulator_copy", message};
  return create(call, created, [&] { return call.pointee("accumulator", accumulator); });
}

extern "C" int skinnyqr_accumulator_merge(skinnyqr_accumulator* accumulator,
                                          const skinnyqr_accumulator* other, char* message) {
  const CCall call{"accumulator_merge", message};
  return call.run_locally([&] {
    std::visit([&](auto& typed) { merge(call, typed, other); },
               call.pointee("accumulator", accumulator).typed);
    return Result{};
  });
}

extern "C" int skinnyqr_accumulator_forget(skinnyqr_accumulator* accumulator, double factor,
                                           char* message) {
  const CCall call{"accumulator_forget", message};
  return call.run_locally([&] {
    std::visit([&](auto& typed) { typed.forget(factor); },
               call.pointee("accumulator", accumulator).typed);
    return Result{};
  });
}

extern "C" int skinnyqr_accumulator_rows(const skinnyqr_accumulator* accumulator, int64_t* rows,
                                         double* effective_rows, char* message) {
  const CCall call{"accumulator_rows", message};
  const auto count = [&](const auto& typed) {
    if (rows != nullptr) *rows = typed.rows();
    if (effective_rows != nullptr) *effective_rows = typed.effective_rows();
    return Result{};
  };
  return call.run_locally(
      [&] { return std::visit(count, call.pointee("accumulator", accumulator).typed); });
}

extern "C" void skinnyqr_accumulator_destroy(skinnyqr_accumulator* accumulator) {
  delete accumulator;
}

}  // namespace skinnyqr::impl
