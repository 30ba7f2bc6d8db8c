// Appends a host Matrix to an Accumulator, and reads its R back. Both helpers expect success.
#pragma once

#include "testing/support.hpp"

namespace skinnyqr::testing {

template <class S>
void append(Accumulator<S>& rows, const Matrix<S>& batch, const Options& options = {}) {
  ASSERT_EQ(rows.append(Staged<S>(batch).view(), options).status, Status::ok);
}

template <class S>
Matrix<S> factor_so_far(const Accumulator<S>& rows) {
  const Staged<S> r(rows.columns(), rows.columns());
  EXPECT_EQ(rows.factor(r.view()).status, Status::ok);
  return r.read();
}

}  // namespace skinnyqr::testing
