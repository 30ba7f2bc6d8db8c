// The collective steps of one call, which tasks and methods reach through call.collectives(). Most
// wrap some local work, and pass any exception from it to all MPI ranks, so that none is left
// waiting. On a single process, the local work is simply run.
#pragma once

#include "dense/means.hpp"
#include "runtime/roll_call.hpp"
#include "runtime/transfers.hpp"

namespace skinnyqr::impl {

/// A contiguous array on the host, as an argument of a collective.
template <class T>
struct HostArray {
  T* data;
  Index count;
};
template <class T>
HostArray(T*, Index) -> HostArray<T>;

template <class Scalar>
class Collectives {
 public:
  using Matrix = MatrixRef<Scalar>;

  /// `next_sums` is how many entries the next call's first pass is likely to sum.
  Collectives(const Workspace<Scalar>& workspace, const Transfers<Scalar>& transfers,
              Communicator* communicator, const CallTerms& terms, Index rows, Index next_sums)
      : workspace_(workspace),
        transfers_(transfers),
        communicator_(communicator),
        terms_(terms),
        next_sums_(next_sums),
        count_{rows, false} {}

  bool distributed() const { return communicator_ != nullptr; }
  int rank() const { return distributed() ? communicator_->rank() : 0; }

  /// Takes the roll call (roll_call.hpp), unless this call has already done so. Every collective
  /// below starts with it, and a sum shares its all-reduce if there is room.
  void call_roll(const std::exception_ptr& failure = nullptr) const {
    if (distributed() && !has_called_roll_) call_roll({}, failure);
  }
  Index global_rows() const {
    call_roll();
    return count_.rows;
  }
  /// Given this rank's number of rows, returns the global index of its first row.
  Index rows_before(Index rows) const {
    return distributed() ? Index(after_roll_call().add_up_earlier(rows)) : 0;
  }

  /// Each rank runs make() to fill `a`, a small matrix on the host or the device, which is then
  /// reduced over the ranks. If make() throws on any rank, all ranks throw.
  template <class Make>
  void all_reduce(Join join, const Matrix& a, const Make& make) const {
    if (!distributed()) return make();
    exchange(join, a, failure_of(make));
  }
  void all_reduce(Join join, const Matrix& a) const {
    all_reduce(join, a, [] {});
  }
  /// An all-reduce that leaves in r the triangular factor of all ranks' factors, stacked. Returns
  /// whether make() returned true on any rank.
  template <class Make>
  bool join_triangles(const Matrix& r, const Make& make) const {
    if (!distributed()) return make();
    bool mark = false;
    const std::exception_ptr failure = failure_of([&] { mark = make(); });
    return exchange(Join::triangles, r, failure, mark);
  }
  /// An all-reduce that forms the weighted mean of the ranks' means, and adds their weights.
  template <class Make>
  void all_reduce(Means<Scalar>& means, const Make& make) const {
    if (!distributed()) return make();
    exchange(means, failure_of(make));
  }
  /// An all-reduce that takes the maximum of each number.
  template <class Make>
  void maximize(HostArray<double> numbers, const Make& make) const {
    if (!distributed()) return make();
    exchange(numbers, failure_of(make));
  }
  /// Runs body() on each rank. If it throws on any rank, all ranks throw.
  template <class Body>
  void on_each_rank(const Body& body) const {
    all_reduce(Join::sum, {}, body);
  }
  /// Like on_each_rank, for a call's last step, but with no collective if every rank's plan has
  /// been used before. A rank that fails then throws alone, and the next roll call tells the
  /// others.
  template <class Body>
  void finish(const Body& body) const {
    if (!distributed() || count_.any_new_plan) return on_each_rank(body);
    const std::exception_ptr failure = failure_of(body);
    if (!failure) return;
    communicator_->hand_over({communicator_->handover().room, true});
    std::rethrow_exception(failure);
  }
  double sum_over_ranks(double number) const {
    if (distributed()) after_roll_call().add_up(&number, 1);
    return number;
  }

  /// Runs body() on rank 0 alone, and broadcasts `results` (small matrices, HostArrays or numbers)
  /// or the exception. LAPACK's bits depend on the CPU, so all LAPACK work whose results the ranks
  /// share goes through here. Workspace that body() takes is released.
  template <class Body, class... Results>
  void on_first_rank(const Body& body, Results&&... results) const {
    const auto step = [&] {
      const Step own_room(workspace_);
      body();
    };
    if (!distributed()) return step();
    broadcast({shared(results)...}, rank() == 0 ? failure_of(step) : nullptr);
  }

  /// Like on_first_rank, for work on matrices of n columns. One column needs no LAPACK, so each
  /// rank then computes the same bits itself, with no broadcast.
  template <class Body, class... Results>
  void decide(Index n, const Body& body, Results&&... results) const {
    if (n > 1) return on_first_rank(body, results...);
    const Step step(workspace_);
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

  /// Returns the communicator, after taking the roll call if that is still due.
  Communicator& after_roll_call() const {
    call_roll();
    return *communicator_;
  }
  /// Takes the roll call. Returns whether `sums` fitted in its message, and so has been summed.
  bool call_roll(const Matrix& sums, const std::exception_ptr& failure) const;
  void broadcast(std::initializer_list<Shared> results, std::exception_ptr failure) const;
  void add_up(const Matrix& a, std::exception_ptr failure) const;
  /// The all-reduce itself. Returns whether any rank set `mark`, which Join::sum ignores.
  bool exchange(Join join, const Matrix& a, std::exception_ptr failure, bool mark = false) const;
  void exchange(Means<Scalar>& means, const std::exception_ptr& failure) const;
  void exchange(HostArray<double> numbers, const std::exception_ptr& failure) const;

  const Workspace<Scalar>& workspace_;
  const Transfers<Scalar>& transfers_;
  Communicator* communicator_;
  const CallTerms& terms_;
  Index next_sums_;
  mutable RollCall::Count count_;  // local before the roll call, and global after it
  mutable bool has_called_roll_ = false;
};

}  // namespace skinnyqr::impl
