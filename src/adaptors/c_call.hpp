// What all functions of the C interface share. Each makes a CCall, which converts its arrays and
// options to the library's types, runs the task, and turns every outcome into a return code and a
// message.
#pragma once

#include <skinnyqr/skinnyqr.h>

#include <cmath>
#include <functional>
#include <limits>
#include <stdexcept>

#include "adaptors/c_inputs.hpp"
#include "adaptors/c_plan.hpp"
#include "runtime/agreement.hpp"
#include "runtime/argument_checks.hpp"

namespace skinnyqr::impl {

/// A private value of `layout` for the Python package, whose arrays each have their own strides.
/// With this layout, each matrix argument and the weights point to a StridedArray, and the leading
/// dimensions are ignored.
inline constexpr int strided_layout = -101;
struct StridedArray {
  void* data;
  Index row_stride, col_stride;  // in entries
};

/// Wraps an exception that the C layer raises before the task starts. A task tells the other MPI
/// ranks about its own failures, but CCall must tell them about an EarlyFault.
struct EarlyFault {
  std::exception_ptr cause;
};

/// One call from C. The first five members are the function's name and its common arguments.
struct CCall {
  const char* routine;
  char* message;
  const skinnyqr_options* given_options = nullptr;
  int layout = SKINNYQR_COL_MAJOR;
  std::int64_t* rank = nullptr;
  mutable CInputs inputs = {};  // the input arrays converted so far

  /// Throws an EarlyFault for an invalid argument, which `fault` describes.
  [[noreturn]] void refuse(const std::string& fault) const;

  /// Copies the caller's options, whose struct may be from an older or newer release, into this
  /// release's struct. Missing fields become zero, and unknown fields must be zero.
  skinnyqr_options known_options() const;
  Options options() const;
  /// Null unless the options have a valid size and a plan for several MPI ranks.
  std::shared_ptr<Communicator> communicator_of_plan() const noexcept;

  /// Returns the plan's context, or a new one if there is no plan.
  template <class Scalar>
  SharedContext<Scalar> context() const {
    skinnyqr_plan* const plan = known_options().plan;
    SharedContext<Scalar> found;
    early([&] {
      found = plan == nullptr ? make_standalone_context<Scalar>(nullptr) : plan->context<Scalar>();
    });
    return found;
  }

  /// Checks and converts a matrix argument. T is const for a matrix that is only read, which is
  /// also recorded in `inputs`.
  template <class T, class Pointer>
  MatrixRef<T> matrix(const char* name, Pointer data, Index rows, Index cols, Index ld) const {
    if (layout != strided_layout) check_matrix(name, rows, cols, ld, sizeof(T));
    const bool by_column = layout == SKINNYQR_COL_MAJOR;
    const auto a = with_own_strides<T>(
        {static_cast<T*>(data), rows, cols, by_column ? 1 : ld, by_column ? ld : 1});
    if constexpr (std::is_const_v<T>) inputs.add(name, a);
    return a;
  }
  /// Like matrix(), for a matrix that is both read and written.
  template <class T, class Pointer>
  MatrixRef<T> updated(const char* name, Pointer data, Index rows, Index cols, Index ld) const {
    const auto a = matrix<T>(name, data, rows, cols, ld);
    inputs.add(name, a.as_const());
    return a;
  }
  template <class T, class Pointer>
  MatrixRef<const T> input_vector(const char* name, Pointer data, Index size) const {
    const auto a = vector<const T>(data, size);
    inputs.add_vector(name, a);
    return a;
  }
  template <class T>
  std::optional<MatrixRef<const T>> weights(const T* data, Index rows) const {
    if (data == nullptr) return std::nullopt;
    const auto a = with_own_strides(vector<const T>(data, rows));
    inputs.add_weights(a);
    return a;
  }
  template <class T, class Pointer>
  static MatrixRef<T> vector(Pointer data, Index size) {
    return {static_cast<T*>(data), size, 1, 1, size};
  }
  /// Like matrix(), but a null pointer means that the argument is left out.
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
    if (pointer == nullptr) refuse(std::string(name) + " is null");
    return *pointer;
  }

  /// Runs body(), which returns a Result, and returns the C code for its outcome. The call is
  /// collective if the plan has a communicator.
  template <class Body>
  int run(const Body& body) const noexcept {
    return run_on(communicator_of_plan(), body);
  }
  template <class Body>
  int run_locally(const Body& body) const noexcept {
    return run_on(nullptr, body);
  }
  template <class Body>
  int run_on(const std::shared_ptr<Communicator>& communicator, const Body& body) const noexcept {
    return run_and_report(communicator.get(), std::cref(body));  // cref avoids an allocation
  }

 private:
  /// Runs step(), and wraps any exception from it in an EarlyFault.
  template <class Step>
  static void early(const Step& step) {
    if (const auto failure = failure_of(step)) throw EarlyFault{failure};
  }

  int run_and_report(Communicator* communicator,
                     const std::function<Result()>& body) const noexcept;

  /// With strided_layout, a.data points to a StridedArray. Returns the matrix that it describes.
  template <class T>
  MatrixRef<T> with_own_strides(const MatrixRef<T>& a) const {
    if (layout != strided_layout || a.data == nullptr) return a;
    const auto& array = *reinterpret_cast<const StridedArray*>(a.data);
    return {static_cast<T*>(array.data), a.rows, a.cols, array.row_stride, array.col_stride};
  }

  void check_matrix(const char* name, Index rows, Index cols, Index ld, Index entry_bytes) const;
  /// Reports the fault in the call's first all-reduce (runtime/roll_call.hpp), where the other MPI
  /// ranks are waiting, so that all of them throw.
  [[noreturn]] void throw_on_all_ranks(Communicator* communicator, const EarlyFault& fault) const;
  int report(const Result& result, bool distributed) const;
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

  /// Converts the outputs for an `unknowns` x p solution, and calls solve(outputs) to fill them.
  template <class Solve>
  Result fill(const CCall& call, Index unknowns, Index p, const Solve& solve) const {
    if (degrees_of_freedom != nullptr && standard_errors == nullptr)
      call.refuse("degrees_of_freedom is given, but standard_errors is null");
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
