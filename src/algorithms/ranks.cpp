#include "algorithms/ranks.hpp"

#include <cstdio>
#include <cstring>

#include "dense/lapack.hpp"
#include "dense/small_matrix.hpp"

namespace skinnyqr::impl {
namespace {

// MPI's buffers need not be aligned for the header.
template <class T>
T read(const void* bytes) {
  T value;
  std::memcpy(&value, bytes, sizeof(T));
  return value;
}

void join_agreements(const void* earlier, void* later) {
  auto joined = read<Agreement>(earlier);
  const auto second = read<Agreement>(later);
  joined.rows += second.rows;
  if (joined.error[0] == '\0') joined.error = second.error;
  if (joined.error[0] == '\0' && joined.call != second.call) {
    (void)std::snprintf(joined.error.data(), joined.error.size(),
                        "the ranks disagree: rank %d calls %s, but rank %d calls %s", joined.rank,
                        joined.call.data(), second.rank, second.call.data());
  }
  std::memcpy(later, &joined, sizeof(joined));
}

template <class Scalar>
void join_matrices(const MessageHeader& header, const void* earlier, void* later) {
  const MatrixRef<const Scalar> a{static_cast<const Scalar*>(earlier), header.rows, header.cols, 1,
                                  header.rows};
  const MatrixRef<Scalar> b{static_cast<Scalar*>(later), header.rows, header.cols, 1, header.rows};
  if (header.join == Join::maximum) {
    for_entries(
        b, [&](Index i, Index j) { b(i, j) = std::max(std::real(a(i, j)), std::real(b(i, j))); });
  } else if (header.join == Join::sum || !is_finite(a) || !is_finite(b)) {
    for_entries(b, [&](Index i, Index j) { b(i, j) += a(i, j); });  // carries NaN and Inf along
  } else {
    Arena arena;
    arena.reserve(*make_standalone_device(),
                  (b.rows + lapack_work_a_column) * b.cols * sizeof(Scalar), true);
    Lapack<Scalar>::merge_triangles(arena, b, copy_of(arena, a));
  }
}

template <class T>
void join_by_precision(const MessageHeader& header, const void* earlier, void* later) {
  (header.parts == 1
       ? join_matrices<T>
       : join_matrices<std::complex<T>>)(header, static_cast<const char*>(earlier) + sizeof(header),
                                         static_cast<char*>(later) + sizeof(header));
}

}  // namespace

void join_messages(const void* earlier, void* later) {
  const auto header = read<MessageHeader>(earlier);
  if (header.join == Join::agree) {
    join_agreements(earlier, later);
  } else if (header.real_bytes == sizeof(float)) {
    join_by_precision<float>(header, earlier, later);
  } else {
    join_by_precision<double>(header, earlier, later);
  }
}

}  // namespace skinnyqr::impl
