// Converts exceptions to text that MPI can send, and back. See agreement.hpp.
#include "runtime/agreement.hpp"

#include <cstdio>
#include <cstring>
#include <stdexcept>

#include "portability/out_of_memory.hpp"

namespace skinnyqr::impl {
namespace {

/// Strips the "skinnyqr::routine: " or "skinnyqr: " that starts the library's own messages.
const char* without_prefix(const char* text) {
  const char* colon = std::strstr(text, ": ");
  return std::strstr(text, "skinnyqr") == text && colon != nullptr ? colon + 2 : text;
}

void describe(const std::exception_ptr& failure, Agreement& own) {
  const auto set = [&](Agreement::Error error, const char* text) {
    own.error = error;
    (void)std::snprintf(own.reason.data(), own.reason.size(), "on rank %d, %s", own.rank,
                        without_prefix(text));
  };
  try {
    std::rethrow_exception(failure);
  } catch (const std::invalid_argument& error) {
    set(Agreement::Error::misuse, error.what());
  } catch (const OutOfMemory& error) {
    set(Agreement::Error::memory, error.what());
  } catch (const std::bad_alloc&) {
    set(Agreement::Error::memory, "out of memory");
  } catch (const std::exception& error) {
    set(Agreement::Error::other, error.what());
  } catch (...) {
    set(Agreement::Error::other, "an exception of unknown type");
  }
}

}  // namespace

Agreement Agreement::joined_with(const Agreement& later) const noexcept {
  Agreement joined = *this;
  if (error != Error::none) return joined;
  joined.error = later.error;
  joined.reason = later.reason;
  if (later.error == Error::none && call != later.call) {
    joined.error = Error::misuse;
    (void)std::snprintf(joined.reason.data(), joined.reason.size(),
                        "the ranks disagree: rank %d calls %s, but rank %d calls %s", rank,
                        call.data(), later.rank, later.call.data());
  }
  return joined;
}

void agree(Communicator& communicator, const char* routine, Agreement own,
           const std::exception_ptr& failure) {
  own.rank = communicator.rank();
  if (failure) describe(failure, own);
  communicator.all_reduce(&own, sizeof(own));
  if (own.error == Agreement::Error::none) return;

  OutOfMemory::Text text;
  (void)std::snprintf(text.data(), text.size(), "skinnyqr::%s: %s", routine, own.reason.data());
  if (own.error == Agreement::Error::misuse) throw std::invalid_argument(text.data());
  if (own.error == Agreement::Error::memory) throw OutOfMemory(text.data());
  throw std::runtime_error(text.data());
}

}  // namespace skinnyqr::impl
