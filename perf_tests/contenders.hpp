// Everything that is timed, behind one interface.
#pragma once

#include <functional>

#include "roofline.hpp"

namespace skinnyqr::perf {

struct Run {
  double seconds = 0;  // of the call alone, without copying its input
  /// Its upper triangle is a factor of X. Empty if the call gives none, NaN if it failed.
  Matrix<double> r{0, 0};
};

struct Contender {
  std::string name;
  std::function<Run(const Problem&)> run;
  /// For n columns; may be absent.
  std::function<std::vector<Pass>(double n)> passes = {};
};

/// Each keeps its plan for as long as it lives.
std::vector<Contender> library_calls();
/// LAPACK's routes to R: dgeqrf, dgeqr, and CholQR2 from dsyrk and dtrsm.
std::vector<Contender> lapack_factorizations();
/// dgels, dgeqrf with dorgqr, and dtpqrt on a row at a time.
std::vector<Contender> lapack_solvers();
/// cuSOLVER's or rocSOLVER's geqrf, if it was found.
std::vector<Contender> gpu_peers();
/// The paper's plain Householder QR and its SVQB2 that stores Q, and block Gram-Schmidt.
std::vector<Contender> baselines();

Matrix<double> upper_triangle(const Dense& a);

inline Matrix<double> failed(Index n) { return {n, n, testing::not_a_number<double>}; }

}  // namespace skinnyqr::perf
