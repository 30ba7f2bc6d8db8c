// Declares the Fortran BLAS and LAPACK routines for lapack.cpp and lapack_check.cpp, since there is
// no portable C++ header for them. Fortran<Scalar> gives each one name for all four scalar types.
#pragma once

#include <complex>
#include <cstddef>

namespace skinnyqr::impl {

template <class Scalar>
struct Fortran;

using Char = const char*;
using Int = const int*;
using Length = std::size_t;  // the hidden length of a character argument, passed last

// NOLINTBEGIN(bugprone-macro-parentheses,readability-identifier-naming,readability-named-parameter)
#define SKINNYQR_SHARED_ROUTINES(p, S)                                                           \
  void p##gemm_(Char, Char, Int, Int, Int, const S*, const S*, Int, const S*, Int, const S*, S*, \
                Int, Length, Length);                                                            \
  void p##gemv_(Char, Int, Int, const S*, const S*, Int, const S*, Int, const S*, S*, Int,       \
                Length);                                                                         \
  void p##trsm_(Char, Char, Char, Char, Int, Int, const S*, const S*, Int, S*, Int, Length,      \
                Length, Length, Length);                                                         \
  void p##potrf_(Char, Int, S*, Int, int*, Length);                                              \
  void p##trti2_(Char, Char, Int, S*, Int, int*, Length, Length);                                \
  void p##geqrf_(Int, Int, S*, Int, S*, S*, Int, int*);                                          \
  void p##tpqrt_(Int, Int, Int, Int, S*, Int, S*, Int, S*, Int, S*, int*);

#define SKINNYQR_REAL_ROUTINES(p, S)                                                           \
  void p##ger_(Int, Int, const S*, const S*, Int, const S*, Int, S*, Int);                     \
  SKINNYQR_SHARED_ROUTINES(p, S)                                                               \
  void p##geqp3_(Int, Int, S*, Int, int*, S*, S*, Int, int*);                                  \
  void p##orgqr_(Int, Int, Int, S*, Int, const S*, S*, Int, int*);                             \
  void p##gesvj_(Char, Char, Char, Int, Int, S*, Int, S*, Int, S*, Int, S*, Int, int*, Length, \
                 Length, Length);                                                              \
  void p##syev_(Char, Char, Int, S*, Int, S*, S*, Int, int*, Length, Length);                  \
  void p##gesvd_(Char, Char, Int, Int, S*, Int, S*, S*, Int, S*, Int, S*, Int, int*, Length,   \
                 Length);                                                                      \
  void p##gesdd_(Char, Int, Int, S*, Int, S*, S*, Int, S*, Int, S*, Int, int*, int*, Length);

#define SKINNYQR_COMPLEX_ROUTINES(p, S, R)                                                       \
  void p##gerc_(Int, Int, const S*, const S*, Int, const S*, Int, S*, Int);                      \
  SKINNYQR_SHARED_ROUTINES(p, S)                                                                 \
  void p##geqp3_(Int, Int, S*, Int, int*, S*, S*, Int, R*, int*);                                \
  void p##ungqr_(Int, Int, Int, S*, Int, const S*, S*, Int, int*);                               \
  void p##gesvj_(Char, Char, Char, Int, Int, S*, Int, R*, Int, S*, Int, S*, Int, R*, Int, int*,  \
                 Length, Length, Length);                                                        \
  void p##heev_(Char, Char, Int, S*, Int, R*, S*, Int, R*, int*, Length, Length);                \
  void p##gesvd_(Char, Char, Int, Int, S*, Int, R*, S*, Int, S*, Int, S*, Int, R*, int*, Length, \
                 Length);                                                                        \
  void p##gesdd_(Char, Int, Int, S*, Int, R*, S*, Int, S*, Int, S*, Int, R*, int*, int*, Length);

extern "C" {
SKINNYQR_REAL_ROUTINES(s, float)
SKINNYQR_REAL_ROUTINES(d, double)
SKINNYQR_COMPLEX_ROUTINES(c, std::complex<float>, float)
SKINNYQR_COMPLEX_ROUTINES(z, std::complex<double>, double)
}

#define SKINNYQR_NAME_ROUTINES(p, S, eigen_name, q_name, outer_name) \
  template <>                                                        \
  struct Fortran<S> {                                                \
    static constexpr auto gemm = p##gemm_;                           \
    static constexpr auto gemv = p##gemv_;                           \
    static constexpr auto gerc = outer_name;                         \
    static constexpr auto trsm = p##trsm_;                           \
    static constexpr auto potrf = p##potrf_;                         \
    static constexpr auto trti2 = p##trti2_;                         \
    static constexpr auto geqrf = p##geqrf_;                         \
    static constexpr auto tpqrt = p##tpqrt_;                         \
    static constexpr auto gesvd = p##gesvd_;                         \
    static constexpr auto gesdd = p##gesdd_;                         \
    static constexpr auto geqp3 = p##geqp3_;                         \
    static constexpr auto gesvj = p##gesvj_;                         \
    static constexpr auto ungqr = q_name;                            \
    static constexpr auto heev = eigen_name;                         \
  };
SKINNYQR_NAME_ROUTINES(s, float, ssyev_, sorgqr_, sger_)
SKINNYQR_NAME_ROUTINES(d, double, dsyev_, dorgqr_, dger_)
SKINNYQR_NAME_ROUTINES(c, std::complex<float>, cheev_, cungqr_, cgerc_)
SKINNYQR_NAME_ROUTINES(z, std::complex<double>, zheev_, zungqr_, zgerc_)
// NOLINTEND(bugprone-macro-parentheses,readability-identifier-naming,readability-named-parameter)

}  // namespace skinnyqr::impl
