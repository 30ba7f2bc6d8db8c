// The first rows of a tall matrix, on whichever ranks they lie. The Householder form treats them
// apart, because they hold R and the reflectors' triangle.
#pragma once

#include "runtime/active_call.hpp"

namespace skinnyqr::impl::tasks {

template <class Scalar>
class LeadingRows {
 public:
  using Matrix = MatrixRef<Scalar>;

  /// Collective. The first `count` rows, of matrices that have `rows` on this rank.
  LeadingRows(const ActiveCall<Scalar>& call, Index rows, Index count)
      : call_(call),
        count_(count),
        first_(std::min(call.collectives().rows_before(rows), count)),
        own_(std::min(rows, count - first_)) {}

  /// Collective. A copy on each rank's host.
  Matrix gather(const MatrixRef<const Scalar>& a) const {
    const Matrix top = call_.zeros(count_, a.cols);
    call_.collectives().all_reduce(Join::sum, top, [&] {
      call_.transfers().copy(top.block(first_, 0, own_, a.cols), a.block(0, 0, own_, a.cols));
    });
    return top;
  }

  void scatter(const Matrix& top, const Matrix& a) const {
    call_.collectives().on_each_rank([&] {
      call_.transfers().copy(a.block(0, 0, own_, a.cols),
                             top.block(first_, 0, own_, a.cols).as_const());
    });
  }

  /// This rank's other rows.
  template <class T>
  MatrixRef<T> below(const MatrixRef<T>& a) const {
    return a.block(own_ < a.rows ? own_ : 0, 0, a.rows - own_, a.cols);
  }

 private:
  const ActiveCall<Scalar>& call_;
  Index count_;
  Index first_;  // of them that this rank holds
  Index own_;
};

}  // namespace skinnyqr::impl::tasks
