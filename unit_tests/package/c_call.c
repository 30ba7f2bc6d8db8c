/* A user's C program, which checks the library's version and makes one call. */
#include <skinnyqr/skinnyqr.h>

int main(void) {
  const double x[] = {3, 4};
  double r = 0;
  int major = -1, minor = -1, patch = -1;
  skinnyqr_version(&major, &minor, &patch);
  if (major * 10000 + minor * 100 + patch != SKINNYQR_VERSION) return 2;
  const int code = skinnyqr_dfactor(SKINNYQR_COL_MAJOR, 2, 1, x, 2, &r, 1, 0, 0);
  return code == SKINNYQR_OK && r > 4.999999 && r < 5.000001 ? 0 : 1;
}
