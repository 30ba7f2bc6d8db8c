// Compresses a dense tensor with 2^20 entries into a tensor train. Each step takes the Q-less SVD
// of a tall unfolding; V is a core, and X V is what is left to compress.
#include <iostream>
#include <skinnyqr/skinnyqr.hpp>
#include <vector>

using Space = Kokkos::DefaultHostExecutionSpace;
using Matrix = Kokkos::View<double**, Kokkos::LayoutLeft, Kokkos::HostSpace>;
constexpr int mode = 4;
constexpr int entries = 1 << 20;

/// Two sines, so every rank of the train is 4.
double tensor(int index) { return std::sin(1e-5 * index) + std::sin(0.7 * index); }

/// The entry of the train, whose last index is the slowest.
double evaluate(const std::vector<Matrix>& cores, const Matrix& rest, int index) {
  std::vector<double> row(rest.extent(1));
  for (std::size_t k = 0; k < row.size(); ++k) row[k] = rest(0, k);
  for (auto core = cores.rbegin(); core != cores.rend(); ++core, index /= mode) {
    std::vector<double> next(core->extent(0) / mode);
    for (std::size_t j = 0; j < next.size(); ++j) {
      for (std::size_t k = 0; k < row.size(); ++k)
        next[j] += row[k] * (*core)(index % mode + mode * j, k);
    }
    row = next;
  }
  return row[0];
}

int main(int argc, char** argv) {
  const Kokkos::ScopeGuard kokkos(argc, argv);
  Matrix rest("tensor", entries, 1);
  for (int i = 0; i < entries; ++i) rest(i, 0) = tensor(i);
  std::vector<Matrix> cores;
  std::size_t stored = 0;
  while (rest.extent(0) > 1) {
    const int n = mode * int(rest.extent(1));
    const Matrix x(rest.data(), rest.extent(0) / mode, n), v("V", n, n);
    const Kokkos::View<double*, Kokkos::HostSpace> sigma("sigma", n);
    if (skinnyqr::svd(Space(), x, sigma, v).status != skinnyqr::Status::ok) return 1;
    int rank = 1;
    while (rank < n && sigma(rank) > 1e-9 * sigma(0)) ++rank;
    cores.emplace_back(Kokkos::subview(v, Kokkos::ALL, std::pair(0, rank)));
    stored += cores.back().size();
    const Matrix next("X V", x.extent(0), rank);
    for (int k = 0; k < rank * n; ++k) {
      for (std::size_t i = 0; i < x.extent(0); ++i) next(i, k / n) += x(i, k % n) * v(k % n, k / n);
    }
    rest = next;
  }
  double error = 0;
  for (int i = 0; i < entries; i += 997) error += std::abs(evaluate(cores, rest, i) - tensor(i));
  std::cout << entries << " entries in " << stored << " numbers, summed error " << error << '\n';
  return stored < 1000 && error < 1e-5 ? 0 : 1;
}
