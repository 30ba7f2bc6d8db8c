// What one call's ranks do together. On one rank each step is simply run.
#pragma once

#include "dense/means.hpp"
#include "runtime/roll_call.hpp"
#include "runtime/transfers.hpp"

namespace skinnyqr::impl {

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

  /// Takes the roll call, unless that is done. Every step below starts with it, and a sum rides in
  /// it if there is room.
  void call_roll(const std::exception_ptr& failure = nullptr) const {
    if (distributed() && !has_called_roll_) call_roll({}, failure);
  }
  Index global_rows() const {
    call_roll();
    return count_.rows;
  }
  /// Given each rank's rows, the place of this rank's first among all.
  Index rows_before(Index rows) const {
    return distributed() ? Index(present().add_up_earlier(rows)) : 0;
  }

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
  /// The same for triangular factors. Returns whether make() returned true on any rank.
  template <class Make>
  bool join_triangles(const Matrix& r, const Make& make) const {
    if (!distributed()) return make();
    bool mark = false;
    const std::exception_ptr failure = failure_of([&] { mark = make(); });
    return exchange(Join::triangles, r, failure, mark);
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
  /// The same for a call's last step, but with no collective once every rank has a plan that has
  /// served before. Then a rank that fails throws alone, and the next roll call tells the others.
  template <class Body>
  void finish(const Body& body) const {
    if (!distributed() || count_.any_new_plan) return on_each_rank(body);
    const std::exception_ptr failure = failure_of(body);
    if (!failure) return;
    communicator_->hand_over({communicator_->handover().room, true});
    std::rethrow_exception(failure);
  }
  double sum_over_ranks(double number) const {
    if (distributed()) present().add_up(&number, 1);
    return number;
  }

  /// LAPACK's bits depend on the CPU, so all work with it goes through here. The first rank alone
  /// runs body(), and all ranks get the results, which are small matrices, HostArrays or numbers,
  /// or the exception. Workspace that body() takes is given back.
  template <class Body, class... Results>
  void on_first_rank(const Body& body, Results&&... results) const {
    const auto step = [&] {
      const Step own_room(workspace_);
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

  Communicator& present() const {
    call_roll();
    return *communicator_;
  }
  /// Returns whether there was room to add up `sums` on the way.
  bool call_roll(const Matrix& sums, const std::exception_ptr& failure) const;
  void broadcast(std::initializer_list<Shared> results, std::exception_ptr failure) const;
  void add_up(const Matrix& a, std::exception_ptr failure) const;
  /// Returns whether any rank gave a mark. A sum carries none.
  bool exchange(Join join, const Matrix& a, std::exception_ptr failure, bool mark = false) const;
  void exchange(Means<Scalar>& means, const std::exception_ptr& failure) const;
  void exchange(HostArray<double> numbers, const std::exception_ptr& failure) const;

  const Workspace<Scalar>& workspace_;
  const Transfers<Scalar>& transfers_;
  Communicator* communicator_;
  const CallTerms& terms_;
  Index next_sums_;
  mutable RollCall::Count count_;  // this rank's, until the roll call
  mutable bool has_called_roll_ = false;
};

}  // namespace skinnyqr::impl
