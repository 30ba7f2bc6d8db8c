foreach(name IN ITEMS regression block_arnoldi tt_svd)
  add_executable(example_${name} ${name}.cpp)
  target_link_libraries(example_${name} PRIVATE skinnyqr::skinnyqr)
  add_test(NAME Example.${name} COMMAND example_${name})
endforeach()

if(SKINNYQR_ENABLE_TRILINOS)
  foreach(name IN ITEMS block_gmres lobpcg)
    add_executable(example_${name} trilinos/${name}.cpp)
    target_link_libraries(example_${name} PRIVATE skinnyqr::trilinos)
    target_compile_options(example_${name} PRIVATE -O0) # Trilinos's headers take minutes to optimize
    skinnyqr_test_on_ranks(example_${name})
  endforeach()

  # Convection and diffusion on a line.
  set(entries "%%MatrixMarket matrix coordinate real general\n400 400 1198\n1 1 4\n")
  foreach(row RANGE 2 400)
    math(EXPR above "${row} - 1")
    string(APPEND entries "${row} ${row} 4\n${row} ${above} -2\n${above} ${row} -1\n")
  endforeach()
  file(WRITE ${CMAKE_CURRENT_BINARY_DIR}/line.mtx "${entries}")
  skinnyqr_test_on_ranks(example_block_gmres NAME example_block_gmres.MatrixMarket RANKS 2
    ARGUMENTS line.mtx)
endif()
