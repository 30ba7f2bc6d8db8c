// The C interface in forked children, as under Python's multiprocessing.
// Usage: fork_test PATH_TO_LIBSKINNYQR_C
#include <dlfcn.h>
#include <skinnyqr/skinnyqr.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cstdio>

#include "testing/reference.hpp"

using namespace skinnyqr::testing;

bool loads_and_factors(const char* library) {
  void* handle = dlopen(library, RTLD_NOW);
  if (handle == nullptr) return false;
  const auto factor =
      reinterpret_cast<decltype(&skinnyqr_dfactor)>(dlsym(handle, "skinnyqr_dfactor"));
  const auto x = random_matrix<double>(200000, 8);
  Matrix<double> r(8, 8);
  return factor(SKINNYQR_COL_MAJOR, x.rows, 8, x.entries.data(), x.rows, r.entries.data(), 8,
                nullptr, nullptr) == SKINNYQR_OK &&
         factor_error(x, r) < 32;
}

template <class Check>
bool holds_in_a_child(const Check& check) {
  const pid_t child = fork();
  if (child == 0) {
    alarm(120);  // ends a hang
    _exit(check() ? 0 : 1);
  }
  int status = -1;
  return waitpid(child, &status, 0) == child && status == 0;
}

int main(int argc, char** argv) {
  if (argc != 2) return 2;
  const auto works = [&] { return loads_and_factors(argv[1]); };
  int failures = 0;
  const auto expect = [&](const char* where, bool holds) {
    std::printf("%s: %s\n", where, holds ? "right" : "FAILED");
    failures += holds ? 0 : 1;
  };
#ifdef _OPENMP
  int threads = 0;
#pragma omp parallel reduction(+ : threads)
  ++threads;
  std::printf("the parent has used %d OpenMP threads\n", threads);
#endif
  expect("a child that loads the library itself", holds_in_a_child(works));
  expect("the parent", works());
  expect("a child, and then its child",
         holds_in_a_child([&] { return works() && holds_in_a_child(works); }));
  expect("the parent again", works());
  return failures;
}
