# Most of a source's compile time goes into headers and templates that its neighbours need too. So CI
# compiles the groups that SKINNYQR_UNITY_GROUPS lists as one source each:
#   tests     and the benchmarks' contenders
#   library   all but the tall kernels. They are left unoptimized too, which builds 4 times as fast
#   unlinked  the kernels, for the linter alone
# The list may also hold these, which save the optimizer's time:
#   unsampled  leaves the kernels unoptimized in the two scalar types that SKINNYQR_SAMPLE_SCALARS
#              drops from the tests
#   light      compiles the kernels with -O1, in a third of the time
#   host       optimizes only the device code of a build for a GPU

if("host" IN_LIST SKINNYQR_UNITY_GROUPS AND Kokkos_DEVICES MATCHES "HIP|SYCL")
  add_compile_options("SHELL:-Xarch_host -O0")
elseif("host" IN_LIST SKINNYQR_UNITY_GROUPS)
  add_compile_options(-O0) # nvcc optimizes device code at any level
endif()

# skinnyqr_group_sources(TARGET GROUP [EXCLUDE|INCLUDE regex]): its sources, or some of them.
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
