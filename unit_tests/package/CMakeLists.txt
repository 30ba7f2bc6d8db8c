# An outside project, which gets skinnyqr in one of three ways.
cmake_minimum_required(VERSION 3.21)
project(outside CXX)

if(SKINNYQR_GIT_URL)
  find_package(Kokkos REQUIRED)
  include(FetchContent)
  FetchContent_Declare(skinnyqr GIT_REPOSITORY ${SKINNYQR_GIT_URL} GIT_TAG ${SKINNYQR_GIT_TAG} SOURCE_DIR ${CMAKE_SOURCE_DIR}/skinnyqr BINARY_DIR ${CMAKE_BINARY_DIR}/skinnyqr)
  FetchContent_MakeAvailable(skinnyqr)
elseif(EXISTS ${CMAKE_SOURCE_DIR}/skinnyqr)
  find_package(Kokkos REQUIRED)
  add_subdirectory(skinnyqr)
else()
  find_package(skinnyqr 0.1 REQUIRED)
endif()

add_executable(every_call every_call.cpp)
target_link_libraries(every_call PRIVATE skinnyqr::skinnyqr)
