// Everything that is timed, behind one interface. A contender is one timed routine, ours or not. A
// peer is a contender from another library, such as LAPACK. A rival is the contender that another
// one is compared with.
#pragma once

#include <functional>

#include "roofline.hpp"

namespace skinnyqr::perf {

struct Run {
  double seconds = 0;  // of the call alone, without copying its input
  /// The upper triangle of r is an R factor of X. It is empty if the call computes no factor, and
  /// NaN if the call failed.
  Matrix<double> r{0, 0};
  /// The parameters that were chosen, if the contender tunes itself for each problem.
  std::vector<std::pair<std::string, int>> settings = {};
};

struct Contender {
  std::string name;
  std::function<Run(const Problem&)> run;
  /// Returns the work of each pass over a matrix of n columns, for the roofline. Empty if the
  /// contender is not compared with the roofline.
  std::function<std::vector<Pass>(double n)> passes = {};
};

/// The library's main calls. The contenders keep their Plan from one run to the next.
std::vector<Contender> library_calls();
/// Pivoting, the Householder form, regression, the SVD, forgetting, and the C interface if built.
std::vector<Contender> library_tasks();
/// Products with a wide matrix, dgemm, and the variants of orthonormalize_against.
std::vector<Contender> basis_calls();
/// LAPACK's routes to R: dgeqrf, dgeqr, CholQR2 from dsyrk and dtrsm, and the tpqrt loop.
std::vector<Contender> lapack_factorizations();
/// TSQR made from LAPACK's dtpqrt, at its fastest setting for each size.
Contender tpqrt_loop();
/// The peers of the other calls: dgels, dgelsy, dgeqp3, dorgqr, dormqr, dgesvd and dtpqrt.
std::vector<Contender> lapack_solvers();
/// cuSOLVER's, rocSOLVER's or oneMKL's geqrf, if it was found.
std::vector<Contender> gpu_peers();
/// The paper's plain Householder QR and its SVQB2 that stores Q, and block Gram-Schmidt.
std::vector<Contender> baselines();

/// Compresses X, a single column of 2^d entries, to a tensor train of that rank. The first and last
/// modes have the size end_mode, and all others have size 2.
Contender tt_svd(int rank, int end_mode);

/// A kernel with a shape other than its default, and the name of the contender with the default.
struct Variant {
  Contender contender;
  std::string rival;
};
/// The variants that fit the device, for n columns.
std::vector<Variant> tile_variants(int n);

/// The factor by which the forgetting benchmarks multiply the old rows' weights before each new
/// row.
inline constexpr double forgetting = 0.9999;

Matrix<double> upper_triangle(const Dense& a);

inline Matrix<double> failed(Index n) { return {n, n, testing::not_a_number<double>}; }

/// Times call(r), which receives an n x n host View and returns a Result. `gives_r` says whether
/// the call stores a factor of X there.
template <class Call>
Run timed(int n, const Call& call, bool gives_r = true) {
  Run run{0, Matrix<double>(n, n)};
  Result result;
  run.seconds = seconds_for([&] { result = call(host_view(run.r)); });
  if (!gives_r) run.r = {0, 0};
  if (result.status != Status::ok) run.r = failed(n);
  return run;
}

}  // namespace skinnyqr::perf
