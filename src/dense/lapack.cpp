// Implements dense/lapack.hpp: sizes each routine's workspace, calls it and checks its `info`.
#include "dense/lapack.hpp"

#include <string>

#include "dense/fortran.hpp"
#include "dense/small_matrix.hpp"

#ifdef _OPENMP
#include <omp.h>
#else
// LAPACK may link OpenMP even if Kokkos does not. If nothing links it, these weak symbols are null.
extern "C" __attribute__((weak)) int omp_get_max_threads();
extern "C" __attribute__((weak)) void omp_set_num_threads(int);
#endif

namespace skinnyqr::impl {
namespace {

bool has_openmp() {
#ifdef _OPENMP
  return true;
#else
  return omp_get_max_threads != nullptr && omp_set_num_threads != nullptr;
#endif
}

/// Limits LAPACK to one thread while in scope. OpenMP builds of OpenBLAS and MKL follow the calling
/// thread's OpenMP limit.
class SerialLapack {
 public:
  SerialLapack() {
    if (has_openmp()) omp_set_num_threads(1);
  }
  ~SerialLapack() {
    if (has_openmp()) omp_set_num_threads(before_);
  }
  SerialLapack(const SerialLapack&) = delete;
  SerialLapack& operator=(const SerialLapack&) = delete;

