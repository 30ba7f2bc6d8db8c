# Builds the examples, and runs each as a test.

foreach(name IN ITEMS regression block_arnoldi tt_svd)
  add_executable(example_${name} ${name}.cpp)
  target_link_libraries(example_${name} PRIVATE skinnyqr::skinnyqr)
  add_test(NAME Example.${name} COMMAND example_${name})
endforeach()

if(TARGET fortran_module AND SKINNYQR_ENABLE_MPI)
  find_package(MPI QUIET COMPONENTS Fortran)
endif()
if(TARGET fortran_module AND MPI_Fortran_HAVE_F08_MODULE)
  add_executable(example_fortran regression.f90)
  target_link_libraries(example_fortran PRIVATE fortran_module skinnyqr::c_mpi MPI::MPI_Fortran)
  set_target_properties(example_fortran PROPERTIES EXPORT_COMPILE_COMMANDS OFF)
  skinnyqr_test_on_ranks(example_fortran RANKS 2)
elseif(SKINNYQR_ENABLE_C AND SKINNYQR_ENABLE_MPI)
  skinnyqr_skipped_test(example_fortran "no Fortran compiler with MPI" LABELS distributed)
endif()

if(TARGET stratimikos_libraries)
  add_executable(example_stratimikos trilinos/stratimikos.cpp)
  target_link_libraries(example_stratimikos PRIVATE skinnyqr::trilinos stratimikos_libraries)
  target_compile_options(example_stratimikos PRIVATE -O0)
  skinnyqr_test_on_ranks(example_stratimikos RANKS 2
    ARGUMENTS ${CMAKE_CURRENT_SOURCE_DIR}/trilinos/stratimikos.xml)
endif()

if(SKINNYQR_ENABLE_TRILINOS)
  foreach(name IN ITEMS block_gmres lobpcg)
    add_executable(example_${name} trilinos/${name}.cpp)
    target_link_libraries(example_${name} PRIVATE skinnyqr::trilinos)
    target_compile_options(example_${name} PRIVATE -O0) # Trilinos's headers take minutes to optimize
    skinnyqr_test_on_ranks(example_${name})
  endforeach()

  # A 1D convection-diffusion matrix, to test block_gmres on a Matrix Market file.
  set(entries "%%MatrixMarket matrix coordinate real general\n400 400 1198\n1 1 4\n")
  foreach(row RANGE 2 400)
    math(EXPR above "${row} - 1")
    string(APPEND entries "${row} ${row} 4\n${row} ${above} -2\n${above} ${row} -1\n")
  endforeach()
  file(WRITE ${CMAKE_CURRENT_BINARY_DIR}/line.mtx "${entries}")
  skinnyqr_test_on_ranks(example_block_gmres NAME example_block_gmres.MatrixMarket RANKS 2
    ARGUMENTS line.mtx)
endif()
