# Optimizing Trilinos's headers takes minutes and gains little, since its kernels are compiled in its
# libraries.
add_compile_options(-O0)

add_library(trilinos_test_main OBJECT main.cpp)
target_link_libraries(trilinos_test_main PUBLIC skinnyqr_testing manual skinnyqr::trilinos GTest::gtest)

add_executable(trilinos_tests belos_forwarding_test.cpp belos_solvers_test.cpp eigensolvers_test.cpp
  ortho_manager_test.cpp tpetra_test.cpp ../../manual/trilinos_test.cpp)
skinnyqr_group_sources(trilinos_tests tests)
if(SKINNYQR_TRILINOS_HAS_MPI)
  target_sources(trilinos_tests PRIVATE ../../testing/collectives.cpp)
endif()
# SKINNYQR_REGISTER_WITH_BELOS changes Belos's templates, so its test is a separate program.
add_executable(belos_macro_tests belos_macro_test.cpp)
foreach(target IN ITEMS trilinos_tests belos_macro_tests)
  target_link_libraries(${target} PRIVATE trilinos_test_main skinnyqr::trilinos)
  skinnyqr_test_on_ranks(${target})
endforeach()

if(TARGET stratimikos_libraries)
  add_executable(stratimikos_tests stratimikos_test.cpp)
  target_link_libraries(stratimikos_tests PRIVATE trilinos_test_main skinnyqr::trilinos stratimikos_libraries)
  target_compile_definitions(stratimikos_tests PRIVATE
    SKINNYQR_EXAMPLE_XML="${PROJECT_SOURCE_DIR}/examples/trilinos/stratimikos.xml")
  skinnyqr_test_on_ranks(stratimikos_tests)
else()
  skinnyqr_skipped_test(stratimikos_tests "this Trilinos lacks Stratimikos or Ifpack2" LABELS distributed)
endif()

# The stand-in for Belos's next interface (see make_stand_in.py) is made from Belos 13.2, whose headers are
# frozen.
find_package(Python3 QUIET COMPONENTS Interpreter)
find_path(SKINNYQR_BELOS_HEADERS BelosSolverManager.hpp PATHS ${Belos_INCLUDE_DIRS} NO_DEFAULT_PATH)
if(Python3_FOUND AND SKINNYQR_BELOS_HEADERS AND NOT TARGET Belos::all_libs)
  set(stand_in ${CMAKE_CURRENT_BINARY_DIR}/next_belos)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS next_belos/make_stand_in.py)
  execute_process(COMMAND ${Python3_EXECUTABLE} ${CMAKE_CURRENT_SOURCE_DIR}/next_belos/make_stand_in.py
    ${SKINNYQR_BELOS_HEADERS} ${stand_in} COMMAND_ERROR_IS_FATAL ANY)
  add_executable(next_belos_tests next_belos/solvers_test.cpp)
  target_include_directories(next_belos_tests PRIVATE next_belos)
  target_include_directories(next_belos_tests SYSTEM BEFORE PRIVATE ${stand_in})
  target_link_libraries(next_belos_tests PRIVATE trilinos_test_main skinnyqr::trilinos)
  skinnyqr_test_on_ranks(next_belos_tests RANKS 2)
endif()