 private:
  int before_ = has_openmp() ? omp_get_max_threads() : 1;
};

void check(const char* routine, int info) {
  if (info == 0) return;
  throw std::runtime_error(std::string("skinnyqr: LAPACK's ") + routine +
                           " returned info = " + std::to_string(info));
}

/// A matrix's extents and leading dimension as ints, for passing to Fortran by address.
struct Sizes {
  template <class Scalar>
  explicit Sizes(const MatrixRef<Scalar>& a)
      : rows(int(a.rows)), cols(int(a.cols)), ld(int(std::max<Index>(a.col_stride, 1))) {}
  int rows, cols, ld;
};

/// Lapack::multiply, for a dot product or a multiple of a column.
template <class Scalar, class Matrix = MatrixRef<Scalar>>
void multiply_vectors(Op op_a, Matrix a, Op op_b, Matrix b, Matrix c, Scalar alpha, Scalar beta) {
  const auto entry = [](Op op, const Matrix& of, Index i, Index j) {
    return op == Op::plain ? of(i, j) : conj_of(of(j, i));
  };
  const Index terms = op_a == Op::plain ? a.cols : a.rows;
  for (Index i = 0; i < c.rows; ++i) {
    Scalar sum = 0;
    for (Index l = 0; l < terms; ++l) sum += entry(op_a, a, i, l) * entry(op_b, b, l, 0);
    c(i, 0) = beta == Scalar(0) ? alpha * sum : alpha * sum + beta * c(i, 0);
  }
}

/// Up to this many columns gesdd does not divide and conquer, and does the same work as gesvd.
constexpr Index widest_without_dividing = 25;

/// Lapack::svd by divide and conquer (gesdd), which finds the vectors several times as fast as
/// gesvd. Leaves `a` unchanged, and returns false in the rare case that gesdd does not converge.
template <class Scalar, class Matrix = MatrixRef<Scalar>>
bool divide_and_conquer(Arena& arena, Matrix a, Real<Scalar>* sigma, Matrix u, Matrix vh) {
  const Arena::Scope scope(arena);
  const Index n = a.cols;
  a = copy_of(arena, a);
  if (u.empty()) u = arena.zeros<Scalar>(a.rows, n);
  if (vh.empty()) vh = arena.zeros<Scalar>(n, n);
  const Sizes sa(a), su(u), sv(vh);
  const int work_size = int((is_complex<Scalar> ? 1 : 4) * n * n + 70 * a.rows);
  auto* work = arena.zeros<Scalar>(work_size, 1).data;
  int* const integers = arena.take<int>(8 * n);
  int info = 0;
  if constexpr (is_complex<Scalar>) {
    auto* reals = arena.zeros<Real<Scalar>>(n, std::max(5 * n + 7, 2 * (a.rows + n) + 1)).data;
    Fortran<Scalar>::gesdd("S", &sa.rows, &sa.cols, a.data, &sa.ld, sigma, u.data, &su.ld, vh.data,
                           &sv.ld, work, &work_size, reals, integers, &info, 1);
  } else {
    Fortran<Scalar>::gesdd("S", &sa.rows, &sa.cols, a.data, &sa.ld, sigma, u.data, &su.ld, vh.data,
                           &sv.ld, work, &work_size, integers, &info, 1);
  }
  check("gesdd", std::min(info, 0));
  return info == 0;
}

}  // namespace

template <class Scalar>
void Lapack<Scalar>::multiply(Op op_a, Matrix a, Op op_b, Matrix b, Matrix c, Scalar alpha,
                              Scalar beta) {
  if (c.cols == 1 && (c.rows == 1 || (op_a == Op::plain ? a.cols : a.rows) == 1))
    return multiply_vectors(op_a, a, op_b, b, c, alpha, beta);
  const SerialLapack serial;
  const Sizes sa(a), sb(b), sc(c);
  const char transpose_a = char(op_a), transpose_b = char(op_b);
  if (c.empty() || (a.empty() && beta == Scalar(1))) return;
  Fortran<Scalar>::gemm(&transpose_a, &transpose_b, &sc.rows, &sc.cols,
                        op_a == Op::plain ? &sa.cols : &sa.rows, &alpha, a.data, &sa.ld, b.data,
                        &sb.ld, &beta, c.data, &sc.ld, 1, 1);
}

template <class Scalar>
void Lapack<Scalar>::project_out(Matrix a, Index rows, Real<Scalar> norm, Matrix b,
                                 Scalar* multiples) {
  const SerialLapack serial;
  const Sizes sb(b);
  const int measured = int(rows), step = 1;
  const Scalar scale = 1 / (norm * norm), zero = 0, minus_one = -1;
  std::fill_n(multiples, b.cols, zero);
  Fortran<Scalar>::gemv("C", &measured, &sb.cols, &scale, b.data, &sb.ld, a.data, &step, &zero,
                        multiples, &step, 1);
  Fortran<Scalar>::gerc(&sb.rows, &sb.cols, &minus_one, a.data, &step, multiples, &step, b.data,
                        &sb.ld);
}

template <class Scalar>
void Lapack<Scalar>::solve(Matrix r, Matrix b, Op op) {
  const SerialLapack serial;
  const Sizes sr(r), sb(b);
  const Scalar one = 1;
  const char transpose = char(op);
  if (b.empty()) return;
  Fortran<Scalar>::trsm("L", "U", &transpose, "N", &sb.rows, &sb.cols, &one, r.data, &sr.ld, b.data,
                        &sb.ld, 1, 1, 1, 1);
}

template <class Scalar>
bool Lapack<Scalar>::cholesky(Matrix a) {
  if (a.cols == 1) {
    const auto square = std::real(a(0, 0));
    if (square > 0) a(0, 0) = std::sqrt(square);
    return square > 0 && is_finite(a);
  }
  const SerialLapack serial;
  const Sizes sa(a);
  int info = 0;
  Fortran<Scalar>::potrf("U", &sa.cols, a.data, &sa.ld, &info, 1);
  check("potrf", std::min(info, 0));
  zero_below_diagonal(a);
  return info == 0 && is_finite(a);  // some implementations of potrf accept NaN
}

template <class Scalar>
bool Lapack<Scalar>::invert(Matrix r) {
  for (Index j = 0; j < r.cols; ++j) {
    if (r(j, j) == Scalar(0)) return false;
  }
  if (r.cols == 1) return is_finite_number(r(0, 0) = Scalar(1) / r(0, 0));
  const SerialLapack serial;
  const Sizes sr(r);
  int info = 0;
  Fortran<Scalar>::trti2("U", "N", &sr.cols, r.data, &sr.ld, &info, 1, 1);
  check("trti2", info);
  return is_finite(r);
}

template <class Scalar>
void Lapack<Scalar>::householder(Arena& arena, Matrix a, Scalar* tau) {
  const SerialLapack serial;
  const Arena::Scope scope(arena);
  const Sizes sa(a);
  const int work_size = 32 * sa.cols + 1;
  int info = 0;
  Fortran<Scalar>::geqrf(&sa.rows, &sa.cols, a.data, &sa.ld, tau, arena.take<Scalar>(work_size),
                         &work_size, &info);
  check("geqrf", info);
}

template <class Scalar>
void Lapack<Scalar>::triangularize(Arena& arena, Matrix a) {
  const Arena::Scope scope(arena);
  householder(arena, a, arena.take<Scalar>(a.cols));
  zero_below_diagonal(a);
  make_diagonal_non_negative(a);
}

template <class Scalar>
void Lapack<Scalar>::pivoted_qr(Arena& arena, Matrix a, Matrix q, int* order) {
  const SerialLapack serial;
  const Arena::Scope scope(arena);
  const Sizes sa(a), sq(q);
  const int work_size = 64 * (sa.cols + 1);
  auto* tau = arena.take<Scalar>(a.cols);
  auto* work = arena.take<Scalar>(work_size);
  std::fill_n(order, a.cols, 0);
  int info = 0;
  if constexpr (is_complex<Scalar>) {
    Fortran<Scalar>::geqp3(&sa.rows, &sa.cols, a.data, &sa.ld, order, tau, work, &work_size,
                           arena.take<Real<Scalar>>(2 * a.cols), &info);
  } else {
    Fortran<Scalar>::geqp3(&sa.rows, &sa.cols, a.data, &sa.ld, order, tau, work, &work_size, &info);
  }
  check("geqp3", info);
  for (Index j = 0; j < a.cols; ++j) --order[j];
  assign(q, a);
  zero_below_diagonal(a);
  if (q.empty()) return;
  Fortran<Scalar>::ungqr(&sq.rows, &sq.cols, &sq.cols, q.data, &sq.ld, tau, work, &work_size,
                         &info);
  check("orgqr/ungqr", info);
}

template <class Scalar>
void Lapack<Scalar>::factor_graded_rows(Arena& arena, Matrix rows, Index triangle_rows, Matrix r) {
  set_zero(r);
  if (rows.empty()) return;
  const SerialLapack serial;
  const Arena::Scope scope(arena);
  const Sizes sr(r), so(rows);
  const int block = std::min(sr.cols, sr.cols <= 128 ? 8 : 16), triangle = int(triangle_rows);
  int info = 0;
  Fortran<Scalar>::tpqrt(&so.rows, &sr.cols, &triangle, &block, r.data, &sr.ld, rows.data, &so.ld,
                         arena.zeros<Scalar>(block, r.cols).data, &block,
                         arena.zeros<Scalar>(block, r.cols).data, &info);
  check("tpqrt", info);
  make_diagonal_non_negative(r);
}

template <class Scalar>
void Lapack<Scalar>::eigen(Arena& arena, Matrix a, Real<Scalar>* values) {
  const SerialLapack serial;
  const Arena::Scope scope(arena);
  const Sizes sa(a);
  const int work_size = 64 * sa.cols;
  auto* work = arena.zeros<Scalar>(work_size, 1).data;
  int info = 0;
  if constexpr (is_complex<Scalar>) {
    Fortran<Scalar>::heev("V", "U", &sa.cols, a.data, &sa.ld, values, work, &work_size,
                          arena.take<Real<Scalar>>(3 * a.cols), &info, 1, 1);
  } else {
    Fortran<Scalar>::heev("V", "U", &sa.cols, a.data, &sa.ld, values, work, &work_size, &info, 1,
                          1);
  }
  check("syev/heev", info);
}

template <class Scalar>
void Lapack<Scalar>::svd(Arena& arena, Matrix a, Real<Scalar>* sigma, Matrix u, Matrix vh) {
  const SerialLapack serial;
  const bool with_vectors = !u.empty() || !vh.empty();
  if (with_vectors && a.cols > widest_without_dividing &&
      divide_and_conquer<Scalar>(arena, a, sigma, u, vh))
    return;
  const Arena::Scope scope(arena);
  const Sizes sa(a), su(u), sv(vh);
  const char* want_u = u.empty() ? "N" : "S";
  const char* want_v = vh.empty() ? "N" : "S";
  const int work_size = 70 * sa.rows;
  auto* work = arena.zeros<Scalar>(work_size, 1).data;
  int info = 0;
  if constexpr (is_complex<Scalar>) {
    Fortran<Scalar>::gesvd(want_u, want_v, &sa.rows, &sa.cols, a.data, &sa.ld, sigma, u.data,
                           &su.ld, vh.data, &sv.ld, work, &work_size,
                           arena.take<Real<Scalar>>(5 * a.cols), &info, 1, 1);
  } else {
    Fortran<Scalar>::gesvd(want_u, want_v, &sa.rows, &sa.cols, a.data, &sa.ld, sigma, u.data,
                           &su.ld, vh.data, &sv.ld, work, &work_size, &info, 1, 1);
  }
  check("gesvd", info);
}

template <class Scalar>
Real<Scalar> Lapack<Scalar>::jacobi_svd(Arena& arena, Matrix a, Real<Scalar>* sigma, Matrix v) {
  const SerialLapack serial;
  const Arena::Scope scope(arena);
  const Sizes sa(a), sv(v);
  const int work_size = sa.rows + sa.cols + 6;
  auto* reals = arena.zeros<Real<Scalar>>(work_size, 1).data;
  int info = 0;
  if constexpr (is_complex<Scalar>) {
    Fortran<Scalar>::gesvj("L", "U", "V", &sa.rows, &sa.cols, a.data, &sa.ld, sigma, &sv.rows,
                           v.data, &sv.ld, arena.zeros<Scalar>(work_size, 1).data, &work_size,
                           reals, &work_size, &info, 1, 1, 1);
  } else {
    Fortran<Scalar>::gesvj("L", "U", "V", &sa.rows, &sa.cols, a.data, &sa.ld, sigma, &sv.rows,
                           v.data, &sv.ld, reals, &work_size, &info, 1, 1, 1);
  }
  check("gesvj", info);
  return reals[0];
}

SKINNYQR_INSTANTIATE(struct Lapack);

}  // namespace skinnyqr::impl
