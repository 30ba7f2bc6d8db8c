# Adds the tests that use the library as an outside project would. That project is this folder's
# CMakeLists.txt.
add_executable(every_call package/every_call.cpp)
target_link_libraries(every_call PRIVATE skinnyqr::skinnyqr)
# Only the outside project builds these sources. The targets here exist so that the linter finds them.
add_library(parent_flags OBJECT EXCLUDE_FROM_ALL package/parent_flags.cpp)
target_link_libraries(parent_flags PRIVATE skinnyqr::skinnyqr)
if(SKINNYQR_ENABLE_C)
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
# Run these two one after the other, so that the second finds the first one's objects in the compiler's cache.
set_tests_properties(Package.Subdirectory Package.FromGit PROPERTIES RESOURCE_LOCK sources)

foreach(case IN ITEMS RefusesALapackWith64BitIntegers FindsKokkosKernelsInAPrefixOfItsOwn
    PassesOverAKokkosKernelsForAnotherKokkos)
  add_test(NAME Package.${case} COMMAND ${CMAKE_COMMAND} -DCASE=${case} -DSOURCE=${PROJECT_SOURCE_DIR}
    -DGENERATOR=${CMAKE_GENERATOR} -DCOMPILER=${CMAKE_CXX_COMPILER} -DKOKKOS=${Kokkos_DIR}
    -P ${CMAKE_CURRENT_SOURCE_DIR}/package/try_configuring.cmake)
endforeach()

if(SKINNYQR_ENABLE_C)
  find_package(PkgConfig QUIET)
  set(mpi_compiler "")
  if(SKINNYQR_ENABLE_MPI)
    set(mpi_compiler ${MPI_C_COMPILER})
  endif()
  add_test(NAME Package.ForCWithoutKokkos COMMAND ${CMAKE_COMMAND} -DBUILD=${PROJECT_BINARY_DIR}
    -DGENERATOR=${CMAKE_GENERATOR} -DLIBDIR=${CMAKE_INSTALL_LIBDIR} -DPKG_CONFIG=${PKG_CONFIG_EXECUTABLE}
    -DC_COMPILER=${CMAKE_C_COMPILER} -DFORTRAN_COMPILER=${CMAKE_Fortran_COMPILER} -DMPI_COMPILER=${mpi_compiler}
    -DBLOCKS=${PROJECT_BINARY_DIR}/unit_tests/manual -P ${CMAKE_CURRENT_SOURCE_DIR}/package/try_without_kokkos.cmake)
  set_tests_properties(Package.ForCWithoutKokkos PROPERTIES SKIP_REGULAR_EXPRESSION SKIPPED LABELS distributed)
endif()

add_library(wrong_types OBJECT EXCLUDE_FROM_ALL package/wrong_types.cpp)
target_link_libraries(wrong_types PRIVATE skinnyqr::skinnyqr)
set_target_properties(wrong_types PROPERTIES EXPORT_COMPILE_COMMANDS OFF)
add_test(NAME Package.WrongTypesStateTheContract
  COMMAND ${CMAKE_COMMAND} --build ${PROJECT_BINARY_DIR} --target wrong_types)
set(of_views "must have one scalar type.*that is written must not be const.*not built for this execution space")
set(of_inner_product "must be an InnerProduct") # which compilers report first or last
set_tests_properties(Package.WrongTypesStateTheContract PROPERTIES RUN_SERIAL ON
  PASS_REGULAR_EXPRESSION "${of_inner_product}.*${of_views};${of_views}.*${of_inner_product}")
