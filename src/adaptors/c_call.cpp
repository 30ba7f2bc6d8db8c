// The members of CCall (c_call.hpp) that check options and matrices, and report a call's outcome.
#include "adaptors/c_call.hpp"

#include <cstddef>
#include <cstdio>
#include <cstring>
#include <future>

#include "portability/fork.hpp"
#include "portability/out_of_memory.hpp"
#include "runtime/roll_call.hpp"
#include "tuning/cpu_check.hpp"

namespace skinnyqr::impl {
namespace {

static_assert(int(Method::tsqr) == SKINNYQR_TSQR && int(Method::cholqr2) == SKINNYQR_CHOLQR2 &&
              int(Method::svqb2) == SKINNYQR_SVQB2 &&
              int(Method::shifted_cholqr3) == SKINNYQR_SHIFTED_CHOLQR3 &&
              int(Method::sampled_cholqr) == SKINNYQR_SAMPLED_CHOLQR &&
              int(Apply::adjoint) == SKINNYQR_APPLY_ADJOINT);

/// Whether some release's skinnyqr_options could have this size. The first release's struct ends
/// with `plan`, and a far larger size is taken to be garbage.
bool is_size_of_options(std::int64_t size) {
  return size >= std::int64_t(offsetof(skinnyqr_options, plan) + sizeof(void*)) && size <= 4096;
}

/// Stores `text` in `message`, unless that is null, and returns `code`.
int say(char* message, int code, const char* text) noexcept {
  if (message != nullptr) (void)std::snprintf(message, SKINNYQR_MESSAGE_SIZE, "%s", text);
  return code;
}

}  // namespace

void CCall::refuse(const std::string& fault) const {
  throw EarlyFault{failure_of([&] { throw_misuse(routine, fault); })};
}

std::shared_ptr<Communicator> CCall::communicator_of_plan() const noexcept {
  if (given_options == nullptr || !is_size_of_options(given_options->size)) return nullptr;
  return given_options->plan == nullptr ? nullptr : given_options->plan->communicator;
}

skinnyqr_options CCall::known_options() const {
  skinnyqr_options known{};
  if (given_options == nullptr) return known;
  const std::int64_t size = given_options->size;
  if (!is_size_of_options(size)) {
    refuse("options->size is " + std::to_string(size) +
           ", but must be the size of the struct; start from "
           "SKINNYQR_DEFAULT_OPTIONS");
  }
  const auto* const bytes = reinterpret_cast<const unsigned char*>(given_options);
  std::memcpy(&known, bytes, std::min<std::size_t>(size, sizeof(known)));
  for (std::int64_t at = sizeof(known); at < size; ++at) {
    if (bytes[at] == 0) continue;
    refuse("options sets byte " + std::to_string(at) +
           ", in a field that this release of the library does not have");
  }
  return known;
}

Options CCall::options() const {
  if (given_options == nullptr) return {};
  const skinnyqr_options known = known_options();
  if (known.method < SKINNYQR_AUTOMATIC || known.method > SKINNYQR_SAMPLED_CHOLQR) {
    refuse("options->method is " + std::to_string(known.method) + ", which names no method");
  }
  Options options;
  options.method = Method(known.method);
  if (known.rank_tolerance != 0) options.rank_tolerance = known.rank_tolerance;
  options.ridge = known.ridge;
  options.intercept = known.intercept != 0;
  options.basic_solution = known.basic_solution != 0;
  if (known.truncation != 0) options.truncation = known.truncation;
  options.quick_svd = known.quick_svd != 0;
  return options;
}

void CCall::check_matrix(const char* name, Index rows, Index cols, Index ld,
                         Index entry_bytes) const {
  if (layout != SKINNYQR_COL_MAJOR && layout != SKINNYQR_ROW_MAJOR) {
    refuse("layout is " + std::to_string(layout) + ", but must be 101 or 102");
  }
  const bool by_column = layout == SKINNYQR_COL_MAJOR;
  const Index most_entries = std::numeric_limits<Index>::max() / entry_bytes;
  if (rows < 0 || cols < 0 || ld < (by_column ? rows : cols) ||
      ld > most_entries / std::max<Index>(by_column ? cols : rows, 1)) {
    refuse(std::string(name) + " cannot be " + std::to_string(rows) + " x " + std::to_string(cols) +
           " with leading dimension " + std::to_string(ld));
  }
}

int CCall::run_and_report(Communicator* communicator,
                          const std::function<Result()>& body) const noexcept {
  if (rank != nullptr) *rank = unknown_rank;
  try {
    try {
      early(require_supported_cpu);
      // A forked child has lost the parent's OpenMP threads (portability/fork.hpp). It runs the
      // body on a new thread, for which OpenMP starts new ones.
      return report(is_forked_child() ? std::async(std::launch::async, body).get() : body(),
                    communicator != nullptr);
    } catch (const EarlyFault& fault) {
      throw_on_all_ranks(communicator, fault);
    }
  } catch (...) {
    return report_exception();
  }
}

int CCall::report(const Result& result, bool distributed) const {
  if (rank != nullptr) *rank = result.rank;
  if (result.status == Status::ok) return say(message, SKINNYQR_OK, "");
  if (result.status == Status::breakdown)
    return say(message, SKINNYQR_BREAKDOWN, "skinnyqr: the method broke down");
  if (message == nullptr) return SKINNYQR_NON_FINITE;
  const std::string text = std::string("skinnyqr::") + routine + ": " + inputs.explain(distributed);
  return say(message, SKINNYQR_NON_FINITE, text.c_str());
}

void CCall::throw_on_all_ranks(Communicator* communicator, const EarlyFault& fault) const {
  if (communicator != nullptr) {
    const CallTerms terms{routine, 0, 0, 0, false, 0, {}};
    RollCall(*communicator, terms).take({0, false}, fault.cause, 0);
  }
  std::rethrow_exception(fault.cause);
}

int CCall::report_exception() const noexcept {
  try {
    throw;
  } catch (const std::invalid_argument& error) {
    return say(message, SKINNYQR_INVALID_ARGUMENT, error.what());
  } catch (const std::domain_error& error) {
    return say(message, SKINNYQR_NON_FINITE, error.what());
  } catch (const OutOfMemory& error) {
    return say(message, SKINNYQR_OUT_OF_MEMORY, error.what());
  } catch (const std::bad_alloc&) {
    return say(message, SKINNYQR_OUT_OF_MEMORY, "skinnyqr: out of memory");
  } catch (const std::exception& error) {
    return say(message, SKINNYQR_ERROR, error.what());
  }
}

}  // namespace skinnyqr::impl
