# Matrices, error measures and LAPACK peers, for the tests and the benchmarks.
add_library(skinnyqr_testing INTERFACE)
target_include_directories(skinnyqr_testing INTERFACE ${PROJECT_SOURCE_DIR})
target_link_libraries(skinnyqr_testing INTERFACE skinnyqr::skinnyqr LAPACK::LAPACK)

if(SKINNYQR_ENABLE_MPI)
  add_custom_target(distributed) # all that runs on several ranks
endif()
function(skinnyqr_test_on_ranks target)
  add_dependencies(distributed ${target})
  foreach(ranks IN ITEMS 1 2 3)
    add_test(NAME ${target}.Ranks${ranks} COMMAND ${MPIEXEC_EXECUTABLE} ${MPIEXEC_NUMPROC_FLAG} ${ranks}
      ${MPIEXEC_PREFLAGS} $<TARGET_FILE:${target}>)
    set_tests_properties(${target}.Ranks${ranks} PROPERTIES LABELS distributed PROCESSORS ${ranks} TIMEOUT 300)
  endforeach()
endfunction()
