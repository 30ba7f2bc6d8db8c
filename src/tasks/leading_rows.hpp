// Moves the first rows of a tall matrix to and from the host, whichever MPI ranks hold them.
// householder and apply_q treat these rows separately, because they hold R and the triangular top
// of the reflectors.
#pragma once

#include "runtime/active_call.hpp"

namespace skinnyqr::impl::tasks {

template <class Scalar>
class LeadingRows {
 public:
  using Matrix = MatrixRef<Scalar>;

  /// Collective. Selects the first `count` global rows of matrices with `rows` rows on this MPI
  /// rank.
  LeadingRows(const ActiveCall<Scalar>& call, Index rows, Index count)
      : call_(call),
        count_(count),
        first_(std::min(call.collectives().rows_before(rows), count)),
        own_(std::min(rows, count - first_)) {}

  /// Collective. Returns a host copy of a's leading rows on every MPI rank.
  Matrix gather(const MatrixRef<const Scalar>& a) const {
    const Matrix top = call_.zeros(count_, a.cols);
    call_.collectives().all_reduce(Join::sum, top, [&] {
      call_.transfers().copy(top.block(first_, 0, own_, a.cols), a.block(0, 0, own_, a.cols));
    });
    return top;
  }

  /// Collective. Each MPI rank copies its own rows of `top` back to `a`.
  void scatter(const Matrix& top, const Matrix& a) const {
    call_.collectives().on_each_rank([&] {
      call_.transfers().copy(a.block(0, 0, own_, a.cols),
                             top.block(first_, 0, own_, a.cols).as_const());
    });
  }

  /// This MPI rank's rows of `a` that are not leading rows.
  template <class T>
  MatrixRef<T> below(const MatrixRef<T>& a) const {
    return a.block(own_ < a.rows ? own_ : 0, 0, a.rows - own_, a.cols);
  }

 private:
  const ActiveCall<Scalar>& call_;
  Index count_;
  Index first_;  // the index of this MPI rank's first leading row
  Index own_;    // how many leading rows this MPI rank holds
};

}  // namespace skinnyqr::impl::tasks
