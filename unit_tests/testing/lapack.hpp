// Declares the LAPACK and BLAS routines that tests use as references and benchmarks compare with.
#pragma once

#include <complex>
#include <cstddef>
#include <stdexcept>
#include <string>

// NOLINTBEGIN(readability-identifier-naming): Fortran's names.
extern "C" {
using Complex16 = std::complex<double>;
void zgeqrf_(const int*, const int*, Complex16*, const int*, Complex16*, Complex16*, const int*,
             int*);
void zgesvd_(const char*, const char*, const int*, const int*, Complex16*, const int*, double*,
             Complex16*, const int*, Complex16*, const int*, Complex16*, const int*, double*, int*,
             std::size_t, std::size_t);
void zgeqp3_(const int*, const int*, Complex16*, const int*, int*, Complex16*, Complex16*,
             const int*, double*, int*);
void zungqr_(const int*, const int*, const int*, Complex16*, const int*, const Complex16*,
             Complex16*, const int*, int*);
void zunmqr_(const char*, const char*, const int*, const int*, const int*, Complex16*, const int*,
             const Complex16*, Complex16*, const int*, Complex16*, const int*, int*, std::size_t,
             std::size_t);
void dgeqp3_(const int*, const int*, double*, const int*, int*, double*, double*, const int*, int*);
void dormqr_(const char*, const char*, const int*, const int*, const int*, double*, const int*,
             const double*, double*, const int*, double*, const int*, int*, std::size_t,
             std::size_t);
void dgelsy_(const int*, const int*, const int*, double*, const int*, double*, const int*, int*,
             const double*, int*, double*, const int*, int*);
void dgesvd_(const char*, const char*, const int*, const int*, double*, const int*, double*,
             double*, const int*, double*, const int*, double*, const int*, int*, std::size_t,
             std::size_t);
void dgeqrf_(const int*, const int*, double*, const int*, double*, double*, const int*, int*);
void dgeqr_(const int*, const int*, double*, const int*, double*, const int*, double*, const int*,
            int*);
void dtpqrt_(const int*, const int*, const int*, const int*, double*, const int*, double*,
             const int*, double*, const int*, double*, int*);
void dorgqr_(const int*, const int*, const int*, double*, const int*, const double*, double*,
             const int*, int*);
void dgels_(const char*, const int*, const int*, const int*, double*, const int*, double*,
            const int*, double*, const int*, int*, std::size_t);
void dpotrf_(const char*, const int*, double*, const int*, int*, std::size_t);
void dsyrk_(const char*, const char*, const int*, const int*, const double*, const double*,
            const int*, const double*, double*, const int*, std::size_t, std::size_t);
void dgemm_(const char*, const char*, const int*, const int*, const int*, const double*,
            const double*, const int*, const double*, const int*, const double*, double*,
            const int*, std::size_t, std::size_t);
void dtrsm_(const char*, const char*, const char*, const char*, const int*, const int*,
            const double*, const double*, const int*, double*, const int*, std::size_t, std::size_t,
            std::size_t, std::size_t);
}
// NOLINTEND(readability-identifier-naming)

namespace skinnyqr::testing {

inline void check_info(const char* routine, int info) {
  if (info != 0) throw std::runtime_error(routine + (" returned info = " + std::to_string(info)));
}

}  // namespace skinnyqr::testing
