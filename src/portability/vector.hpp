// A CPU's SIMD vector and its arithmetic. Most functions also have a form for one number, so that
// the same kernel code compiles for a GPU.
#pragma once

#include <utility>

#include "portability/kokkos.hpp"
#include "portability/x86_assembly.hpp"

namespace skinnyqr::impl {

template <class T, int Width>
struct VectorStorage {
#ifdef __CUDA_ARCH__
  // nvcc also parses the host's kernels for the device, where it rejects vector extensions.
  struct alignas(sizeof(T) * Width) type {
    T elements[Width];
    SKINNYQR_INLINE T& operator[](int e) { return elements[e]; }
    SKINNYQR_INLINE T operator[](int e) const { return elements[e]; }
  };
#else
  // NOLINTNEXTLINE(modernize-use-using): GCC drops the attribute from a dependent alias.
  typedef T type __attribute__((vector_size(sizeof(T) * Width)));
  // NOLINTNEXTLINE(modernize-use-using)
  typedef T unaligned __attribute__((vector_size(sizeof(T) * Width), aligned(sizeof(T))));
#endif
};

template <class T, int Width>
struct Vector {
  typename VectorStorage<T, Width>::type v;
};

#ifdef __CUDA_ARCH__
#define SKINNYQR_ELEMENTWISE(op)                              \
  Vector<T, W> result;                                        \
  for (int e = 0; e < W; ++e) result.v[e] = a.v[e] op b.v[e]; \
  return result
#else
#define SKINNYQR_ELEMENTWISE(op) \
  return { a.v op b.v }
#endif
#define SKINNYQR_VECTOR_OPERATOR(op)                                                       \
  template <class T, int W>                                                                \
  SKINNYQR_INLINE Vector<T, W> operator op(const Vector<T, W>& a, const Vector<T, W>& b) { \
    SKINNYQR_ELEMENTWISE(op);                                                              \
  }
SKINNYQR_VECTOR_OPERATOR(+)
SKINNYQR_VECTOR_OPERATOR(-)
SKINNYQR_VECTOR_OPERATOR(*)
SKINNYQR_VECTOR_OPERATOR(/)
#undef SKINNYQR_VECTOR_OPERATOR
#undef SKINNYQR_ELEMENTWISE

template <class T, int W>
SKINNYQR_INLINE Vector<T, W> square_root(const Vector<T, W>& x) {
  Vector<T, W> root = x;
#ifdef SKINNYQR_X86_ASSEMBLY
  if constexpr (x86::fills_a_register<Vector<T, W>>) return {x86::square_root<T>(root.v)};
#endif
  for (int e = 0; e < W; ++e) root.v[e] = square_root(T(x.v[e]));
  return root;
}

template <class T, int W>
SKINNYQR_INLINE Vector<T, W> magnitude(const Vector<T, W>& x) {
  Vector<T, W> size = x;
  for (int e = 0; e < W; ++e) size.v[e] = magnitude(T(x.v[e]));
  return size;
}

/// Splits a and b into runs of Run elements, and interleaves their even-numbered runs, or with Odd
/// their odd-numbered ones.
template <int Run, bool Odd, class T, int W, int... E>
SKINNYQR_INLINE Vector<T, W> alternate(const Vector<T, W>& a, const Vector<T, W>& b,
                                       std::integer_sequence<int, E...> /*elements*/) {
  return {
      typename VectorStorage<T, W>::type{((E & Run) == 0 ? a : b).v[Odd ? E | Run : E & ~Run]...}};
}

/// Transposes a W x W matrix, by swapping off-diagonal blocks of size W / 2, then W / 4, and so on.
template <class T, int W, int Run = W / 2>
SKINNYQR_INLINE void transpose(Vector<T, W> (&square)[W]) {
  constexpr std::make_integer_sequence<int, W> elements;
  SKINNYQR_UNROLL
  for (int k = 0; k < W; ++k) {
    if ((k & Run) != 0) continue;
    const Vector<T, W> upper = square[k], lower = square[k | Run];
    square[k] = alternate<Run, false>(upper, lower, elements);
    square[k | Run] = alternate<Run, true>(upper, lower, elements);
  }
  if constexpr (Run > 1) transpose<T, W, Run / 2>(square);
}

/// Zero where test < limit, and `value` elsewhere, including where test is NaN.
template <class T>
SKINNYQR_INLINE T zero_below(const T& test, const T& limit, const T& value) {
  return test < limit ? T(0) : value;
}
template <class T, int W>
SKINNYQR_INLINE Vector<T, W> zero_below(const Vector<T, W>& test, const Vector<T, W>& limit,
                                        const Vector<T, W>& value) {
#ifdef __CUDACC__
  Vector<T, W> result = value;
  for (int e = 0; e < W; ++e) result.v[e] = zero_below<T>(test.v[e], limit.v[e], value.v[e]);
  return result;
#else
  return {test.v < limit.v ? Vector<T, W>{}.v : value.v};
#endif
}

template <class T>
SKINNYQR_INLINE T larger(const T& a, const T& b) {
  return a < b ? b : a;
}
template <class T, int W>
SKINNYQR_INLINE Vector<T, W> larger(const Vector<T, W>& a, const Vector<T, W>& b) {
#ifdef __CUDACC__
  Vector<T, W> result = a;
  for (int e = 0; e < W; ++e) result.v[e] = larger<T>(a.v[e], b.v[e]);
  return result;
#else
  return {a.v < b.v ? b.v : a.v};
#endif
}

/// The smaller of |x| and `limit`. NaN gives `limit`.
template <class T>
SKINNYQR_INLINE T size_or(const T& x, const T& limit) {
  return magnitude(x) < limit ? magnitude(x) : limit;
}
template <class T, int W>
SKINNYQR_INLINE Vector<T, W> size_or(const Vector<T, W>& x, const Vector<T, W>& limit) {
#ifdef __CUDACC__
  Vector<T, W> result = x;
  for (int e = 0; e < W; ++e) result.v[e] = size_or<T>(x.v[e], limit.v[e]);
  return result;
#else
  const auto size = x.v < -x.v ? -x.v : x.v;
  return {size < limit.v ? size : limit.v};
#endif
}

/// Zero where test is zero, and value elsewhere.
template <class T>
SKINNYQR_INLINE T zero_with(const T& test, const T& value) {
  return test == 0 ? T(0) : value;
}
template <class T, int W>
SKINNYQR_INLINE Vector<T, W> zero_with(const Vector<T, W>& test, const Vector<T, W>& value) {
#ifdef __CUDACC__
  Vector<T, W> result = value;
  for (int e = 0; e < W; ++e) result.v[e] = zero_with<T>(test.v[e], value.v[e]);
  return result;
#else
  return {test.v == Vector<T, W>{}.v ? Vector<T, W>{}.v : value.v};
#endif
}

/// Stops GCC from loading x again for each use, which would make a sweep wait for its loads.
template <class T>
SKINNYQR_INLINE T in_register(const T& x) {
  return x;
}
#ifdef SKINNYQR_X86_ASSEMBLY
template <class T, int W>
SKINNYQR_INLINE Vector<T, W> in_register(const Vector<T, W>& x) {
  return {x86::in_register(x.v)};
}
#endif

/// sum += a b, or with Minus sum -= a b.
template <bool Minus, class T>
SKINNYQR_INLINE void multiply_add(T& sum, const T& a, const T& b) {
  sum = Minus ? sum - a * b : sum + a * b;
}
#if defined(SKINNYQR_X86_ASSEMBLY) && defined(__FMA__)
template <bool Minus, class T, int W>
SKINNYQR_INLINE void multiply_add(Vector<T, W>& sum, const Vector<T, W>& a, const Vector<T, W>& b) {
  if constexpr (x86::fills_a_register<Vector<T, W>>) {
    sum.v = x86::multiply_add<Minus, T>(sum.v, a.v, b.v);
  } else {
    sum.v = Minus ? sum.v - a.v * b.v : sum.v + a.v * b.v;
  }
}
#endif

}  // namespace skinnyqr::impl
