// Complex arithmetic on numbers or on vectors. Most functions also have a form for real operands,
// so that one kernel serves real and complex matrices.
#pragma once

#include "portability/vector.hpp"

namespace skinnyqr::impl {

/// Keeps the real and imaginary parts apart, so that arithmetic on vectors needs no shuffles.
template <class Part>
struct Complex {
  Part re, im;
};

template <class P>
SKINNYQR_INLINE Complex<P> operator+(const Complex<P>& a, const Complex<P>& b) {
  return {a.re + b.re, a.im + b.im};
}
template <class P>
SKINNYQR_INLINE Complex<P> operator-(const Complex<P>& a, const Complex<P>& b) {
  return {a.re - b.re, a.im - b.im};
}
template <class P>
SKINNYQR_INLINE Complex<P> operator*(const Complex<P>& a, const P& b) {
  return {a.re * b, a.im * b};
}

template <class P>
SKINNYQR_INLINE Complex<P> zero_with(const P& test, const Complex<P>& value) {
  return {zero_with(test, value.re), zero_with(test, value.im)};
}

/// sum += conj(a) b
template <class P>
SKINNYQR_INLINE void add_dot(P& sum, const P& a, const P& b) {
  multiply_add<false>(sum, a, b);
}
template <class P>
SKINNYQR_INLINE void add_dot(Complex<P>& sum, const Complex<P>& a, const Complex<P>& b) {
  Complex<P> next = sum;
  multiply_add<false>(next.re, a.re, b.re);
  multiply_add<false>(next.re, a.im, b.im);
  multiply_add<false>(next.im, a.re, b.im);
  multiply_add<true>(next.im, a.im, b.re);
  sum = next;
}

template <bool Minus, class P>
SKINNYQR_INLINE void multiply_add(Complex<P>& sum, const Complex<P>& a, const Complex<P>& b) {
  Complex<P> next = sum;
  multiply_add<Minus>(next.re, a.re, b.re);
  multiply_add<!Minus>(next.re, a.im, b.im);
  multiply_add<Minus>(next.im, a.re, b.im);
  multiply_add<Minus>(next.im, a.im, b.re);
  sum = next;
}

/// x -= a b
template <class P>
SKINNYQR_INLINE void subtract_product(P& x, const P& a, const P& b) {
  multiply_add<true>(x, a, b);
}

template <class P>
SKINNYQR_INLINE P real_part(const P& x) {
  return x;
}
template <class P>
SKINNYQR_INLINE P real_part(const Complex<P>& x) {
  return x.re;
}

template <class P>
SKINNYQR_INLINE P conjugate(const P& x) {
  return x;
}
template <class P>
SKINNYQR_INLINE Complex<P> conjugate(const Complex<P>& x) {
  return {x.re, P{} - x.im};
}

}  // namespace skinnyqr::impl
