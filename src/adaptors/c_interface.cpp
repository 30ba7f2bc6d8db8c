#include <skinnyqr/skinnyqr.h>

#include <cstdio>
#include <future>
#include <limits>

#include "algorithms/arguments.hpp"
#include "algorithms/context.hpp"
#include "portability/cpu_check.hpp"
#include "portability/fork.hpp"

namespace skinnyqr::impl {
namespace {

/// One call from C: checks its arrays, and turns every outcome into a code and a message.
template <class Scalar>
struct CCall {
  const char* routine;
  int layout;
  std::int64_t* rank;
  char* message;

  template <class T, class Pointer>
  MatrixRef<T> matrix(const char* name, Pointer data, Index rows, Index cols, Index ld) const {
    if (layout != SKINNYQR_COL_MAJOR && layout != SKINNYQR_ROW_MAJOR) {
      throw_misuse(routine, "layout is " + std::to_string(layout) + ", but must be 101 or 102");
    }
    const bool by_column = layout == SKINNYQR_COL_MAJOR;
    const Index most_entries = std::numeric_limits<Index>::max() / Index(sizeof(T));
    if (rows < 0 || cols < 0 || ld < (by_column ? rows : cols) ||
        ld > most_entries / std::max<Index>(by_column ? cols : rows, 1)) {
      throw_misuse(routine, std::string(name) + " cannot be " + std::to_string(rows) + " x " +
                                std::to_string(cols) + " with leading dimension " +
                                std::to_string(ld));
    }
    return {static_cast<T*>(data), rows, cols, by_column ? 1 : ld, by_column ? ld : 1};
  }

  template <class Body>
  int run(const Body& body) const noexcept {
    if (rank != nullptr) *rank = unknown_rank;
    try {
      require_supported_cpu();
      Context<Scalar> context{make_standalone_device(), make_standalone_kernels<Scalar>(), nullptr,
                              nullptr};
      // A new thread gets OpenMP threads of its own.
      const Result result = is_forked_child()
                                ? std::async(std::launch::async, body, std::ref(context)).get()
                                : body(context);
      if (rank != nullptr) *rank = result.rank;
      if (result.status == Status::ok) return report(SKINNYQR_OK, "");
      if (result.status == Status::breakdown)
        return report(SKINNYQR_BREAKDOWN, "skinnyqr: the method broke down");
      return report(SKINNYQR_NON_FINITE, "skinnyqr: the input or the result holds NaN or Inf");
    } catch (const std::invalid_argument& error) {
      return report(SKINNYQR_INVALID_ARGUMENT, error.what());
    } catch (const std::bad_alloc&) {
      return report(SKINNYQR_OUT_OF_MEMORY, "skinnyqr: out of memory");
    } catch (const std::exception& error) {
      return report(SKINNYQR_ERROR, error.what());
    }
  }

  int report(int code, const char* text) const noexcept {
    if (message != nullptr) (void)std::snprintf(message, SKINNYQR_MESSAGE_SIZE, "%s", text);
    return code;
  }
};

}  // namespace

// NOLINTBEGIN(bugprone-macro-parentheses, readability-non-const-parameter)
#define SKINNYQR_DEFINE(letter, Entry, S)                                                       \
  extern "C" int skinnyqr_##letter##factor(int layout, int64_t m, int64_t n, const Entry* x,    \
                                           int64_t ldx, Entry* r, int64_t ldr, int64_t* rank,   \
                                           char* message) {                                     \
    const CCall<S> call{#letter "factor", layout, rank, message};                               \
    return call.run([&](Context<S>& context) {                                                  \
      const auto input = call.matrix<const S>("X", x, m, n, ldx);                               \
      return Calls<S>::factor(context, input, call.matrix<S>("R", r, n, n, ldr), {});           \
    });                                                                                         \
  }                                                                                             \
  extern "C" int skinnyqr_##letter##orthonormalize(int layout, int64_t m, int64_t n, Entry* x,  \
                                                   int64_t ldx, Entry* r, int64_t ldr,          \
                                                   int64_t* rank, char* message) {              \
    const CCall<S> call{#letter "orthonormalize", layout, rank, message};                       \
    return call.run([&](Context<S>& context) {                                                  \
      return Calls<S>::orthonormalize(context, call.routine,                                    \
                                      {nullptr,                                                 \
                                       0,                                                       \
                                       call.matrix<S>("X", x, m, n, ldx),                       \
                                       {},                                                      \
                                       call.matrix<S>("R", r, n, n, ldr),                       \
                                       {}},                                                     \
                                      {});                                                      \
    });                                                                                         \
  }                                                                                             \
  extern "C" int skinnyqr_##letter##least_squares(                                              \
      int layout, int64_t m, int64_t n, int64_t p, const Entry* a, int64_t lda, const Entry* b, \
      int64_t ldb, Entry* solution, int64_t lds, Real<S>* residual_norms, int64_t* rank,        \
      char* message) {                                                                          \
    const CCall<S> call{#letter "least_squares", layout, rank, message};                        \
    return call.run([&](Context<S>& context) {                                                  \
      const auto left = call.matrix<const S>("A", a, m, n, lda);                                \
      const auto right = call.matrix<const S>("B", b, m, p, ldb);                               \
      return Calls<S>::least_squares(context, left, right, std::nullopt,                        \
                                     {call.matrix<S>("solution", solution, n, p, lds),          \
                                      {residual_norms, p, 1, 1, p},                             \
                                      std::nullopt},                                            \
                                     {});                                                       \
    });                                                                                         \
  }

SKINNYQR_DEFINE(s, float, float)
SKINNYQR_DEFINE(d, double, double)
SKINNYQR_DEFINE(c, void, std::complex<float>)
SKINNYQR_DEFINE(z, void, std::complex<double>)
// NOLINTEND(bugprone-macro-parentheses, readability-non-const-parameter)

}  // namespace skinnyqr::impl
