find_package(GTest 1.12 REQUIRED)
include(GoogleTest)

# The tests spend their time in the library and in references, so they are quicker built than tuned.
# GCC builds them three to eight times as fast with -Og as with -O1.
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND NOT SKINNYQR_USES_NVCC)
  add_compile_options("$<$<CONFIG:Release>:-Og;-Wno-maybe-uninitialized>") # which -Og makes unreliable
elseif(NOT "host" IN_LIST SKINNYQR_UNITY_GROUPS)
  add_compile_options($<$<CONFIG:Release>:-O1>)
elseif("SYCL" IN_LIST Kokkos_DEVICES) # CI runs these, and unoptimized references take minutes
  add_compile_options("SHELL:-Xarch_host -O1")
endif()

add_subdirectory(manual)

add_library(test_main OBJECT testing/main.cpp)
target_link_libraries(test_main PUBLIC skinnyqr_testing GTest::gtest)

# What depends on the vector code, and so runs in every configuration.
add_library(unit_suites OBJECT
  tuning/tile_shape_test.cpp
  kernels/host_sweeps_test.cpp kernels/strips_test.cpp
  runtime/argument_checks_test.cpp runtime/reduction_test.cpp runtime/scaling_test.cpp
  methods/cholqr_test.cpp methods/factorization_test.cpp methods/sampled_cholqr_test.cpp
  methods/structured_test.cpp methods/svqb_test.cpp methods/tsqr_test.cpp
  tasks/accumulator_test.cpp tasks/centring_test.cpp tasks/factor_test.cpp tasks/gram_test.cpp
  tasks/least_squares_test.cpp tasks/orthonormalize_test.cpp tasks/products_test.cpp
  tasks/reconstruct_q_test.cpp tasks/svd_test.cpp)
target_link_libraries(unit_suites PRIVATE skinnyqr_testing skinnyqr_internal GTest::gtest)
skinnyqr_group_sources(unit_suites tests)
# The checks that link for a GPU take this suite as their sample.
add_library(workspace_suite OBJECT runtime/workspace_test.cpp)
target_link_libraries(workspace_suite PRIVATE skinnyqr_testing GTest::gtest)
add_executable(workspace_tests EXCLUDE_FROM_ALL)
target_link_libraries(workspace_tests PRIVATE test_main workspace_suite)
add_executable(unit_tests)
target_link_libraries(unit_tests PRIVATE test_main unit_suites workspace_suite)
# PRE_TEST: building runs no program, since a cluster's build node may have no GPU.
gtest_discover_tests(unit_tests DISCOVERY_MODE PRE_TEST NO_PRETTY_VALUES TEST_FILTER "-Bits.*"
  PROPERTIES LABELS unit)
add_test(NAME Bits.SameFor1And2And5Threads COMMAND ${CMAKE_COMMAND}
  -DPROGRAM=$<TARGET_FILE:unit_tests> -P ${CMAKE_CURRENT_SOURCE_DIR}/runtime/same_bits.cmake)
set_tests_properties(Bits.SameFor1And2And5Threads PROPERTIES LABELS unit)

# What does not, so that fewer checks build it.
add_library(usage_suites OBJECT
  portability/floating_point_test.cpp portability/threads_test.cpp
  dense/entry_rounding_test.cpp dense/exact_zeros_test.cpp dense/pivoting_test.cpp
  dense/regression_test.cpp dense/ridge_misfit_test.cpp dense/row_space_test.cpp
  dense/shortest_fit_test.cpp
  tasks/accumulator_state_test.cpp tasks/against_basis_test.cpp tasks/apply_q_test.cpp
  tasks/householder_test.cpp
  tasks/krylov_test.cpp tasks/long_stream_test.cpp tasks/nist_test.cpp tasks/passes_test.cpp
  tasks/truncated_svd_test.cpp
  manual/reference_test.cpp manual/tutorial_test.cpp)
target_link_libraries(usage_suites PRIVATE skinnyqr_testing manual GTest::gtest)
skinnyqr_group_sources(usage_suites tests)
add_executable(usage_tests)
target_link_libraries(usage_tests PRIVATE test_main usage_suites)
gtest_discover_tests(usage_tests DISCOVERY_MODE PRE_TEST NO_PRETTY_VALUES PROPERTIES LABELS usage)

add_executable(after_finalize_test runtime/after_finalize_test.cpp)
target_link_libraries(after_finalize_test PRIVATE skinnyqr::skinnyqr)
add_test(NAME Misuse.APlanNeedsKokkosToBeRunning COMMAND after_finalize_test)

if(NOT Kokkos_DEVICES MATCHES "CUDA|HIP|SYCL")
  add_library(emulator OBJECT testing/emulator/gpu.cpp testing/emulator/team.cpp)
  target_compile_options(emulator PUBLIC -Wno-psabi)
  set_source_files_properties(testing/emulator/team.cpp PROPERTIES COMPILE_OPTIONS -O2)
  target_link_libraries(emulator PUBLIC skinnyqr_testing skinnyqr_internal)

  add_executable(emulator_tests
    testing/emulator/emulator_test.cpp
    portability/emulated_reciprocals_test.cpp
    tuning/emulated_shapes_test.cpp
    kernels/emulated_kernels_test.cpp kernels/emulated_wide_gram_test.cpp
    kernels/register_tiles_test.cpp
    runtime/emulated_reduction_test.cpp runtime/emulated_workspace_test.cpp
    methods/emulated_krylov_step_test.cpp methods/emulated_sample_test.cpp
    tasks/emulated_tasks_test.cpp)
  # The one that compiles kernels takes longest, and stays apart.
  skinnyqr_group_sources(emulator_tests tests INCLUDE "/emulat.*_test")
  target_link_libraries(emulator_tests PRIVATE test_main emulator)
  gtest_discover_tests(emulator_tests DISCOVERY_MODE PRE_TEST)

  # The two programs above once more, on the GPU's code path. Here a few of their tests run, and in
  # scripts/check emulated all of them.
  add_executable(suites_on_emulator testing/emulator/as_default_space.cpp)
  target_link_libraries(suites_on_emulator PRIVATE test_main unit_suites workspace_suite usage_suites
    emulator)
  foreach(device IN ITEMS h100:132 mi300x:304 radeon:38 intel-max:128)
    add_test(NAME OnEmulatedGpu.${device} COMMAND suites_on_emulator
      --gtest_filter=DefaultSpace.*:ApplyQ/0.*:Structured/0.*:LongStream/0.*Idle*)
    set_tests_properties(OnEmulatedGpu.${device} PROPERTIES ENVIRONMENT SKINNYQR_EMULATE=${device})
  endforeach()
endif()

if(SKINNYQR_ENABLE_C)
  enable_language(C)
  add_subdirectory(adaptors/c)
endif()
if(SKINNYQR_ENABLE_MPI)
  add_subdirectory(adaptors/mpi)
endif()
if(SKINNYQR_ENABLE_TRILINOS)
  add_subdirectory(adaptors/trilinos)
endif()
add_subdirectory(headers)
add_subdirectory(releases/70df889)
add_subdirectory(releases/947f1c1)
get_target_property(soversion skinnyqr SOVERSION)
add_test(NAME Release.TheSonameFollowsTheBinaryInterface COMMAND ${CMAKE_COMMAND} -DSOURCE=${PROJECT_SOURCE_DIR}
  -DSOVERSION=${soversion} -P ${CMAKE_CURRENT_SOURCE_DIR}/releases/binary_interface.cmake)
include(package/tests.cmake)
