// One call from C: checks its arrays and options, and turns every outcome into a code and a
// message.
#pragma once

#include <skinnyqr/skinnyqr.h>

#include <cmath>
#include <future>
#include <limits>
#include <stdexcept>
#include <tuple>

#include "portability/fork.hpp"
#include "runtime/argument_checks.hpp"
#include "runtime/context.hpp"
#include "tuning/cpu_check.hpp"

namespace skinnyqr::impl {

/// Of<Scalar> for each scalar, in a Holder.
template <template <class...> class Holder, template <class> class Of>
using ForEachScalar =
    Holder<Of<float>, Of<double>, Of<std::complex<float>>, Of<std::complex<double>>>;

template <class Scalar>
using SharedContext = std::shared_ptr<Context<Scalar>>;

template <class Scalar>
SharedContext<Scalar> make_standalone_context() {
  auto context = std::make_shared<Context<Scalar>>(Context<Scalar>{
      make_standalone_device(), make_standalone_kernels<Scalar>(), nullptr, nullptr});
  context->another = make_standalone_context<Scalar>;
  return context;
}

}  // namespace skinnyqr::impl

/// Each scalar's context is made when it is first used.
struct skinnyqr_plan {  // NOLINT(readability-identifier-naming)
  skinnyqr::impl::ForEachScalar<std::tuple, skinnyqr::impl::SharedContext> contexts;
};

namespace skinnyqr::impl {

struct CCall {
  const char* routine;
  char* message;
  const skinnyqr_options* given_options = nullptr;
  int layout = SKINNYQR_COL_MAJOR;
  std::int64_t* rank = nullptr;

  /// The given options in this release's struct, whichever release's the caller has.
  skinnyqr_options known_options() const;
  Options options() const;

  template <class Scalar>
  SharedContext<Scalar> context() const {
    skinnyqr_plan* const plan = known_options().plan;
    if (plan == nullptr) return make_standalone_context<Scalar>();
    auto& kept = std::get<SharedContext<Scalar>>(plan->contexts);
    if (kept == nullptr) kept = make_standalone_context<Scalar>();
    return kept;
  }

  template <class T, class Pointer>
  MatrixRef<T> matrix(const char* name, Pointer data, Index rows, Index cols, Index ld) const {
    check_matrix(name, rows, cols, ld, sizeof(T));
    const bool by_column = layout == SKINNYQR_COL_MAJOR;
    return {static_cast<T*>(data), rows, cols, by_column ? 1 : ld, by_column ? ld : 1};
  }
  template <class T, class Pointer>
  static MatrixRef<T> vector(Pointer data, Index size) {
    return {static_cast<T*>(data), size, 1, 1, size};
  }
  /// A null pointer leaves the argument out.
  template <class T, class Pointer>
  std::optional<MatrixRef<T>> optional_matrix(const char* name, Pointer data, Index rows,
                                              Index cols, Index ld) const {
    if (data == nullptr) return std::nullopt;
    return matrix<T>(name, data, rows, cols, ld);
  }
  template <class T, class Pointer>
  static std::optional<MatrixRef<T>> optional_vector(Pointer data, Index size) {
    if (data == nullptr) return std::nullopt;
    return vector<T>(data, size);
  }
  template <class T>
  T& pointee(const char* name, T* pointer) const {
    if (pointer == nullptr) throw_misuse(routine, std::string(name) + " is null");
    return *pointer;
  }

  /// Runs body(), which returns a Result.
  template <class Body>
  int run(const Body& body) const noexcept {
    if (rank != nullptr) *rank = unknown_rank;
    try {
      require_supported_cpu();
      // A new thread gets OpenMP threads of its own.
      return report(is_forked_child() ? std::async(std::launch::async, body).get() : body());
    } catch (...) {
      return report_exception();
    }
  }

  void check_matrix(const char* name, Index rows, Index cols, Index ld, Index entry_bytes) const;
  int report(const Result& result) const noexcept;
  int report_exception() const noexcept;
};

/// The outputs of least squares, as C passes them.
template <class Scalar>
struct CFit {
  void* solution;
  Index lds;
  Real<Scalar>* residual_norms;
  void* r;
  Index ldr;
  Real<Scalar>* standard_errors;
  Index lde;
  double* degrees_of_freedom;

  /// Calls solve(outputs), for a solution of these extents.
  template <class Solve>
  Result fill(const CCall& call, Index unknowns, Index p, const Solve& solve) const {
    if (degrees_of_freedom != nullptr && standard_errors == nullptr)
      throw_misuse(call.routine, "degrees_of_freedom is given, but standard_errors is null");
    const Fit fit = solve(LeastSquaresOutputs<Scalar>{
        call.matrix<Scalar>("solution", solution, unknowns, p, lds),
        CCall::vector<Real<Scalar>>(residual_norms, p),
        call.optional_matrix<Scalar>("R", r, unknowns, unknowns, ldr),
        call.optional_matrix<Real<Scalar>>("standard_errors", standard_errors, unknowns, p, lde)});
    if (fit.status != Status::ok && std::islessequal(fit.degrees_of_freedom, 0.0))
      throw std::domain_error("skinnyqr: the fit leaves no degree of freedom for standard errors");
    if (fit.status == Status::ok && degrees_of_freedom != nullptr)
      *degrees_of_freedom = fit.degrees_of_freedom;
    return {fit.status, fit.rank, fit.method};
  }
};

}  // namespace skinnyqr::impl
