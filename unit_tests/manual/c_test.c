#include <skinnyqr/skinnyqr.h>
#include <stddef.h>

int main(void) {
  const int64_t m = 2, n = 2;
  const double x[] = {1, 0, 1, 1e-10};
  double r[4];
  int permutation[2];
  int64_t rank = 0;
  char message[SKINNYQR_MESSAGE_SIZE];
#include "c_options.inc"
  return code == SKINNYQR_OK && rank == 1 ? 0 : 1;
}
