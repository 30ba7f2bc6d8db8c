// The roll call's message (roll_call.hpp). It is a plain sum of doubles, so the ranks compare
// hashes of their arguments, and exchange the arguments as text only when something is wrong.
#include "runtime/roll_call.hpp"

#include <algorithm>
#include <cinttypes>
#include <cstdio>
#include <stdexcept>
#include <string_view>
#include <type_traits>

namespace skinnyqr::impl {
namespace {

/// The FNV-1a hash of Fowler, Noll and Vo.
struct Digest {
  std::uint64_t value = 0xcbf29ce484222325U;

  void add(std::string_view bytes) {
    for (const char byte : bytes) value = (value ^ std::uint8_t(byte)) * 0x100000001b3U;
  }
  template <class T, std::enable_if_t<std::is_arithmetic_v<T>, int> = 0>
  void add(const T& number) {
    add({reinterpret_cast<const char*>(&number), sizeof(T)});
  }
};

template <class Use>
void spell_out(const CallTerms& terms, const Use& use) {
  const Options& options = terms.options;
  use(terms.routine, terms.columns, terms.basis, terms.variant, terms.complex ? "complex" : "real",
      terms.entry_bytes, to_string(options.method), options.rank_tolerance, options.ridge,
      int(options.intercept), int(options.basic_solution), options.truncation,
      int(options.quick_svd), options.tuning.threads, options.tuning.lanes, options.tuning.depth);
}

Agreement in_words(const CallTerms& terms) {
  // The format is a variable because nvcc, when it checks a literal format, counts a parameter pack
  // as one argument.
  const char* const format =
      "%s with %" PRId64 " columns (basis %" PRId64 ", variant %" PRId64
      ", %s %zu bytes, %s, tolerance %a, ridge %a, intercept %d, basic %d, truncation %a, "
      "quick %d, tuning %d %d %d)";
  Agreement agreement;
  spell_out(terms, [&](auto... parts) {
    (void)std::snprintf(agreement.call.data(), agreement.call.size(), format, parts...);
  });
  return agreement;
}

/// Positions in the message's header. The hash is sent in 12-bit pieces, each followed by its
/// square. These are so short that their sums over 2^29 ranks are exact in double.
enum Place : int { rows_at, failures_at, new_plans_at, digest_at };
constexpr int digest_pieces = 5, piece_bits = 12, header_size = digest_at + 2 * digest_pieces;
static_assert(header_size + Handover::most_room <= Communicator::message_capacity);

/// The ranks' pieces x are all equal if ranks * sum(x^2) = sum(x)^2, that is, if they have no
/// variance. Equal pieces also pass when the products wrap modulo 2^64. The test uses only the
/// sums, so every rank reaches the same verdict.
bool digests_agree(const double* sums, int ranks) {
  for (int piece = 0; piece < digest_pieces; ++piece) {
    const auto sum = std::uint64_t(sums[2 * piece]), squares = std::uint64_t(sums[2 * piece + 1]);
    if (ranks * squares != sum * sum) return false;
  }
  return true;
}

}  // namespace

RollCall::RollCall(Communicator& communicator, const CallTerms& terms)
    : communicator_(communicator), terms_(terms), handover_(communicator.handover()) {
  std::fill_n(room(), room_size(), 0.0);
}

double* RollCall::room() const { return communicator_.message() + header_size; }

RollCall::Count RollCall::take(Count own, std::exception_ptr failure, Index next_room) {
  if (handover_.owes_failure) {
    failure = std::make_exception_ptr(
        std::runtime_error("the call before this one failed in its last pass"));
    communicator_.hand_over({handover_.room});
  }
  double* const header = communicator_.message();
  header[rows_at] = double(own.rows);
  header[failures_at] = failure ? 1 : 0;
  header[new_plans_at] = own.any_new_plan ? 1 : 0;
  Digest digest;
  spell_out(terms_, [&](auto... parts) { (digest.add(parts), ...); });
  for (int piece = 0; piece < digest_pieces; ++piece) {
    const auto bits = double((digest.value >> unsigned(piece * piece_bits)) % (1U << piece_bits));
    header[digest_at + 2 * piece] = bits;
    header[digest_at + 2 * piece + 1] = bits * bits;
  }

  communicator_.add_up(header, header_size + handover_.room);
  if (header[failures_at] > 0 || !digests_agree(header + digest_at, communicator_.size()))
    agree(communicator_, terms_.routine, in_words(terms_), failure);

  // The room shrinks by at most an eighth per call, since a solver's calls are of several sizes.
  const Index wanted = next_room <= Handover::most_room ? next_room : 0;
  const Index room =
      std::max<Index>({wanted, handover_.room - handover_.room / 8, Handover::least_room});
  if (room != handover_.room) communicator_.hand_over({int(room)});
  return {Index(header[rows_at]), header[new_plans_at] > 0};
}

}  // namespace skinnyqr::impl
