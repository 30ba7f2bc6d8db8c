foreach(name IN ITEMS regression block_arnoldi tt_svd)
  add_executable(example_${name} ${name}.cpp)
  target_link_libraries(example_${name} PRIVATE skinnyqr::skinnyqr)
  add_test(NAME Example.${name} COMMAND example_${name})
endforeach()

if(SKINNYQR_ENABLE_TRILINOS)
  foreach(name IN ITEMS block_gmres lobpcg)
    add_executable(example_${name} trilinos/${name}.cpp)
    target_link_libraries(example_${name} PRIVATE skinnyqr::trilinos)
    target_compile_options(example_${name} PRIVATE -O1) # halves the minutes that Trilinos's headers take
    skinnyqr_test_on_ranks(example_${name})
  endforeach()

  # Convection and diffusion on a line.
  set(entries "%%MatrixMarket matrix coordinate real general\n400 400 1198\n1 1 4\n")
  foreach(row RANGE 2 400)
    math(EXPR above "${row} - 1")
    string(APPEND entries "${row} ${row} 4\n${row} ${above} -2\n${above} ${row} -1\n")
  endforeach()
  file(WRITE ${CMAKE_CURRENT_BINARY_DIR}/line.mtx "${entries}")
  add_test(NAME example_block_gmres.MatrixMarket COMMAND ${MPIEXEC_EXECUTABLE} ${MPIEXEC_NUMPROC_FLAG} 2
    ${MPIEXEC_PREFLAGS} $<TARGET_FILE:example_block_gmres> line.mtx)
  set_tests_properties(example_block_gmres.MatrixMarket PROPERTIES LABELS distributed PROCESSORS 2)
endif()
