target_sources(unit_tests PRIVATE beside_kokkos_test.cpp)
target_link_libraries(unit_tests PRIVATE skinnyqr::c)

add_executable(c_plain_calls_test plain_calls_test.c)
target_link_libraries(c_plain_calls_test PRIVATE skinnyqr::c m)
add_test(NAME CInterface.FromC COMMAND c_plain_calls_test)
add_executable(c_handles_test handles_test.c)
target_link_libraries(c_handles_test PRIVATE skinnyqr::c m)
add_test(NAME CInterface.OptionsAndHandles COMMAND c_handles_test)
add_executable(c_manual_test ../../manual/c_test.c)
target_link_libraries(c_manual_test PRIVATE skinnyqr::c manual)
add_test(NAME Manual.SetsAToleranceFromC COMMAND c_manual_test)

add_executable(lapack_check_test lapack_check_test.c)
target_link_libraries(lapack_check_test PRIVATE skinnyqr::c ${CMAKE_DL_LIBS})
add_test(NAME CInterface.RefusesALapackWith64BitIntegers COMMAND lapack_check_test wide-integers)
add_test(NAME CInterface.SaysSoIfOpenBlasHasNoRoom COMMAND lapack_check_test tight-memory)
set_tests_properties(CInterface.SaysSoIfOpenBlasHasNoRoom PROPERTIES SKIP_RETURN_CODE 77
  ENVIRONMENT OMP_NUM_THREADS=2)

add_executable(fork_test fork_test.cpp)
target_link_libraries(fork_test PRIVATE skinnyqr_testing ${CMAKE_DL_LIBS})
add_test(NAME CInterface.InForkedChildren COMMAND fork_test $<TARGET_FILE:skinnyqr_c>)
set_tests_properties(CInterface.InForkedChildren PROPERTIES ENVIRONMENT OMP_NUM_THREADS=3)

find_program(SKINNYQR_PYTHON python3)
if(SKINNYQR_PYTHON)
  add_test(NAME CInterface.FromNumPy COMMAND ${SKINNYQR_PYTHON}
    ${CMAKE_CURRENT_SOURCE_DIR}/ctypes_test.py $<TARGET_FILE:skinnyqr_c>)
  set_tests_properties(CInterface.FromNumPy PROPERTIES SKIP_RETURN_CODE 77)
endif()
