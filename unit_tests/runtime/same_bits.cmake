# Runs the test Bits.Print of PROGRAM with 1, 2 and 5 threads, and fails if the printed hashes differ.
foreach(threads IN ITEMS 1 2 5)
  execute_process(COMMAND ${CMAKE_COMMAND} -E env OMP_NUM_THREADS=${threads} ${PROGRAM} --gtest_filter=Bits.Print
    OUTPUT_VARIABLE output COMMAND_ERROR_IS_FATAL ANY)
  string(REGEX MATCH "bits=[0-9]+" bits "${output}")
  if(NOT bits OR (first AND NOT bits STREQUAL first))
    message(FATAL_ERROR "${threads} threads give '${bits}', but one gives '${first}'")
  endif()
  set(first ${bits})
endforeach()
