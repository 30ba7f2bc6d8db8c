# Trilinos's headers take minutes to optimize, and its kernels are in its libraries.
add_compile_options(-O0)

add_library(trilinos_test_main OBJECT main.cpp)
target_link_libraries(trilinos_test_main PUBLIC skinnyqr_testing manual skinnyqr::trilinos GTest::gtest)

add_executable(trilinos_tests belos_solvers_test.cpp lobpcg_test.cpp ortho_manager_test.cpp
  tpetra_test.cpp ../../manual/trilinos_test.cpp)
skinnyqr_group_sources(trilinos_tests tests)
if(SKINNYQR_TRILINOS_HAS_MPI)
  target_sources(trilinos_tests PRIVATE ../../testing/collectives.cpp)
endif()
# The macro changes Belos's templates, so it has a program to itself.
add_executable(belos_macro_tests belos_macro_test.cpp)
foreach(target IN ITEMS trilinos_tests belos_macro_tests)
  target_link_libraries(${target} PRIVATE trilinos_test_main skinnyqr::trilinos)
  skinnyqr_test_on_ranks(${target})
endforeach()
