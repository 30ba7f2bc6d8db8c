// LAPACK's Householder QR as a reference for householder, apply_q and pivoting. It computes in
// complex double, whatever the scalar type under test.
#pragma once

#include <skinnyqr/types.hpp>

#include "testing/reference.hpp"

namespace skinnyqr::testing {

/// A QR in geqrf's format. `permutation` is geqp3's, counted from 0.
struct Reflectors {
  Matrix<Complex16> a, tau;
  std::vector<int> permutation = {};

  /// Factors x by geqrf, or by geqp3 if `pivoted`.
  template <class S>
  static Reflectors of(const Matrix<S>& x, bool pivoted = false) {
    Reflectors found{
        convert<Complex16>(x), {std::min(x.rows, x.cols), 1}, std::vector<int>(x.cols)};
    const int m = int(x.rows), n = int(x.cols), size = 64 * (n + 1);
    std::vector<Complex16> work(size);
    std::vector<double> real_work(2 * x.cols);
    Complex16 *a = found.a.entries.data(), *tau = found.tau.entries.data();
    int info = 0;
    if (pivoted) {
      zgeqp3_(&m, &n, a, &m, found.permutation.data(), tau, work.data(), &size, real_work.data(),
              &info);
      for (int& column : found.permutation) --column;
    } else {
      zgeqrf_(&m, &n, a, &m, tau, work.data(), &size, &info);
    }
    check_info("zgeqrf or zgeqp3", info);
    return found;
  }
  /// Wraps reflectors that were computed elsewhere.
  template <class S>
  static Reflectors stored(const Matrix<S>& a, const Matrix<S>& tau) {
    return {convert<Complex16>(a), convert<Complex16>(tau)};
  }

  Matrix<Complex16> r() const {
    auto r = a.block(0, 0, tau.rows, a.cols);
    r.for_each([&](Index i, Index j) {
      if (i > j) r(i, j) = 0;
    });
    return r;
  }

  /// Forms the thin Q by ungqr.
  Matrix<Complex16> q() const {
    auto q = a.block(0, 0, a.rows, tau.rows);
    const int m = int(q.rows), k = int(q.cols), size = 64 * k;
    std::vector<Complex16> work(size);
    int info = 0;
    zungqr_(&m, &k, &k, q.entries.data(), &m, tau.entries.data(), work.data(), &size, &info);
    check_info("zungqr", info);
    return q;
  }

  /// Returns Q c or Q^H c, by unmqr.
  template <class S>
  Matrix<Complex16> times(const Matrix<S>& c, Apply form) const {
    auto result = convert<Complex16>(c), scratch = a;
    const int m = int(c.rows), p = int(c.cols), k = int(tau.rows), size = 64 * p + 65 * 64;
    std::vector<Complex16> work(size);
    int info = 0;
    zunmqr_("L", form == Apply::q ? "N" : "C", &m, &p, &k, scratch.entries.data(), &m,
            tau.entries.data(), result.entries.data(), &m, work.data(), &size, &info, 1, 1);
    check_info("zunmqr", info);
    return result;
  }
};

/// Has LAPACK form Q and R from `stored` and tau. Returns the larger of Q's orthogonality error and
/// the residual against x, in units of S's eps.
template <class S>
double householder_error(const Matrix<S>& x, const Matrix<S>& stored, const Matrix<S>& tau) {
  const auto reflectors = Reflectors::stored(stored, tau);
  const auto q = reflectors.q();
  return std::max(orthogonality_error(q),
                  residual_error(convert<Complex16>(x), q, reflectors.r())) *
         eps<double> / eps<S>;
}

}  // namespace skinnyqr::testing
