# The C interface, for src/CMakeLists.txt. It is always shared and self-contained, so that any
# language can load it beside any Kokkos.
add_library(skinnyqr_c_objects OBJECT
  adaptors/c_accumulator.cpp adaptors/c_basis.cpp adaptors/c_call.cpp adaptors/c_inputs.cpp
  adaptors/c_interface.cpp adaptors/c_plan.cpp portability/fork.cpp)
skinnyqr_group_sources(skinnyqr_c_objects library)
set_target_properties(skinnyqr_c_objects PROPERTIES POSITION_INDEPENDENT_CODE ON)
find_package(Threads REQUIRED)
target_link_libraries(skinnyqr_c_objects PRIVATE skinnyqr_internal Threads::Threads
  skinnyqr_library_flags)
add_library(skinnyqr_c SHARED $<TARGET_OBJECTS:skinnyqr_c_objects> ${objects})
target_link_libraries(skinnyqr_c PRIVATE LAPACK::LAPACK Threads::Threads)
if(SKINNYQR_KOKKOS_IS_PIC)
  target_link_libraries(skinnyqr_c PRIVATE Kokkos::kokkos)
else()
  skinnyqr_link_without_kokkos(skinnyqr_c skinnyqr_c_objects skinnyqr_objects skinnyqr_kernels)
endif()
set(only_c_symbols "LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/adaptors/c_interface.map")
target_link_options(skinnyqr_c PRIVATE ${only_c_symbols})
skinnyqr_publish(skinnyqr_c c)

if(SKINNYQR_ENABLE_MPI)
  # Users of this library link MPI themselves, for C or for Fortran.
  add_library(skinnyqr_c_mpi SHARED adaptors/c_mpi.cpp adaptors/mpi_communicator.cpp)
  target_link_libraries(skinnyqr_c_mpi PUBLIC skinnyqr_c PRIVATE MPI::MPI_CXX skinnyqr_library_flags)
  target_include_directories(skinnyqr_c_mpi PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
  target_compile_features(skinnyqr_c_mpi PRIVATE cxx_std_17)
  target_link_options(skinnyqr_c_mpi PRIVATE ${only_c_symbols})
  skinnyqr_publish(skinnyqr_c_mpi c_mpi)
endif()

include(${CMAKE_CURRENT_LIST_DIR}/fortran_module.cmake)
