// Compresses a dense tensor into a tensor train by TT-SVD, without ever forming Q or U.
//
// Each step views the remaining tensor as a tall matrix X (an unfolding), and computes its singular
// values and right singular vectors. The leading vectors V become one core of the train, and X V is
// the smaller tensor that remains for the next step.
#pragma once

#include <cmath>
#include <skinnyqr/skinnyqr.hpp>
#include <stdexcept>
#include <vector>

namespace tensor_train {

using Space = Kokkos::DefaultExecutionSpace;
using Tensor = Kokkos::View<double*, Space::memory_space>;  // the last index is the slowest
using Matrix = Kokkos::View<double**, Kokkos::LayoutLeft, Space::memory_space>;
/// One core of the train, as a matrix. Core d stores its entry (left, i, right) in row
/// i + modes[d] * right and column left, where i is tensor index d and the others are rank indices.
using Core = Kokkos::View<double**, Kokkos::LayoutLeft, Kokkos::HostSpace>;

inline void check(const skinnyqr::Result& result) {
  if (result.status != skinnyqr::Status::ok) throw std::runtime_error(to_string(result.status));
}

/// Returns the cores of a train for `tensor`, whose extents are `modes`, and overwrites the tensor.
/// The train's relative error in the Frobenius norm is at most `tolerance`, unless that would need
/// a rank above `most_rank`.
inline std::vector<Core> compress(skinnyqr::Plan<double>& plan, const Tensor& tensor,
                                  const std::vector<int>& modes, double tolerance, int most_rank) {
  skinnyqr::Options options;
  // The squares of the steps' truncation errors add up.
  options.truncation = tolerance / std::sqrt(double(modes.size()));
  options.quick_svd = true;
  std::vector<Core> cores(modes.size());
  std::size_t rows = tensor.size();
  int rank = 1;
  for (std::size_t d = modes.size() - 1; d > 0; --d) {
    rows /= modes[d];
    const int n = modes[d] * rank, k = std::min(n, most_rank);
    const Matrix x(tensor.data(), rows, n);
    const Core v("V", n, k);
    const Kokkos::View<double*, Kokkos::HostSpace> sigma("sigma", k);
    const skinnyqr::Result found = skinnyqr::svd(plan, x, sigma, v, options);
    check(found);
    rank = found.rank;
    cores[d] = Kokkos::subview(v, Kokkos::ALL, std::pair(0, rank));
    // X V overwrites the leading columns of X, so the next unfolding needs no copy.
    check(skinnyqr::multiply(plan, x, cores[d], Matrix(tensor.data(), rows, rank)));
  }
  cores[0] = Core("first core", rows * rank, 1);
  Kokkos::deep_copy(cores[0], Matrix(tensor.data(), rows * rank, 1));
  return cores;
}

/// Evaluates the train's approximation of tensor(index).
inline double entry(const std::vector<Core>& cores, const std::vector<int>& modes,
                    std::size_t index) {
  std::vector<double> so_far{1};
  for (std::size_t d = 0; d < modes.size(); index /= modes[d++]) {
    std::vector<double> next(cores[d].extent(0) / modes[d]);
    for (std::size_t right = 0; right < next.size(); ++right) {
      for (std::size_t left = 0; left < so_far.size(); ++left)
        next[right] += so_far[left] * cores[d](index % modes[d] + modes[d] * right, left);
    }
    so_far = next;
  }
  return so_far.empty() ? 0 : so_far[0];
}

}  // namespace tensor_train
