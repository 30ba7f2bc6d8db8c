# The programs that scripts/simulate runs. They use only the public interface, and form a project of
# their own so that they can be built against any version of the library.
cmake_minimum_required(VERSION 3.21)
project(skinnyqr_simulated LANGUAGES CXX)

set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON) # runtime_shim.cpp tells host from device by the address
find_package(Kokkos REQUIRED)
find_package(LAPACK REQUIRED)
add_subdirectory(${SKINNYQR_SOURCE} skinnyqr)
set(checkout ${PROJECT_SOURCE_DIR}/../..)

foreach(program IN ITEMS answers probes timed_call)
  add_executable(${program} ${program}.cpp)
  target_include_directories(${program} PRIVATE ${checkout}/unit_tests)
  target_link_libraries(${program} PRIVATE skinnyqr::skinnyqr LAPACK::LAPACK ${CMAKE_DL_LIBS})
  # The simulator replaces the runtime, and there is no driver.
  target_link_options(${program} PRIVATE LINKER:--as-needed)
  set_target_properties(${program} PROPERTIES SKIP_BUILD_RPATH ON)
endforeach()

add_library(runtime_shim MODULE ${checkout}/scripts/simulator/runtime_shim.cpp)
target_include_directories(runtime_shim SYSTEM PRIVATE $ENV{CUDA_ROOT}/include)
target_link_libraries(runtime_shim PRIVATE ${CMAKE_DL_LIBS})

# These sources override two of the simulator's functions, and so need its headers.
file(GLOB generated $ENV{GPGPUSIM_ROOT}/build/*/*/release/cuda-sim)
add_library(corrections MODULE ${checkout}/scripts/simulator/estimates.cpp
  ${checkout}/scripts/simulator/wide_accesses.cpp)
target_include_directories(corrections SYSTEM PRIVATE $ENV{GPGPUSIM_ROOT}/libcuda ${generated}
  $ENV{CUDA_ROOT}/include)
target_link_libraries(corrections PRIVATE ${CMAKE_DL_LIBS})
