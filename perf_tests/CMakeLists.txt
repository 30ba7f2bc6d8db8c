find_package(benchmark REQUIRED)

# The roofline's probes get the same instruction set as the kernels that are compared with them.
add_library(roofline OBJECT roofline.cpp)
target_link_libraries(roofline PRIVATE skinnyqr_testing skinnyqr_internal skinnyqr_kernel_flags)

add_library(contenders STATIC baselines.cpp basis_calls.cpp device.cpp gpu_peers.cpp
  lapack_peers.cpp library_calls.cpp library_tasks.cpp problem.cpp tile_sweep.cpp tpqrt_loop.cpp
  tt_svd.cpp $<TARGET_OBJECTS:roofline>)
skinnyqr_group_sources(contenders tests INCLUDE "[.]cpp$")
target_link_libraries(contenders PUBLIC skinnyqr_testing ${CMAKE_DL_LIBS} PRIVATE skinnyqr_internal)

if(SKINNYQR_ENABLE_C)
  target_compile_definitions(contenders PRIVATE SKINNYQR_HAVE_C)
  target_link_libraries(contenders PRIVATE skinnyqr::c)
endif()

include(gpu_peers.cmake)

add_executable(headline headline.cpp)
target_link_libraries(headline PRIVATE contenders)
add_executable(benchmarks benchmarks.cpp)
target_link_libraries(benchmarks PRIVATE contenders benchmark::benchmark)

# For python_benchmarks.py.
add_library(calls_from_cpp MODULE EXCLUDE_FROM_ALL calls_from_cpp.cpp)
target_link_libraries(calls_from_cpp PRIVATE skinnyqr::skinnyqr)

# For scripts/mi300x.
foreach(name IN ITEMS answers timed_call)
  add_executable(${name} EXCLUDE_FROM_ALL simulated/${name}.cpp)
  target_link_libraries(${name} PRIVATE skinnyqr_testing ${CMAKE_DL_LIBS})
endforeach()

# scripts/simulate and scripts/compare build these sources in their own CMake projects. This target
# only lets the linter find them.
add_library(simulated OBJECT EXCLUDE_FROM_ALL simulated/probes.cpp compare/prober.cpp
  compare/turn_taker.cpp)
target_link_libraries(simulated PRIVATE skinnyqr_testing)

if(SKINNYQR_ENABLE_TRILINOS)
  foreach(name IN ITEMS anasazi_benchmarks belos_benchmarks trilinos_benchmarks)
    add_executable(${name} ${name}.cpp)
    target_link_libraries(${name} PRIVATE skinnyqr_testing skinnyqr::trilinos benchmark::benchmark)
  endforeach()
  if(SKINNYQR_TRILINOS_HAS_MPI)
    target_sources(belos_benchmarks PRIVATE ../unit_tests/testing/collectives.cpp)
  endif()
endif()
