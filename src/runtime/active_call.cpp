#include "runtime/active_call.hpp"

#include <cinttypes>
#include <cstdio>
#include <cstring>
#include <utility>

#include "dense/small_matrix.hpp"

namespace skinnyqr::impl {
namespace {

template <class T>
MatrixRef<T> row_major(Arena& arena, Index rows, Index cols, bool on_host) {
  return {arena.take<T>(rows * cols), rows, cols, cols, 1, on_host};
}

template <class T>
void copy_on_device(Device& device, const MatrixRef<T>& to, const MatrixRef<const T>& from) {
  device.copy(StridedCopy{reinterpret_cast<std::uint32_t*>(to.data),
                          reinterpret_cast<const std::uint32_t*>(from.data), to.rows, to.cols,
                          sizeof(T) / sizeof(std::uint32_t), to.row_stride, to.col_stride,
                          from.row_stride, from.col_stride});
}

/// Messages are laid out in units of their header, which keeps every part aligned.
Index header_units(std::size_t bytes) {
  return Index((bytes + sizeof(MessageHeader) - 1) / sizeof(MessageHeader));
}

template <class T>
bool is_packed(const MatrixRef<T>& a) {
  return (a.cols == 1 || a.col_stride == 1) && (a.rows == 1 || a.row_stride == a.cols);
}

}  // namespace

template <class Scalar>
ActiveCall<Scalar>::ActiveCall(Context<Scalar>& context, const Arguments& arguments,
                               const CallSize& size, bool collective)
    : context_(context),
      routine_(arguments.routine()),
      options_(arguments.options()),
      ranks_(collective ? context.ranks.get() : nullptr),
      global_rows_(size.rows),
      host_scope_(context.host_arena),
      device_scope_(context.device_arena) {
  const auto prepare = [&] {
    if (context.failure) std::rethrow_exception(context.failure);
    if (!arguments.fault().empty()) throw_misuse(routine_, arguments.fault());
    require_usable_lapack();
    reserve_small_matrices(size);
  };
  if (distributed()) {
    global_rows_ = agree_on(size, failure_of(prepare));
  } else {
    prepare();
  }
}

/// Returns the rows of all ranks. The terms are put in words only if something is wrong.
template <class Scalar>
Index ActiveCall<Scalar>::agree_on(const CallSize& size, const std::exception_ptr& failure) const {
  const auto with_terms = [&](const auto& use) {
    const Tuning& tuning = options_.tuning;
    return use(routine_, size.columns, size.basis,
               std::min(size.basis, basis_panel(context_.limits, size.columns)), size.variant,
               is_complex<Scalar> ? "complex" : "real", sizeof(Scalar), to_string(options_.method),
               options_.rank_tolerance, options_.ridge, int(options_.intercept),
               int(options_.basic_solution), tuning.threads, tuning.lanes, tuning.depth);
  };
  Digest digest;
  with_terms([&](auto... terms) { (digest.add(terms), ...); });
  if (const auto rows = roll_call(*ranks_, size.rows, digest, bool(failure))) return *rows;

  Agreement agreement;
  agreement.rows = size.rows;
  // Named, because nvcc counts a pack as one argument to a literal.
  const char* const format =
      "%s with %" PRId64 " columns (basis %" PRId64 " by %" PRId64 ", variant %" PRId64
      ", %s %zu bytes, %s, tolerance %a, ridge %a, intercept %d, basic %d, tuning %d %d %d)";
  with_terms([&](auto... terms) {
    (void)std::snprintf(agreement.call.data(), agreement.call.size(), format, terms...);
  });
  return agree(*ranks_, routine_, agreement, failure);
}

/// Workspace grows as it is taken. But a lack of memory must not strike once X is half written, nor
/// between two collectives, where the other ranks could not be told. So such calls grow it first.
/// So do narrow ones, where that costs little, and spares a plan from growing for awkward data.
/// This is no limit: a call that needs more still gets it.
template <class Scalar>
void ActiveCall<Scalar>::reserve_small_matrices(const CallSize& size) {
  if (!size.changes_in_steps && !distributed() && size.columns > 128) return;
  const Index n = size.columns + 1;  // with an intercept's ones
  const std::size_t square = n * (n + 16) * sizeof(Scalar);
  // A Krylov basis grows from call to call, and the workspace should seldom have to.
  Index basis = size.basis > 0 ? 64 : 0;
  while (basis < size.basis) basis *= 2;
  const std::size_t projections = basis * n * sizeof(Scalar);
  context_.host_arena.reserve(24 * square + 6 * projections);
  context_.device_arena.reserve(6 * square + 3 * projections);
}

template <class Scalar>
MatrixRef<Scalar> ActiveCall<Scalar>::device_matrix(Index rows, Index cols) const {
  return row_major<Scalar>(context_.device_arena, rows, cols,
                           context_.limits.hardware == Hardware::host);
}

template <class Scalar>
void ActiveCall<Scalar>::fence() const {
  context_.device->fence();
  has_fenced_ = true;
}

/// Between host and device, a matrix travels packed.
template <class Scalar>
template <class T>
void ActiveCall<Scalar>::copy_anywhere(const MatrixRef<T>& to,
                                       const MatrixRef<const T>& from) const {
  if (to.empty()) return;
  // The caller's earlier work may still use its host Views. A GPU's kernels touch no others.
  if (from.on_host && (on_host() || !has_fenced_)) fence();
  if (to.on_host && from.on_host) return assign(to, from);

  const Step step(*this);
  Device& device = *context_.device;
  const auto staged = row_major<T>(arena(), to.rows, to.cols, true);
  const auto packed = row_major<T>(context_.device_arena, to.rows, to.cols, false);
  const std::size_t bytes = to.rows * to.cols * sizeof(T);
  if (from.on_host) {
    assign(staged, from);
    device.copy(is_packed(to) ? to.data : packed.data, false, staged.data, true, bytes);
    if (!is_packed(to)) copy_on_device(device, to, packed.as_const());
  } else if (to.on_host) {
    if (!is_packed(from)) copy_on_device(device, packed, from);
    device.copy(staged.data, true, is_packed(from) ? from.data : packed.data, false, bytes);
  } else {
    copy_on_device(device, to, from);
  }
  fence();
  if (to.on_host) assign(to, staged);
}

template <class Scalar>
void ActiveCall<Scalar>::copy(const Matrix& to, const MatrixRef<const Scalar>& from) const {
  copy_anywhere(to, from);
}

template <class Scalar>
void ActiveCall<Scalar>::fetch(std::initializer_list<std::pair<Matrix, Matrix>> pairs) const {
  const Step step(*this);
  const Scalar* begin = pairs.begin()->second.data;
  const Scalar* end = begin;
  for (const auto& [to, from] : pairs) {
    begin = std::min<const Scalar*>(begin, from.data);
    end = std::max<const Scalar*>(end, from.data + from.rows * from.cols);
  }
  const Scalar* staged = begin;
  if (!on_host()) {
    Scalar* const room = arena().template take<Scalar>(end - begin);
    context_.device->copy(room, true, begin, false, (end - begin) * sizeof(Scalar));
    staged = room;
  }
  fence();
  for (const auto& [to, from] : pairs) {
    assign(to, MatrixRef<const Scalar>{staged + (from.data - begin), from.rows, from.cols,
                                       from.row_stride, from.col_stride});
  }
}

template <class Scalar>
void ActiveCall<Scalar>::copy_reals(const MatrixRef<Real<Scalar>>& to,
                                    const Real<Scalar>* from) const {
  copy_anywhere(to, MatrixRef<const Real<Scalar>>{from, to.rows, to.cols, 1, to.rows, true});
}

template <class Scalar>
void ActiveCall<Scalar>::copy_ints(const MatrixRef<int>& to, const int* from) const {
  copy_anywhere(to, MatrixRef<const int>{from, to.rows, to.cols, 1, to.rows, true});
}

template <class Scalar>
const Real<Scalar>* ActiveCall<Scalar>::reals_on_host(
    const MatrixRef<const Real<Scalar>>& from) const {
  const auto to = arena().template zeros<Real<Scalar>>(from.rows, from.cols);
  copy_anywhere(to, from);
  return to.data;
}

template <class Scalar>
MatrixRef<Scalar> ActiveCall<Scalar>::to_host(const MatrixRef<const Scalar>& from) const {
  const Matrix to = zeros(from.rows, from.cols);
  copy(to, from);
  return to;
}

template <class Scalar>
MatrixRef<Scalar> ActiveCall<Scalar>::to_device(const Matrix& from) const {
  const Matrix to = device_matrix(from.rows, from.cols);
  if (on_host() || to.empty()) {
    copy(to, from.as_const());
  } else {
    const auto staged = row_major<Scalar>(arena(), to.rows, to.cols, true);
    assign(staged, from);
    context_.device->copy(to.data, false, staged.data, true, to.rows * to.cols * sizeof(Scalar));
  }
  return to;
}

/// One more number counts the ranks that have failed.
template <class Scalar>
void ActiveCall<Scalar>::add_up(const Matrix& a, std::exception_ptr failure) const {
  const Step step(*this);
  const Matrix body{zeros(a.rows * a.cols + 1, 1).data, a.rows, a.cols, 1, a.rows};
  if (!failure) failure = failure_of([&] { copy(body, a.as_const()); });
  auto* numbers = reinterpret_cast<Real<Scalar>*>(body.data);
  const int count = int(a.rows * a.cols) * (is_complex<Scalar> ? 2 : 1);
  numbers[count] = failure ? 1 : 0;
  ranks_->add_up(numbers, count + 1);
  if (numbers[count] > 0) agree(*ranks_, routine_, {}, failure);
  copy(a, body.as_const());
}

template <class Scalar>
void ActiveCall<Scalar>::exchange(Join join, const Matrix& a, std::exception_ptr failure) const {
  if (join == Join::sum) return add_up(a, failure);
  const Step step(*this);
  auto* header =
      arena().template take<MessageHeader>(1 + header_units(a.rows * a.cols * sizeof(Scalar)));
  const Matrix body{reinterpret_cast<Scalar*>(header + 1), a.rows, a.cols, 1, a.rows};
  if (!failure) failure = failure_of([&] { copy(body, a.as_const()); });
  *header = {join,        sizeof(Real<Scalar>), is_complex<Scalar> ? 2 : 1,
             int(a.rows), int(a.cols),          bool(failure)};
  ranks_->all_reduce(header, sizeof(*header) + a.rows * a.cols * sizeof(Scalar));
  if (header->failed) agree(*ranks_, routine_, {}, failure);
  copy(a, body.as_const());
}

template <class Scalar>
void ActiveCall<Scalar>::exchange(Means<Scalar>& means, const std::exception_ptr& failure) const {
  const Step step(*this);
  const std::size_t bytes = (means.n + 1) * sizeof(Mean<Scalar>);
  auto* header = arena().template zeros<MessageHeader>(1 + header_units(bytes), 1).data;
  auto* body = reinterpret_cast<Mean<Scalar>*>(header + 1);
  *header = {Join::means, sizeof(Real<Scalar>), is_complex<Scalar> ? 2 : 1,
             1,           int(means.n),         bool(failure)};
  body[0] = {means.weight};
  std::copy_n(means.columns, means.n, body + 1);
  ranks_->all_reduce(header, sizeof(*header) + bytes);
  if (header->failed) agree(*ranks_, routine_, {}, failure);
  means.weight = std::real(body[0].base);
  std::copy_n(body + 1, means.n, means.columns);
}

template <class Scalar>
void ActiveCall<Scalar>::exchange(HostArray<double> numbers,
                                  const std::exception_ptr& failure) const {
  const Step step(*this);
  const std::size_t bytes = numbers.count * sizeof(double);
  auto* header = arena().template take<MessageHeader>(1 + header_units(bytes));
  *header = {Join::maximum, sizeof(double), 1, int(numbers.count), 1, bool(failure)};
  std::memcpy(static_cast<void*>(header + 1), numbers.data, bytes);
  ranks_->all_reduce(header, sizeof(*header) + bytes);
  if (header->failed) agree(*ranks_, routine_, {}, failure);
  std::memcpy(numbers.data, header + 1, bytes);
}

template <class Scalar>
void ActiveCall<Scalar>::broadcast(std::initializer_list<Shared> results,
                                   std::exception_ptr failure) const {
  const Step step(*this);
  const auto units_of = [](const Shared& result) {
    return header_units(result.bytes + result.matrix.rows * result.matrix.cols * sizeof(Scalar));
  };
  Index units = 1;
  for (const Shared& result : results) units += units_of(result);
  auto* header = arena().template zeros<MessageHeader>(units, 1).data;
  const auto transfer = [&](bool outgoing) {
    MessageHeader* next = header + 1;
    for (const Shared& result : results) {
      void* const place = std::exchange(next, next + units_of(result));
      const Matrix& a = result.matrix;
      const Matrix packed{static_cast<Scalar*>(place), a.rows, a.cols, 1, a.rows};
      copy(outgoing ? packed : a, (outgoing ? a : packed).as_const());
      if (result.bytes > 0)
        std::memcpy(outgoing ? place : result.data, outgoing ? result.data : place, result.bytes);
    }
  };
  if (rank() == 0 && !failure) failure = failure_of([&] { transfer(true); });
  header->failed = bool(failure);
  ranks_->broadcast(header, units * sizeof(*header));
  if (header->failed) agree(*ranks_, routine_, {}, failure);
  if (rank() > 0) transfer(false);
}

SKINNYQR_INSTANTIATE(class ActiveCall);

}  // namespace skinnyqr::impl
