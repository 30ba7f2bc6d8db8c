#pragma once

#include <stdio.h>  /* NOLINT(modernize-deprecated-headers): C includes it too. */
#include <stdlib.h> /* NOLINT(modernize-deprecated-headers) */

#define REQUIRE(condition) \
  ((condition) ? (void)0   \
               : (fprintf(stderr, "%s:%d: %s\n", __FILE__, __LINE__, #condition), abort()))
#define REQUIRE_NEAR(found, expected) \
  REQUIRE((found) - (expected) < 1e-5 && (expected) - (found) < 1e-5)
