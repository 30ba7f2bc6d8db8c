find_package(GTest 1.12 REQUIRED)
include(GoogleTest)

# The tests spend their time in the library and in references, so they are quicker built than tuned.
add_compile_options($<$<CONFIG:Release>:-O1>)

add_executable(unit_tests main.cpp accumulator_test.cpp centring_test.cpp contract_test.cpp
  factor_test.cpp least_squares_test.cpp methods_test.cpp orthonormalize_test.cpp svd_test.cpp)
target_link_libraries(unit_tests PRIVATE skinnyqr_testing GTest::gtest)
# The GPU checks take contract_test.cpp as their sample.
skinnyqr_group_sources(unit_tests tests EXCLUDE main|contract)
# PRE_TEST: building runs no program, since a cluster's build node may have no GPU.
gtest_discover_tests(unit_tests DISCOVERY_MODE PRE_TEST NO_PRETTY_VALUES TEST_FILTER "-Bits.*"
  PROPERTIES LABELS unit)
add_test(NAME Bits.SameFor1And2And5Threads COMMAND ${CMAKE_COMMAND}
  -DPROGRAM=$<TARGET_FILE:unit_tests> -P ${CMAKE_CURRENT_SOURCE_DIR}/same_bits.cmake)
set_tests_properties(Bits.SameFor1And2And5Threads PROPERTIES LABELS unit)

# The library as programs use it. These do not depend on the vector code, so fewer checks build them.
add_executable(usage_tests main.cpp floating_point_test.cpp householder_test.cpp krylov_test.cpp
  nist_test.cpp pivoting_test.cpp regression_test.cpp shortest_fit_test.cpp stream_test.cpp
  threads_test.cpp)
target_link_libraries(usage_tests PRIVATE skinnyqr_testing GTest::gtest)
skinnyqr_group_sources(usage_tests tests EXCLUDE main)
gtest_discover_tests(usage_tests DISCOVERY_MODE PRE_TEST NO_PRETTY_VALUES PROPERTIES LABELS usage)

if(NOT Kokkos_DEVICES MATCHES "CUDA|HIP")
  add_executable(emulator_tests main.cpp emulator/emulator_test.cpp emulator/gpu.cpp
    emulator/register_tiles_test.cpp emulator/tasks_test.cpp emulator/team.cpp)
  target_compile_options(emulator_tests PRIVATE -Wno-psabi)
  target_link_libraries(emulator_tests PRIVATE skinnyqr_testing skinnyqr_internal GTest::gtest)
  gtest_discover_tests(emulator_tests DISCOVERY_MODE PRE_TEST)
endif()

if(SKINNYQR_ENABLE_C)
  enable_language(C)
  target_sources(unit_tests PRIVATE c_beside_kokkos_test.cpp)
  target_link_libraries(unit_tests PRIVATE skinnyqr::c)
  add_executable(c_test c_test.c)
  target_link_libraries(c_test PRIVATE skinnyqr::c m)
  add_test(NAME CInterface.FromC COMMAND c_test)
  add_executable(c_options_test c_options_test.c)
  target_link_libraries(c_options_test PRIVATE skinnyqr::c m)
  add_test(NAME CInterface.OptionsAndHandles COMMAND c_options_test)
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
endif()

if(SKINNYQR_ENABLE_MPI)
  add_executable(distributed_tests distributed/main.cpp distributed/mpi_test.cpp
    distributed/tasks_test.cpp)
  add_executable(unequal_ranks_tests distributed/main.cpp distributed/unequal_ranks_test.cpp)
  foreach(target IN ITEMS distributed_tests unequal_ranks_tests)
    target_link_libraries(${target} PRIVATE skinnyqr_testing skinnyqr::mpi GTest::gtest ${CMAKE_DL_LIBS})
    skinnyqr_test_on_ranks(${target})
  endforeach()
endif()
if(SKINNYQR_ENABLE_TRILINOS)
  add_subdirectory(trilinos)
endif()

add_executable(every_call package/every_call.cpp)
target_link_libraries(every_call PRIVATE skinnyqr::skinnyqr)
if(SKINNYQR_ENABLE_C) # only the outside project builds these; here the linter finds them
  add_library(c_call OBJECT EXCLUDE_FROM_ALL package/c_call.c)
  target_link_libraries(c_call PRIVATE skinnyqr::c)
endif()
if(SKINNYQR_ENABLE_TRILINOS)
  add_library(tpetra_call OBJECT EXCLUDE_FROM_ALL package/tpetra_call.cpp)
  target_link_libraries(tpetra_call PRIVATE skinnyqr::trilinos)
endif()
set(routes Installed FromArchive Subdirectory FromGit)
foreach(route IN LISTS routes)
  add_test(NAME Package.${route} COMMAND ${CMAKE_COMMAND} -DROUTE=${route}
    -DSOURCE=${PROJECT_SOURCE_DIR} -DBUILD=${PROJECT_BINARY_DIR} -DGENERATOR=${CMAKE_GENERATOR}
    -DCOMPILER=${CMAKE_CXX_COMPILER} -DLAUNCHER=${CMAKE_CXX_COMPILER_LAUNCHER} -DKOKKOS=${Kokkos_DIR}
    -P ${CMAKE_CURRENT_SOURCE_DIR}/package/try_route.cmake)
  set_tests_properties(Package.${route} PROPERTIES SKIP_REGULAR_EXPRESSION SKIPPED)
endforeach()
# The second of these finds the first one's objects in the compiler's cache.
set_tests_properties(Package.Subdirectory Package.FromGit PROPERTIES RESOURCE_LOCK sources)

add_library(wrong_types OBJECT EXCLUDE_FROM_ALL wrong_types.cpp)
target_link_libraries(wrong_types PRIVATE skinnyqr::skinnyqr)
set_target_properties(wrong_types PROPERTIES EXPORT_COMPILE_COMMANDS OFF)
add_test(NAME Package.WrongTypesStateTheContract
  COMMAND ${CMAKE_COMMAND} --build ${PROJECT_BINARY_DIR} --target wrong_types)
set_tests_properties(Package.WrongTypesStateTheContract PROPERTIES RUN_SERIAL ON
  PASS_REGULAR_EXPRESSION "must have one scalar type.*that is written must not be const.*not built for this execution space")
