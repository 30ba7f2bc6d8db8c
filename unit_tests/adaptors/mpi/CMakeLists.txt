add_executable(distributed_tests main.cpp krylov_step_test.cpp mpi_test.cpp tasks_test.cpp
  ../../manual/mpi_test.cpp ../../testing/collectives.cpp)
skinnyqr_group_sources(distributed_tests tests EXCLUDE main)
add_executable(unequal_ranks_tests main.cpp unequal_ranks_test.cpp)
foreach(target IN ITEMS distributed_tests unequal_ranks_tests)
  target_link_libraries(${target} PRIVATE skinnyqr_testing manual skinnyqr::mpi GTest::gtest ${CMAKE_DL_LIBS})
  skinnyqr_test_on_ranks(${target})
endforeach()
