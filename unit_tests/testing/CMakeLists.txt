# Offers the target skinnyqr_testing, through which tests and benchmarks get this folder's test matrices,
# error measures and LAPACK references. Also defines skinnyqr_test_on_ranks, for MPI tests.
add_library(skinnyqr_testing INTERFACE)
target_include_directories(skinnyqr_testing INTERFACE ${PROJECT_SOURCE_DIR} ${PROJECT_SOURCE_DIR}/unit_tests)
target_link_libraries(skinnyqr_testing INTERFACE skinnyqr::skinnyqr LAPACK::LAPACK)

if(SKINNYQR_ENABLE_MPI OR SKINNYQR_ENABLE_TRILINOS)
  add_custom_target(distributed) # builds everything that may run on several MPI ranks
endif()

# skinnyqr_test_on_ranks(TARGET [NAME name] [RANKS count...] [ARGUMENTS argument...])
# Adds one test per number of MPI ranks, by default 1, 2 and 3. With a Trilinos that lacks MPI, a Trilinos
# program gets a single serial test.
function(skinnyqr_test_on_ranks target)
  cmake_parse_arguments(arg "" NAME "RANKS;ARGUMENTS" NAME ${target} ${ARGN})
  add_dependencies(distributed ${target})
  get_target_property(libraries ${target} LINK_LIBRARIES)
  if("skinnyqr::trilinos" IN_LIST libraries AND NOT SKINNYQR_TRILINOS_HAS_MPI)
    add_test(NAME ${arg_NAME} COMMAND ${target} ${arg_ARGUMENTS})
    set_tests_properties(${arg_NAME} PROPERTIES LABELS distributed)
    return()
  endif()
  if(NOT arg_RANKS)
    set(arg_RANKS 1 2 3)
  endif()
  foreach(ranks IN LISTS arg_RANKS)
    add_test(NAME ${arg_NAME}.Ranks${ranks} COMMAND ${MPIEXEC_EXECUTABLE} ${MPIEXEC_NUMPROC_FLAG} ${ranks}
      ${MPIEXEC_PREFLAGS} $<TARGET_FILE:${target}> ${arg_ARGUMENTS})
    set_tests_properties(${arg_NAME}.Ranks${ranks} PROPERTIES LABELS distributed PROCESSORS ${ranks} TIMEOUT 300)
  endforeach()
endfunction()
