// World, the fixture for tests that run on all ranks of MPI_COMM_WORLD.
#pragma once

#include <skinnyqr/mpi.hpp>

#include "testing/support.hpp"

namespace skinnyqr::testing {

struct World : ::testing::Test {
  int rank = 0;
  int size = 1;
  Distributed<Space> world{Space(), MPI_COMM_WORLD};

  World() {
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
  }
  bool last() const { return rank == size - 1; }

  /// Returns this MPI rank's rows of x. If `uneven`, the first of several ranks has one row, and
  /// the last has the rest.
  template <class S>
  Matrix<S> share(const Matrix<S>& x, bool uneven = false) const {
    const auto start = [&](int r) {
      return r == size ? x.rows : uneven ? std::min(r, 1) : x.rows * r / size;
    };
    return x.block(start(rank), 0, start(rank + 1) - start(rank), x.cols);
  }
  template <class S>
  void expect_same_bits(const Matrix<S>& a) const {
    auto first = a.entries;
    MPI_Bcast(first.data(), int(first.size() * sizeof(S)), MPI_BYTE, 0, MPI_COMM_WORLD);
    EXPECT_EQ(first, a.entries);
  }
  /// The orthogonality_error of the whole matrix, of which q is this MPI rank's rows.
  static double orthogonality_error_over_ranks(const Matrix<double>& q) {
    auto products = inner_products(q, q);
    MPI_Allreduce(MPI_IN_PLACE, products.entries.data(), int(products.entries.size()),
                  MPI_LONG_DOUBLE, MPI_SUM, MPI_COMM_WORLD);
    return distance(products, identity<double>(q.cols, q.cols)) / eps<double>;
  }
};

}  // namespace skinnyqr::testing
