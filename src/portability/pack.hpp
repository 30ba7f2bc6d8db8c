// The pack, which is the unit of arithmetic in the kernels: a SIMD vector on the host, and one
// number on a GPU. The kernels' template parameter P is a Packs type.
#pragma once

#include <skinnyqr/impl/matrix_ref.hpp>

#include <type_traits>
#include <utility>

#include "portability/complex.hpp"
#include "portability/constants.hpp"

namespace skinnyqr::impl {

/// The types for one scalar type at one pack width, with their loads and stores. An Entry is one
/// real or complex number, and a Pack has Width of them, called its elements.
template <class ScalarType, int Width>
struct Packs {
  using Scalar = ScalarType;
  using Real = impl::Real<Scalar>;
  static constexpr bool complex = is_complex<Scalar>;
  static constexpr int width = Width;
  static constexpr int parts = complex ? 2 : 1;
  static constexpr bool is_vector = Width > 1;
  /// Whether a kernel on these packs runs on the host: only HostPacks are vectors.
  static constexpr bool on_host = is_vector;

  using Entry = std::conditional_t<complex, Complex<Real>, Real>;
  using RealPack = std::conditional_t<is_vector, Vector<Real, Width>, Real>;
  using Pack = std::conditional_t<complex, Complex<RealPack>, RealPack>;

  template <int... E>
  SKINNYQR_INLINE static RealPack gather(const Real* first, Index stride,
                                         std::integer_sequence<int, E...> /*elements*/) {
    if constexpr (is_vector) {
      return {typename VectorStorage<Real, Width>::type{first[E * stride]...}};
    } else {
      return *first;
    }
  }
  SKINNYQR_INLINE static RealPack gather(const Real* first, Index stride) {
#ifndef __CUDA_ARCH__
    // Left to itself, GCC moves 64 bytes in two halves.
    if constexpr (is_vector) {
      if (stride == 1)
        return {*reinterpret_cast<const typename VectorStorage<Real, Width>::unaligned*>(first)};
    }
#endif
    return gather(first, stride, std::make_integer_sequence<int, Width>{});
  }
  SKINNYQR_INLINE static RealPack fill(Real x) { return gather(&x, 0); }

  SKINNYQR_INLINE static Pack from_real(const RealPack& x) {
    if constexpr (complex) {
      return {x, RealPack{}};
    } else {
      return x;
    }
  }

  /// The entries first[0], first[stride], ... A stride of 0 broadcasts.
  SKINNYQR_INLINE static Pack load(const Scalar* first, Index stride) {
    const Real* re = reinterpret_cast<const Real*>(first);
    if constexpr (complex) {
      return {gather(re, 2 * stride), gather(re + 1, 2 * stride)};
    } else {
      return gather(re, stride);
    }
  }

  SKINNYQR_INLINE static Entry read(const Scalar* from) { return Packs<Scalar, 1>::load(from, 0); }
  SKINNYQR_INLINE static Real read_real(const Scalar* from) {
    return *reinterpret_cast<const Real*>(from);
  }
  SKINNYQR_INLINE static void write(Scalar* to, const Entry& x) {
    Real* re = reinterpret_cast<Real*>(to);
    re[0] = real_part(x);
    if constexpr (complex) re[1] = x.im;
  }

  SKINNYQR_INLINE static Entry get(const Pack& pack, [[maybe_unused]] int e) {
    if constexpr (!is_vector) {
      return pack;
    } else if constexpr (complex) {
      return {pack.re.v[e], pack.im.v[e]};
    } else {
      return pack.v[e];
    }
  }
  SKINNYQR_INLINE static void store(Scalar* first, Index stride, const Pack& from) {
    const Pack pack = from;
#ifndef __CUDA_ARCH__
    if constexpr (is_vector && !complex) {
      if (stride == 1) {
        *reinterpret_cast<typename VectorStorage<Real, Width>::unaligned*>(first) = pack.v;
        return;
      }
    }
#endif
    SKINNYQR_UNROLL
    for (int e = 0; e < Width; ++e) write(first + e * stride, get(pack, e));
  }
  SKINNYQR_INLINE static void set(Pack& pack, [[maybe_unused]] int e, const Entry& x) {
    if constexpr (!is_vector) {
      pack = x;
    } else if constexpr (complex) {
      pack.re.v[e] = x.re;
      pack.im.v[e] = x.im;
    } else {
      pack.v[e] = x;
    }
  }

  /// Broadcasts one element of a pack in memory. `element` points to its real part.
  SKINNYQR_INLINE static Pack spread(const Real* element) {
    if constexpr (complex) {
      return {fill(element[0]), fill(element[Width])};
    } else {
      return fill(*element);
    }
  }
  SKINNYQR_INLINE static Pack spread(const Pack& pack, Index e) {
    return spread(reinterpret_cast<const Real*>(&pack) + e);
  }

  /// Returns the pack with its elements 0 to e set to zero.
  SKINNYQR_INLINE static Pack after(int e, const Pack& pack) {
    Real places[Width];
    for (int k = 0; k < Width; ++k) places[k] = Real(k);
    return zero_with(zero_below(gather(places, 1), fill(Real(e + 1)), fill(1)), pack);
  }

  /// Element e + 1 moves to e, and the first to the end.
  template <int... E>
  SKINNYQR_INLINE static RealPack rotated(const RealPack& x,
                                          std::integer_sequence<int, E...> /*elements*/) {
    return {typename VectorStorage<Real, Width>::type{x.v[(E + 1) % Width]...}};
  }
  SKINNYQR_INLINE static Pack rotated(const Pack& pack) {
    [[maybe_unused]] constexpr std::make_integer_sequence<int, Width> elements;
    if constexpr (!is_vector) {
      return pack;
    } else if constexpr (complex) {
      return {rotated(pack.re, elements), rotated(pack.im, elements)};
    } else {
      return rotated(pack, elements);
    }
  }

  /// Returns a pack in which every element is the sum of the given pack's elements.
  SKINNYQR_INLINE static Pack summed(const Pack& pack) {
    Entry sum = get(pack, 0);
    for (int e = 1; e < Width; ++e) sum = sum + get(pack, e);
    if constexpr (complex) {
      return {fill(sum.re), fill(sum.im)};
    } else {
      return fill(sum);
    }
  }
};

/// The packs of the host's kernels, and of a GPU's.
template <class Scalar>
using HostPacks = Packs<Scalar, host_pack_bytes / sizeof(Real<Scalar>)>;
template <class Scalar>
using GpuPacks = Packs<Scalar, 1>;

}  // namespace skinnyqr::impl
