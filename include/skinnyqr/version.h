/** @file
 * The version of these headers, for C and C++. The build and the Python package read it from here.
 * Releases before 0.3 define none of these macros. */
#ifndef SKINNYQR_VERSION_H
#define SKINNYQR_VERSION_H

#define SKINNYQR_VERSION_MAJOR 0 /**< The first part of the version. */
#define SKINNYQR_VERSION_MINOR 3 /**< Rises with each release that adds or changes something. */
#define SKINNYQR_VERSION_PATCH 0 /**< Rises with each release that only corrects faults. */

/** The version as one number, in the form of KOKKOS_VERSION: 0.3.0 is 300. */
#define SKINNYQR_VERSION \
  (SKINNYQR_VERSION_MAJOR * 10000 + SKINNYQR_VERSION_MINOR * 100 + SKINNYQR_VERSION_PATCH)

#endif
