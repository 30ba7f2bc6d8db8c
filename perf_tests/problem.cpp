#include "problem.hpp"

// Included by its path, since scripts/compare builds this file against versions of the library that
// lack the header.
#include "../src/portability/scramble.hpp"

namespace skinnyqr::perf {
namespace {

KOKKOS_INLINE_FUNCTION double uniform(Index i, int j) {
  return double(std::int64_t(impl::scramble(i * 1024 + j))) * 0x1p-63;
}

/// Fills x with random columns, scales column j by step^j, and mixes the columns by a reflector.
/// With `krylov`, the columns are instead v, D v, D^2 v, ... for a random v and a diagonal D.
void fill(const Tall<double>& x, double step, bool krylov) {
  const int n = int(x.extent(1));
  Kokkos::parallel_for(
      "fill", Rows(0, x.extent(0)), KOKKOS_LAMBDA(Index i) {
        double sum = 0;
        double scale = 1;
        for (int j = 0; j < n; ++j) {
          sum += x(i, j) = scale * uniform(i, krylov ? 0 : j);
          scale *= krylov ? (1 + uniform(i, 1)) / 2 : step;
        }
        for (int j = 0; j < n && !krylov; ++j) x(i, j) -= 2 * sum / n;
      });
}

template <class To>
void copy_rows(const To& to, const Tall<double>& from, Index first, double scale = 1) {
  Kokkos::parallel_for(
      "copy", Rows(0, to.extent(0)), KOKKOS_LAMBDA(Index i) {
        for (int j = 0; j < int(to.extent(1)); ++j) to(i, j) = scale * from(first + i, j);
      });
}

/// Replaces each column after the basis by a column of the basis plus a random part, whose norm is
/// about `size` / sqrt(3).
void move_into_basis(const Tall<double>& x, double size) {
  const double rest = size / std::sqrt(double(x.extent(0)));
  Kokkos::parallel_for(
      "mix", Rows(0, x.extent(0)), KOKKOS_LAMBDA(Index i) {
        for (int j = basis_columns; j < int(x.extent(1)); ++j)
          x(i, j) = x(i, j % basis_columns) + rest * x(i, j);
      });
}

void mix_into_second_half(const Tall<double>& x) {
  const int n = int(x.extent(1));
  Kokkos::parallel_for(
      "mix", Rows(0, x.extent(0)), KOKKOS_LAMBDA(Index i) {
        for (int j = n / 2; j < n; ++j) {
          x(i, j) = 0;
          for (int k = 0; k < n / 2; ++k) x(i, j) += x(i, k) * uniform(-1 - j, k);
        }
      });
}

}  // namespace

Problem::Problem(Index rows, int columns, double condition, Kind kind) {
  Index stride = kind == Kind::power_of_two_stride ? 1 : rows;
  while (stride < rows) stride *= 2;
  memory_ = decltype(memory_)("X", stride * columns);
  x_ = Tall<double>(memory_.data(), kind == Kind::by_rows
                                        ? Kokkos::LayoutStride(rows, columns, columns, 1)
                                        : Kokkos::LayoutStride(rows, 1, columns, stride));
  fill(x_, std::pow(condition, -1.0 / std::max(columns - 1, 1)), kind == Kind::krylov);
  if (kind == Kind::half_rank) mix_into_second_half(x_);
  if (!has_basis(kind)) return;
  if (columns <= basis_columns) throw std::invalid_argument("no column is left beside the basis");
  const auto basis = Kokkos::subview(x_, Kokkos::ALL, std::pair(0, basis_columns));
  if (orthonormalize(Space(), basis, Dense("R", basis_columns, basis_columns)).status != Status::ok)
    throw std::runtime_error("the basis could not be made");
  if (kind == Kind::mostly_in_basis) move_into_basis(x_, 1e-2);
  if (kind == Kind::half_in_basis) move_into_basis(x_, std::sqrt(3.0));
}

Dense Problem::copy(int first_column) const {
  Dense to(Kokkos::view_alloc(Kokkos::WithoutInitializing, "copy"), m(), n() - first_column);
  copy_rows(to, Kokkos::subview(x_, Kokkos::ALL, std::pair(first_column, n())), 0);
  return to;
}

Tall<float> Problem::in_float(double scale) const {
  Tall<float> to("X", Kokkos::LayoutStride(m(), 1, n(), m()));
  copy_rows(to, x_, 0, scale);
  return to;
}

void Problem::copy_to_host(double* to) const {
  const Kokkos::View<double**, Kokkos::LayoutLeft, Kokkos::HostSpace> host(to, m(), n());
  if constexpr (impl::is_host_space<Space>) {
    copy_rows(Dense(to, m(), n()), x_, 0);
  } else {
    Kokkos::deep_copy(host, copy());
  }
}

double Problem::error(const Matrix<double>& r) const {
  const int width = n();
  if (!gram_) {
    gram_.emplace(width, width);
    const Index chunk = 2048;
    const Dense buffer("chunk", chunk, width);
    Matrix<double> rows(chunk, width), part(width, width);
    for (Index first = 0; first < m(); first += chunk) {
      const int count = int(std::min(chunk, m() - first)), ld = chunk;
      const double one = 1, zero = 0;
      copy_rows(Kokkos::subview(buffer, std::pair(0, count), Kokkos::ALL), x_, first);
      Kokkos::deep_copy(host_view(rows), buffer);
      dsyrk_("U", "T", &width, &count, &one, rows.entries.data(), &ld, &zero, part.entries.data(),
             &width, 1, 1);
      part.for_each(
          [&](Index i, Index j) { (*gram_)(i, j) += part(std::min(i, j), std::max(i, j)); });
    }
  }
  return testing::scaled_distance(testing::inner_products(r, r), *gram_);
}

}  // namespace skinnyqr::perf
