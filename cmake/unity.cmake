# Options that shorten CI's builds. Most of a source's compile time goes into headers and templates
# that its neighbours need too, so each group that SKINNYQR_UNITY_GROUPS lists is compiled as one
# source (a unity build):
#   tests     the tests, and the benchmarks' library `contenders`
#   library   the library without its kernels for tall matrices. These sources are also left
#             unoptimized, which builds 4 times as fast
#   unlinked  the kernels, in builds that are only for the linter
# The list may also hold these entries, which save the optimizer's time:
#   unsampled  leaves the kernels unoptimized in float and complex double, the two scalar types that
#              SKINNYQR_SAMPLE_SCALARS drops from the tests
#   light      compiles the kernels with -O1, in a third of the time
#   host       leaves the host code of a GPU build unoptimized, and optimizes only the device code

if("host" IN_LIST SKINNYQR_UNITY_GROUPS AND Kokkos_DEVICES MATCHES "HIP|SYCL")
  add_compile_options("SHELL:-Xarch_host -O0")
elseif("host" IN_LIST SKINNYQR_UNITY_GROUPS)
  add_compile_options(-O0) # nvcc optimizes device code at any level
endif()

# skinnyqr_group_sources(TARGET GROUP [EXCLUDE|INCLUDE regex])
# Compiles the target's sources, or those that pass the filter, as one if GROUP is listed.
function(skinnyqr_group_sources target group)
  if(NOT group IN_LIST SKINNYQR_UNITY_GROUPS)
    return()
  endif()
  get_target_property(sources ${target} SOURCES)
  if(ARGN)
    list(FILTER sources ${ARGV2} REGEX "${ARGV3}")
  endif()
  set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
  set_source_files_properties(${sources} PROPERTIES UNITY_GROUP ${group})
  if(group STREQUAL "library")
    target_compile_options(${target} PRIVATE -O0)
  endif()
endfunction()
