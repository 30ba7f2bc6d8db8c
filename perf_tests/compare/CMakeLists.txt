# Builds this checkout's benchmark calls against any version of the library, for scripts/compare.
cmake_minimum_required(VERSION 3.21)
project(skinnyqr_compare LANGUAGES CXX)

set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_EXTENSIONS OFF)
set(SKINNYQR_ENABLE_C OFF CACHE BOOL "")
find_package(Kokkos REQUIRED)
find_package(LAPACK REQUIRED)
add_subdirectory(${SKINNYQR_SOURCE} skinnyqr)

add_executable(turn_taker turn_taker.cpp ../library_calls.cpp ../problem.cpp)
add_executable(prober prober.cpp ../roofline.cpp) # built from the working tree alone
foreach(program IN ITEMS turn_taker prober)
  target_include_directories(${program} PRIVATE ${PROJECT_SOURCE_DIR}/../../unit_tests)
  target_link_libraries(${program} PRIVATE skinnyqr::skinnyqr LAPACK::LAPACK skinnyqr_internal)
endforeach()
target_link_libraries(prober PRIVATE skinnyqr_kernel_flags)
