// Runs factor on an emulated GPU (gpu.hpp), and returns either R or its error against LAPACK.
#pragma once

#include "testing/emulator/gpu.hpp"
#include "testing/support.hpp"

namespace skinnyqr::testing {

using emulator::devices;
using emulator::Gpu;
/// A nonzero Tuning makes a GPU keep its tile in scratch, not registers. This one fits all devices.
inline constexpr Tuning in_scratch{4, 8, 12};

template <class S>
Matrix<S> emulated_factor(Gpu<S>& gpu, Matrix<S> x, const Options& options = {}) {
  Matrix<S> r(x.cols, x.cols);
  EXPECT_EQ(impl::tasks::factor<S>(gpu.context, x.ref(false).as_const(), {r.ref()}, options).status,
            Status::ok);
  return r;
}

/// Returns the largest difference between R and LAPACK's R, in units of eps, with each column
/// divided by LAPACK's diagonal entry. Returns infinity if the call fails. `by_rows` stores X
/// row-major. The loads from X are counted in gpu.traffic.
template <class S>
double emulated_error(Gpu<S>& gpu, Matrix<S> x, Method method, bool by_rows = false,
                      Tuning tuning = {}) {
  Matrix<S> stored(x.cols, x.rows), r(x.cols, x.cols);
  x.for_each([&](Index i, Index j) { stored(j, i) = x(i, j); });
  const auto input =
      by_rows ? impl::MatrixRef<S>{stored.entries.data(), x.rows, x.cols, x.cols, 1, false}
              : x.ref(false);
  gpu.traffic.begin = reinterpret_cast<std::uintptr_t>(input.data);
  gpu.traffic.end = gpu.traffic.begin + x.entries.size() * sizeof(S);
  const Result result = impl::tasks::factor<S>(gpu.context, input.as_const(), {r.ref(false)},
                                               {method, -1, 0, tuning});
  auto expected = lapack_factor(x);
  auto found = convert<Complex16>(r);
  for (Index j = 0; j < x.cols; ++j) {
    found.scale_column(j, 1 / expected(j, j).real());
    expected.scale_column(j, 1 / expected(j, j).real());
  }
  return result.status == Status::ok ? distance(expected, found) / eps<S>
                                     : std::numeric_limits<double>::infinity();
}

}  // namespace skinnyqr::testing
