// One call in progress: its workspace, its ranks, and the small matrices that it moves about.
#pragma once

#include <utility>

#include "dense/means.hpp"
#include "portability/floating_point.hpp"
#include "portability/scalars.hpp"
#include "runtime/agreement.hpp"
#include "runtime/argument_checks.hpp"
#include "runtime/context.hpp"
#include "runtime/workspace.hpp"

namespace skinnyqr::impl {

constexpr Result without_rank(Status status) { return {status, unknown_rank, Method::automatic}; }

struct CallSize {
  Index rows = 0;     // on this rank
  Index columns = 0;  // of X, or of [A B]
  Index basis = 0;    // columns to project against
  Index variant = 0;  // anything else that the ranks must agree on
  /// Whether it changes a tall matrix or an accumulator before it has taken all its workspace.
  bool changes_in_steps = false;

  CallSize changing_in_steps(bool changes = true) const {
    return {rows, columns, basis, variant, changes};
  }
};

template <class T>
struct HostArray {
  T* data;
  Index count;
};
template <class T>
HostArray(T*, Index) -> HostArray<T>;

template <class Scalar>
class ActiveCall {
 public:
  using Matrix = MatrixRef<Scalar>;

  /// Throws, on every rank, if any rank's arguments are at fault or it cannot get its workspace.
  /// A call that is not `collective` ignores the other ranks.
  ActiveCall(Context<Scalar>& context, const Arguments& arguments, const CallSize& size,
             bool collective = true);

  Context<Scalar>& context() const { return context_; }
  const Options& options() const { return options_; }
  const char* routine() const { return routine_; }
  Arena& arena() const { return context_.host_arena; }
  bool on_host() const { return context_.limits.hardware == Hardware::host; }
  bool distributed() const { return ranks_ != nullptr; }
  int rank() const { return distributed() ? ranks_->rank() : 0; }
  Index global_rows() const { return global_rows_; }
  /// Collective. Given each rank's rows, the place of this rank's first among all.
  Index rows_before(Index rows) const {
    return distributed() ? Index(ranks_->add_up_earlier(rows)) : 0;
  }
  const DefaultFloatingPoint& floating_point() const { return floating_point_; }

  Matrix zeros(Index rows, Index cols) const { return arena().template zeros<Scalar>(rows, cols); }
  Real<Scalar>* reals(Index count) const {
    return arena().template zeros<Real<Scalar>>(count, 1).data;
  }
  /// Row-major and uninitialized, in the execution space's memory.
  Matrix device_matrix(Index rows, Index cols) const;

  /// Copies between any two small matrices, and waits for it.
  void copy(const Matrix& to, const MatrixRef<const Scalar>& from) const;
  /// From a packed, column-major array on the host.
  void copy_reals(const MatrixRef<Real<Scalar>>& to, const Real<Scalar>* from) const;
  void copy_ints(const MatrixRef<int>& to, const int* from) const;
  const Real<Scalar>* reals_on_host(const MatrixRef<const Real<Scalar>>& from) const;
  Matrix to_host(const MatrixRef<const Scalar>& from) const;
  /// From workspace. It does not wait: the Step in which it is called must end with a fence.
  Matrix to_device(const Matrix& from) const;
  /// Fills each pair's host matrix from its device_matrix, all in one trip.
  void fetch(std::initializer_list<std::pair<Matrix, Matrix>> pairs) const;

  /// Each rank runs make(), and then the small matrix is joined over the ranks, wherever it lives.
  /// If make() throws on any rank, this throws on all.
  template <class Make>
  void all_reduce(Join join, const Matrix& a, const Make& make) const {
    if (!distributed()) return make();
    exchange(join, a, failure_of(make));
  }
  void all_reduce(Join join, const Matrix& a) const {
    all_reduce(join, a, [] {});
  }
  template <class Make>
  void all_reduce(Means<Scalar>& means, const Make& make) const {
    if (!distributed()) return make();
    exchange(means, failure_of(make));
  }
  /// The same, for the largest of each number.
  template <class Make>
  void maximize(HostArray<double> numbers, const Make& make) const {
    if (!distributed()) return make();
    exchange(numbers, failure_of(make));
  }
  /// Runs body() on each rank. If it throws on any, this throws on all.
  template <class Body>
  void on_each_rank(const Body& body) const {
    all_reduce(Join::sum, {}, body);
  }
  double sum_over_ranks(double number) const {
    if (distributed()) ranks_->add_up(&number, 1);
    return number;
  }

  /// LAPACK's bits depend on the CPU, so all work with it goes through here. The first rank alone
  /// runs body(), and all ranks get the results, which are small matrices, HostArrays or numbers,
  /// or the exception. Workspace that body() takes is given back.
  template <class Body, class... Results>
  void on_first_rank(const Body& body, Results&&... results) const {
    const auto step = [&] {
      const Arena::Scope host(arena()), device(context_.device_arena);
      body();
    };
    if (!distributed()) return step();
    broadcast({shared(results)...}, rank() == 0 ? failure_of(step) : nullptr);
  }

  /// The same, for work on n x n triangles and matrices of n columns. One column takes no LAPACK,
  /// so each rank gets the same bits by itself.
  template <class Body, class... Results>
  void decide(Index n, const Body& body, Results&&... results) const {
    if (n > 1) return on_first_rank(body, results...);
    const Arena::Scope host(arena());
    body();
  }

 private:
  /// A result of on_first_rank: a matrix, or else bytes on the host.
  struct Shared {
    Matrix matrix;
    void* data = nullptr;
    std::size_t bytes = 0;
  };
  static Shared shared(const Matrix& a) { return {a}; }
  template <class T>
  static Shared shared(const HostArray<T>& a) {
    return {{}, a.data, a.count * sizeof(T)};
  }
  template <class T, std::enable_if_t<std::is_arithmetic_v<T> || std::is_enum_v<T>, int> = 0>
  static Shared shared(T& value) {
    return {{}, &value, sizeof(T)};
  }

  template <class T>
  void copy_anywhere(const MatrixRef<T>& to, const MatrixRef<const T>& from) const;
  void fence() const;
  void broadcast(std::initializer_list<Shared> results, std::exception_ptr failure) const;
  void add_up(const Matrix& a, std::exception_ptr failure) const;
  void exchange(Join join, const Matrix& a, std::exception_ptr failure) const;
  void exchange(Means<Scalar>& means, const std::exception_ptr& failure) const;
  void exchange(HostArray<double> numbers, const std::exception_ptr& failure) const;
  Index agree_on(const CallSize& size, const std::exception_ptr& failure) const;
  void reserve_small_matrices(const CallSize& size);

  DefaultFloatingPoint floating_point_;
  Context<Scalar>& context_;
  const char* routine_;
  Options options_;
  Ranks* ranks_;
  Index global_rows_;
  mutable bool has_fenced_ = false;
  Arena::Scope host_scope_;
  Arena::Scope device_scope_;
};

/// Gives back the workspace that one step of a call took.
class Step {
 public:
  template <class Scalar>
  explicit Step(const ActiveCall<Scalar>& call)
      : host_(call.arena()), device_(call.context().device_arena) {}

 private:
  Arena::Scope host_;
  Arena::Scope device_;
};

}  // namespace skinnyqr::impl
