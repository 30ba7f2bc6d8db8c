// The MPI reduction operator of messages.hpp. Its join of two triangular factors forms the levels
// of TSQR's tree that span MPI ranks.
#include "runtime/messages.hpp"

#include <cstring>
#include <utility>

#include "dense/means.hpp"
#include "kernels/reflector.hpp"
#include "runtime/agreement.hpp"

namespace skinnyqr::impl {
namespace {

// MPI's buffers need not be aligned for the header.
template <class T>
T read(const void* bytes) {
  T value;
  std::memcpy(static_cast<void*>(&value), bytes, sizeof(T));
  return value;
}
template <class T>
void write(void* bytes, const T& value) {
  std::memcpy(bytes, &value, sizeof(T));
}

/// Chooses the pivot row for step j of join_triangles, and stores its entries after column j below
/// w's diagonal, in column j. The pivot row is row j of r, unless one of w's first j + 1 rows has a
/// larger entry in column j and is swapped with it. Without this row pivoting (Powell and Reid),
/// the rounding errors of heavily weighted rows would swamp the light rows. Returns the pivot,
/// which is made real and non-negative.
template <class Scalar>
Real<Scalar> choose_pivot_row(const MatrixRef<const Scalar>& r, const MatrixRef<Scalar>& w,
                              Index j) {
  Index largest = 0;
  for (Index i = 1; i <= j; ++i) {
    if (squared(w(i, j)) > squared(w(largest, j))) largest = i;
  }
  const bool swaps = squared(w(largest, j)) > squared(r(j, j));
  const auto take = [&](Index c) {
    return swaps ? std::exchange(w(largest, c), r(j, c)) : r(j, c);
  };
  const Scalar leading = take(j);
  const Real<Scalar> pivot = std::abs(leading);
  const Scalar phase = pivot > 0 ? conj_of(leading) / pivot : Scalar(1);
  for (Index c = j + 1; c < w.cols; ++c) w(c, j) = take(c) * phase;
  return pivot;
}

/// w <- the triangular factor of [r; w], by the same reflectors as in the TSQR kernel. No workspace
/// is needed: each finished row is kept, transposed, below w's diagonal until the end.
template <class Scalar>
void join_triangles(const MatrixRef<const Scalar>& r, const MatrixRef<Scalar>& w) {
  using P = Packs<Scalar, 1>;
  for (Index j = 0; j < w.cols; ++j) {
    const Real<Scalar> pivot = choose_pivot_row(r, w, j);
    const auto dot_with = [&](Index c) {
      typename P::Entry sum{};
      for (Index i = 0; i <= j; ++i) add_dot(sum, P::read(&w(i, j)), P::read(&w(i, c)));
      return sum;
    };
    const auto reflector = Reflector<P>::make(pivot, real_part(dot_with(j)));
    for (Index c = j + 1; c < w.cols; ++c) {
      auto entry = P::read(&w(c, j));
      const auto multiple = reflector.apply(entry, dot_with(c));
      P::write(&w(c, j), entry);
      for (Index i = 0; i <= j; ++i) {
        auto x = P::read(&w(i, c));
        subtract_product(x, P::read(&w(i, j)), multiple);
        P::write(&w(i, c), x);
      }
    }
    w(j, j) = pivot + reflector.growth;
  }
  for_entries(w, [&](Index i, Index j) {
    if (i > j) w(j, i) = std::exchange(w(i, j), Scalar(0));
  });
}

template <class Scalar>
void join_means(int n, const char* earlier, char* later) {
  using M = Mean<Scalar>;
  const WideReal weight_a = std::real(read<M>(earlier).base);
  const WideReal weight_b = std::real(read<M>(later).base);
  write(later, M{weight_a + weight_b});
  for (std::size_t at = sizeof(M); at <= n * sizeof(M); at += sizeof(M))
    write(later + at, M::joined(read<M>(earlier + at), weight_a, read<M>(later + at), weight_b));
}

template <class Scalar>
void join_matrices(const MessageHeader& header, const void* earlier, void* later) {
  if (header.join == Join::means) {
    return join_means<Scalar>(header.cols, static_cast<const char*>(earlier),
                              static_cast<char*>(later));
  }
  const MatrixRef<const Scalar> a{static_cast<const Scalar*>(earlier), header.rows, header.cols, 1,
                                  header.rows};
  const MatrixRef<Scalar> b{static_cast<Scalar*>(later), header.rows, header.cols, 1, header.rows};
  if (header.join == Join::maximum) {
    for_entries(
        b, [&](Index i, Index j) { b(i, j) = std::max(std::real(a(i, j)), std::real(b(i, j))); });
  } else if (!is_finite(a) || !is_finite(b)) {
    for_entries(b, [&](Index i, Index j) { b(i, j) += a(i, j); });  // propagates NaN and Inf
  } else {
    join_triangles(a, b);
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

void join_messages(const void* earlier, void* later) noexcept {
  const auto header = read<MessageHeader>(earlier);
  if (header.join == Join::agree) {
    write(later, read<Agreement>(earlier).joined_with(read<Agreement>(later)));
  } else if (header.failed) {
    write(later, header);
  } else {
    auto joined = read<MessageHeader>(later);
    joined.marked |= header.marked;
    write(later, joined);
    (header.real_bytes == sizeof(float) ? join_by_precision<float>
                                        : join_by_precision<double>)(header, earlier, later);
  }
}

}  // namespace skinnyqr::impl
