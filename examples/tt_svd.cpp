// Compresses a dense tensor with 4^10 entries into a tensor train, and checks some of its entries.
#include <iostream>

#include "tensor_train.hpp"

/// The tensor's entries. A sine has tensor-train ranks of at most 2, so this sum has at most 4.
double two_sines(int index) { return std::sin(1e-5 * index) + std::sin(0.7 * index); }

int main(int argc, char** argv) try {
  const Kokkos::ScopeGuard kokkos(argc, argv);
  constexpr int entries = 1 << 20;
  const std::vector<int> modes(10, 4);
  const tensor_train::Tensor tensor("tensor", entries);
  const auto values = Kokkos::create_mirror_view(tensor);
  for (int i = 0; i < entries; ++i) values(i) = two_sines(i);
  Kokkos::deep_copy(tensor, values);

  skinnyqr::Plan<double> plan{tensor_train::Space()};
  const auto cores = tensor_train::compress(plan, tensor, modes, 1e-9, 16);

  std::size_t stored = 0;
  for (const auto& core : cores) stored += core.size();
  double error = 0;
  for (int i = 0; i < entries; i += 997)
    error += std::abs(tensor_train::entry(cores, modes, i) - two_sines(i));
  std::cout << entries << " entries in " << stored << " numbers, summed error " << error << '\n';
  return stored <= 10 * 4 * 4 * 4 && error < 1e-5 ? 0 : 1;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
