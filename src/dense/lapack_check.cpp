// Detects two faults that LAPACK would not report: 64-bit integers, and an OpenBLAS that hangs for
// lack of address space. ActiveCall runs the check before a call has changed anything.
#include <sys/mman.h>

#include <array>
#include <stdexcept>

#include "dense/fortran.hpp"
#include "dense/lapack.hpp"
#include "portability/out_of_memory.hpp"

// This weak symbol is null unless OpenBLAS is in the process.
extern "C" __attribute__((weak)) char* openblas_get_config();  // NOLINT

namespace skinnyqr::impl {
namespace {

/// Calls potrf on an empty matrix, with two ints for each integer argument. A LAPACK with 64-bit
/// integers overwrites both ints of `info`.
bool has_64_bit_integers() {
  alignas(8) std::array<int, 2> order{0, 0}, leading_dimension{1, 1}, info{-1, -1};
  double unused = 1;
  dpotrf_("U", order.data(), &unused, leading_dimension.data(), info.data(), 1);
  return info[1] != -1;
}

/// OpenBLAS maps a buffer when it first needs one, and keeps it. If the mapping fails, as under a
/// tight `ulimit -v`, OpenBLAS retries for ever. This function checks that there is room, and then
/// makes a trivial call so that OpenBLAS maps the buffer at once.
void let_openblas_take_its_buffer() {
  constexpr std::size_t bytes = std::size_t(129) << 20;
  void* const room =
      mmap(nullptr, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (room == MAP_FAILED) {
    throw OutOfMemory(
        "skinnyqr: out of memory: OpenBLAS needs 129 MiB of address space for its buffer; raise "
        "`ulimit -v`");
  }
  munmap(room, bytes);
  const int order = 1;
  int info = 0;
  double entry = 1;
  dpotrf_("U", &order, &entry, &order, &info, 1);
}

}  // namespace

void require_usable_lapack() {
  thread_local bool checked = false;
  if (checked) return;
  if (has_64_bit_integers()) {
    throw std::runtime_error(
        "skinnyqr: the LAPACK in this program has 64-bit integers (ILP64), but skinnyqr needs "
        "32-bit ones (LP64)");
  }
  if (openblas_get_config != nullptr) let_openblas_take_its_buffer();
  checked = true;
}

}  // namespace skinnyqr::impl
