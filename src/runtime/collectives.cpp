// Packs the operands of each collective (collectives.hpp) into a message on the host, with a flag
// for failure, and unpacks the result.
#include "runtime/collectives.hpp"

#include <cstring>
#include <utility>

namespace skinnyqr::impl {
namespace {

/// Messages are laid out in units of their header, which keeps every part aligned.
Index header_units(std::size_t bytes) {
  return Index((bytes + sizeof(MessageHeader) - 1) / sizeof(MessageHeader));
}

}  // namespace

template <class Scalar>
bool Collectives<Scalar>::call_roll(const Matrix& sums, const std::exception_ptr& failure) const {
  constexpr int parts = is_complex<Scalar> ? 2 : 1;
  has_called_roll_ = true;
  RollCall roll_call(*communicator_, terms_);
  auto* const numbers = reinterpret_cast<Real<Scalar>*>(sums.data);
  const Index count = sums.rows * sums.cols * parts;
  const bool rides = count <= roll_call.room_size();
  if (rides) std::copy_n(numbers, count, roll_call.room());
  const bool is_new = !std::exchange(workspace_.context().has_met_other_ranks, true);
  count_ = roll_call.take({count_.rows, is_new}, failure, next_sums_ * parts);
  for (Index i = 0; rides && i < count; ++i) numbers[i] = Real<Scalar>(roll_call.room()[i]);
  return rides;
}

/// Sums `a` over the ranks. One extra number in the message counts the ranks that have failed.
template <class Scalar>
void Collectives<Scalar>::add_up(const Matrix& a, std::exception_ptr failure) const {
  const Step step(workspace_);
  const Matrix body{workspace_.zeros(a.rows * a.cols + 1, 1).data, a.rows, a.cols, 1, a.rows};
  if (!failure) failure = failure_of([&] { transfers_.copy(body, a.as_const()); });
  if (!has_called_roll_ && call_roll(body, failure)) return transfers_.copy(a, body.as_const());
  auto* numbers = reinterpret_cast<Real<Scalar>*>(body.data);
  const int count = int(a.rows * a.cols) * (is_complex<Scalar> ? 2 : 1);
  numbers[count] = failure ? 1 : 0;
  if (count <= Handover::most_room) {
    // Add in double, as the roll call does, so the bits are the same whichever message is used.
    double* const message = communicator_->message();
    std::copy_n(numbers, count + 1, message);
    communicator_->add_up(message, count + 1);
    std::transform(message, message + count + 1, numbers, [](double x) { return Real<Scalar>(x); });
  } else {
    communicator_->add_up(numbers, count + 1);
  }
  if (numbers[count] > 0) agree(*communicator_, terms_.routine, {}, failure);
  transfers_.copy(a, body.as_const());
}

template <class Scalar>
bool Collectives<Scalar>::exchange(Join join, const Matrix& a, std::exception_ptr failure,
                                   bool mark) const {
  if (join == Join::sum) {
    add_up(a, failure);
    return false;
  }
  const Step step(workspace_);
  auto* header = workspace_.arena().template take<MessageHeader>(
      1 + header_units(a.rows * a.cols * sizeof(Scalar)));
  const Matrix body{reinterpret_cast<Scalar*>(header + 1), a.rows, a.cols, 1, a.rows};
  if (!failure) failure = failure_of([&] { transfers_.copy(body, a.as_const()); });
  *header = {join,        sizeof(Real<Scalar>), is_complex<Scalar> ? 2 : 1,
             int(a.rows), int(a.cols),          bool(failure),
             mark};
  after_roll_call().all_reduce(header, sizeof(*header) + a.rows * a.cols * sizeof(Scalar));
  if (header->failed) agree(*communicator_, terms_.routine, {}, failure);
  transfers_.copy(a, body.as_const());
  return header->marked;
}

template <class Scalar>
void Collectives<Scalar>::exchange(Means<Scalar>& means, const std::exception_ptr& failure) const {
  const Step step(workspace_);
  const std::size_t bytes = (means.n + 1) * sizeof(Mean<Scalar>);
  auto* header = workspace_.arena().template zeros<MessageHeader>(1 + header_units(bytes), 1).data;
  auto* body = reinterpret_cast<Mean<Scalar>*>(header + 1);
  *header = {Join::means, sizeof(Real<Scalar>), is_complex<Scalar> ? 2 : 1,
             1,           int(means.n),         bool(failure)};
  body[0] = {means.weight};
  std::copy_n(means.columns, means.n, body + 1);
  after_roll_call().all_reduce(header, sizeof(*header) + bytes);
  if (header->failed) agree(*communicator_, terms_.routine, {}, failure);
  means.weight = std::real(body[0].base);
  std::copy_n(body + 1, means.n, means.columns);
}

template <class Scalar>
void Collectives<Scalar>::exchange(HostArray<double> numbers,
                                   const std::exception_ptr& failure) const {
  const Step step(workspace_);
  const std::size_t bytes = numbers.count * sizeof(double);
  auto* header = workspace_.arena().template take<MessageHeader>(1 + header_units(bytes));
  *header = {Join::maximum, sizeof(double), 1, int(numbers.count), 1, bool(failure)};
  std::memcpy(static_cast<void*>(header + 1), numbers.data, bytes);
  after_roll_call().all_reduce(header, sizeof(*header) + bytes);
  if (header->failed) agree(*communicator_, terms_.routine, {}, failure);
  std::memcpy(numbers.data, header + 1, bytes);
}

template <class Scalar>
void Collectives<Scalar>::broadcast(std::initializer_list<Shared> results,
                                    std::exception_ptr failure) const {
  const Step step(workspace_);
  const auto units_of = [](const Shared& result) {
    return header_units(result.bytes + result.matrix.rows * result.matrix.cols * sizeof(Scalar));
  };
  Index units = 1;
  for (const Shared& result : results) units += units_of(result);
  auto* header = workspace_.arena().template zeros<MessageHeader>(units, 1).data;
  const auto transfer = [&](bool outgoing) {
    MessageHeader* next = header + 1;
    for (const Shared& result : results) {
      void* const place = std::exchange(next, next + units_of(result));
      const Matrix& a = result.matrix;
      const Matrix packed{static_cast<Scalar*>(place), a.rows, a.cols, 1, a.rows};
      transfers_.copy(outgoing ? packed : a, (outgoing ? a : packed).as_const());
      if (result.bytes > 0)
        std::memcpy(outgoing ? place : result.data, outgoing ? result.data : place, result.bytes);
    }
  };
  if (rank() == 0 && !failure) failure = failure_of([&] { transfer(true); });
  header->failed = bool(failure);
  after_roll_call().broadcast(header, units * sizeof(*header));
  if (header->failed) agree(*communicator_, terms_.routine, {}, failure);
  if (rank() > 0) transfer(false);
}

SKINNYQR_INSTANTIATE(class Collectives);

}  // namespace skinnyqr::impl
