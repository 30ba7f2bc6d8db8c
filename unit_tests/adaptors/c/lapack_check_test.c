/* The check of the LAPACK library that the first call makes.
 * Usage: lapack_check_test tight-memory|wide-integers */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <skinnyqr/skinnyqr.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

enum { skipped = 77 };
static int wide_integers = 0;

/* Replaces LAPACK's dpotrf, so that it can write `info` as a LAPACK with 64-bit integers does. */
typedef void Potrf(const char*, const int*, double*, const int*, int*, size_t);
void dpotrf_(const char* part, const int* n, double* a, const int* ld, int* info, size_t length) {
  if (wide_integers) {
    info[0] = info[1] = 0;
    return;
  }
  ((Potrf*)dlsym(RTLD_NEXT, "dpotrf_"))(part, n, a, ld, info, length);
}

static int fit(char* message) {
  const double a[] = {1, 1, 1, 1, 2, 3}, b[] = {3, 5, 7};
  double x[2], norm = 0;
  return skinnyqr_dleast_squares(SKINNYQR_COL_MAJOR, 3, 2, 1, a, 3, b, 3, x, 2, &norm, NULL,
                                 message);
}

/* Limits the address space, as `ulimit -v` does, to the process's current size plus `spare` MiB. */
static void limit_address_space(rlim_t spare) {
  char pages[64] = "";
  FILE* file = fopen("/proc/self/statm", "r");
  if (file == NULL || fgets(pages, sizeof(pages), file) == NULL) exit(skipped);
  (void)fclose(file);
  struct rlimit limit;
  getrlimit(RLIMIT_AS, &limit);
  limit.rlim_cur = strtoul(pages, NULL, 10) * sysconf(_SC_PAGESIZE) + (spare << 20);
  if (setrlimit(RLIMIT_AS, &limit) != 0) exit(skipped);
}

int main(int argc, char** argv) {
  char message[SKINNYQR_MESSAGE_SIZE];
  if (argc != 2) return 2;
  if (strcmp(argv[1], "wide-integers") == 0) {
    wide_integers = 1;
    return fit(message) == SKINNYQR_ERROR && strstr(message, "64-bit integers") != NULL ? 0 : 1;
  }
  if (dlsym(RTLD_DEFAULT, "openblas_get_config") == NULL) return skipped;
  alarm(60); /* ends a hang */
  limit_address_space(64);
  if (fit(message) != SKINNYQR_OUT_OF_MEMORY || strstr(message, "ulimit -v") == NULL) return 3;
  limit_address_space(1024);
  if (fit(message) != SKINNYQR_OK) return 4;
  limit_address_space(64); /* enough, once OpenBLAS has its buffer */
  return fit(message) == SKINNYQR_OK ? 0 : 5;
}
